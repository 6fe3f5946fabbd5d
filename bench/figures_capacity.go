package main

import "slices"

const millionViewers = 1_000_000

// withCapacity adds rows that scale the service's measurements, in a straight
// line, to a million viewers.
func withCapacity(service part) part {
	const multiplexed, direct = "Users/multiplexed", "Users/connection-each"
	service.figures = slices.Concat(service.figures, []figure{
		{
			title: "Calculated for 1M viewers: live memory, multiplexed",
			ours:  metric{"IdleMemory/100000", "KiB/session"}, times: millionViewers / float64(1<<20), unit: "GiB",
		},
		perMillion("all scrolling, events", multiplexed, "events/s", "events/s"),
		perMillion("all scrolling, multiplexed", multiplexed, "server-cores", "cores"),
		perMillion("all scrolling, a connection each", direct, "server-cores", "cores"),
	})
	return service
}

func perMillion(title, benchmark, measured, unit string) figure {
	return figure{
		title: "Calculated for 1M viewers: " + title,
		ours:  metric{benchmark, measured}, per: metric{benchmark, "users"}, times: millionViewers, unit: unit,
	}
}
