package main

var wirePart = part{
	name:     "wire",
	commands: []command{goBench("./session", "^BenchmarkFrameBytes$")},
	figures: []figure{
		{title: "An entering item, beyond its content", ours: metric{"FrameBytes", "B/entering-item"}, target: atMost(32)},
		{title: "A frame in which no slot changed", ours: metric{"FrameBytes", "B/quiet-frame"}, target: atMost(24)},
	},
}
