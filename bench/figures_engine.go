package main

import "time"

var enginePart = part{
	name:     "engine",
	commands: []command{{"npm", "ci", "--prefix", "bench/tanstack", "--no-audit", "--no-fund"}},
	turns: &turns{
		workers: map[string]command{
			"TanStack": {"node", "bench/tanstack/measure.js"},
			// Each size has a process, so that it pays for collecting its own heap.
			"Engine/1M":  {"go", "run", "./bench/engine", "-items=1000000"},
			"Engine/10M": {"go", "run", "./bench/engine", "-items=10000000"},
		},
		rounds: 12, warm: 50 * time.Millisecond, timed: 150 * time.Millisecond,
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
