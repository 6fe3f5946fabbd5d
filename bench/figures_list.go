package main

var listPart = part{
	name:     "list",
	commands: []command{goBench("./engine/list", "^Benchmark(Memory|Run|Submit)$")},
	figures: []figure{
		{title: "Memory beyond content, sequential ids", ours: metric{"Memory/SequentialIDs", "B/item"}, target: atMost(64)},
		{title: "Memory beyond content, scattered ids", ours: metric{"Memory/ScatteredIDs", "B/item"}, target: atMost(64)},
		{title: "A run of 100M items, beside one item", ours: metric{"Run/100M", "B"}, beside: metric{"Run/1", "B"}, target: atMost(1)},
		{title: "Submit 1M items, 1,000 of them swapped", ours: metric{"Submit", "ns/op"}},
	},
}
