package main

import "time"

// releasePart shows whether the features since the last release have made the old work dearer.
var releasePart = part{
	name: "release",
	commands: []command{
		{"bench/build-release"},
		append(goBench("./internal/test/servicebench", "Release"), "-args", "-release=../../../bin/release/servicebench"),
	},
	turns: &turns{
		workers: map[string]command{"Today": {"go", "run", "./bench/engine"}, "Released": {"bin/release/engine"}},
		rounds:  10, restarts: 7, warm: 10 * time.Millisecond, timed: 30 * time.Millisecond,
	},
	figures: append(engineBesideRelease(),
		serviceBesideRelease("Scroll events handled", "ScrollEvents", "events/s", atLeast(0.9)),
		serviceBesideRelease("Server CPU for each", "ScrollEvents", "cpu-µs/event", atMost(1.1)),
		serviceBesideRelease("Server CPU for 1,000 users", "Users", "server-cores", atMost(1.1)),
		serviceBesideRelease("Idle session", "IdleMemory", "KiB/session", atMost(1.1)),
	),
}

func engineBesideRelease() (figures []figure) {
	for _, layout := range []string{"Linear", "Grid", "Staggered"} {
		for _, w := range []struct{ title, work string }{
			{"scroll step", "Scroll"}, {"measured size", "Measure"}, {"prepend", "Prepend"},
			{"first frame", "FirstFrame"}, {"far jump", "Jump"}, {"animated insert", "AnimatedInsert"},
		} {
			name := "/" + layout + "/" + w.work
			figures = append(figures, figure{
				title: layout + ": " + w.title,
				ours:  metric{"Today" + name, "ns/op"}, beside: metric{"Released" + name, "ns/op"}, target: atMost(1.1),
			})
		}
	}
	return figures
}

func serviceBesideRelease(title, benchmark, unit string, t target) figure {
	benchmark = "Release/" + benchmark
	return figure{title: title, ours: metric{benchmark, unit}, beside: metric{benchmark, "release:" + unit}, target: t}
}
