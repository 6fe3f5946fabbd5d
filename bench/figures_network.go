package main

import (
	"fmt"
	"slices"
)

var networkPart = part{
	name:     "network",
	commands: []command{goBench("./client", "^BenchmarkHiddenNetwork$")},
	figures:  networkFigures(),
}

// networkFigures has every script at 200 ms, which has the targets, and at the
// other round trips the mixed script, which is the hardest.
func networkFigures() []figure {
	row := func(script string, ms int, what, unit string) figure {
		return figure{
			title: fmt.Sprintf("%d ms, %s: %s", ms, script, what),
			ours:  metric{fmt.Sprintf("HiddenNetwork/%s/%dms", script, ms), unit},
		}
	}
	costs := func(script string, ms int) []figure {
		return []figure{
			row(script, ms, "refreshes with a blank", "%"),
			row(script, ms, "most slots", "slots"),
			row(script, ms, "bytes received", "B/s"),
		}
	}
	steady, fling, mixed := costs("steady", 200), costs("fling", 200), costs("mixed", 200)
	messages := row("steady", 200, "most messages sent", "messages/s")
	steady[0].target, fling[0].target, mixed[0].target, messages.target = atMost(0), atMost(0), atMost(0.99), atMost(15)
	return slices.Concat(steady, []figure{messages}, fling, mixed, costs("mixed", 0), costs("mixed", 50), costs("mixed", 400))
}
