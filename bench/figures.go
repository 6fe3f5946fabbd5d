package main

// parts is every figure, in the table's order.
var parts = []part{enginePart, listPart, withCapacity(servicePart), wirePart, storePart, networkPart, webPart}

var enginePart = part{
	name: "engine",
	commands: []command{
		{"npm", "ci", "--prefix", "bench/tanstack", "--no-audit", "--no-fund"},
		{"node", "bench/tanstack/measure.js"},
		// Each size has a process, so that it pays for collecting its own heap.
		goBench("./engine", "Engine/^1M", "-benchtime=500ms", "-count=3"),
		// The larger heap is collected less often, so it needs longer rounds.
		goBench("./engine", tenTimesWork, "-benchtime=1500ms", "-count=3"),
	},
	figures: []figure{
		besideTanStack("Scroll step", "Scroll", 15),
		besideTanStack("One measured size changes", "Measure", 500),
		besideTanStack("Prepend one item", "Prepend", 5000),
		besideTanStack("First frame of a new viewport", "FirstFrame", 2000),
		{title: "Scroll step, allocations", ours: metric{"Engine/1M/Linear/Scroll", "allocs/op"}, target: atMost(0)},
		{title: "Scroll step, against AndroidX's quoted time", ours: timeOf("Linear/Scroll"), target: atMost(300)},
		{title: "Animated insert, against AndroidX's quoted time", ours: timeOf("Linear/AnimatedInsert"), target: atMost(20_000)},
		{title: "Far jump", ours: timeOf("Linear/Jump")},

		besideLinear("Grid: scroll step", "Grid", "Scroll"),
		besideLinear("Grid: far jump", "Grid", "Jump"),
		besideLinear("Grid: prepend", "Grid", "Prepend"),
		besideLinear("Grid: animated insert", "Grid", "AnimatedInsert"),
		besideLinear("Staggered: scroll step", "Staggered", "Scroll"),
		besideLinear("Staggered: far jump", "Staggered", "Jump"),
		besideLinear("Staggered: prepend", "Staggered", "Prepend"),
		besideLinear("Staggered: animated insert", "Staggered", "AnimatedInsert"),

		tenTimes("scroll step", "Linear/Scroll"),
		tenTimes("measured size", "Linear/Measure"),
		tenTimes("prepend", "Linear/Prepend"),
		tenTimes("first frame", "Linear/FirstFrame"),
		tenTimes("far jump", "Linear/Jump"),
		tenTimes("grid prepend", "Grid/Prepend"),
		tenTimes("grid far jump", "Grid/Jump"),
		tenTimes("staggered far jump", "Staggered/Jump"),
	},
}

const tenTimesWork = "Engine/10M/Linear/(Scroll|Measure|Prepend|FirstFrame|Jump)|" +
	"Engine/10M/Grid/(Prepend|Jump)|Engine/10M/Staggered/Jump"

func timeOf(work string) metric { return metric{"Engine/1M/" + work, "ns/op"} }

func besideTanStack(title, work string, times float64) figure {
	return figure{
		title: title + ", beside TanStack",
		ours:  timeOf("Linear/" + work), beside: metric{"TanStack/" + work, "ns/op"},
		faster: true, target: atLeast(times),
	}
}

func besideLinear(title, layout, work string) figure {
	return figure{title: title + ", beside linear", ours: timeOf(layout + "/" + work), beside: timeOf("Linear/" + work)}
}

func tenTimes(title, work string) figure {
	return figure{
		title: "10M items beside 1M: " + title,
		ours:  metric{"Engine/10M/" + work, "ns/op"}, beside: timeOf(work),
		target: atMost(1.5),
	}
}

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
