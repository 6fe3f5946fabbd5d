package servicebench

import (
	"flag"
	"testing"
)

var releaseProgram = flag.String("release", "", "this package's tests as built from the last release, for BenchmarkRelease")

// BenchmarkRelease has today's server and the last release's take turns at the work of
// the other benchmarks, with today's clients.
func BenchmarkRelease(b *testing.B) {
	if *releaseProgram == "" {
		b.Skip("there is no -release")
	}
	b.Run("ScrollEvents", func(b *testing.B) {
		var today, release reading
		var todaySeconds, releaseSeconds float64
		// A process keeps the luck of where its memory lies, so there are several.
		for range 6 {
			ours, theirs := startWithRelease(b)
			a, z := newDrive(b, ours), newDrive(b, theirs)
			for range 12 {
				a.round(b)
				z.round(b)
			}
			today.add(a.cost())
			release.add(z.cost())
			todaySeconds, releaseSeconds = todaySeconds+a.seconds, releaseSeconds+z.seconds
			ours.stop()
			theirs.stop()
		}
		report(b, "events/s", today.Events/todaySeconds, release.Events/releaseSeconds)
		report(b, "cpu-µs/event", today.CPUSeconds*1e6/today.Events, release.CPUSeconds*1e6/release.Events)
	})
	b.Run("Users", func(b *testing.B) {
		const users, trials = 1000, 12
		ours, theirs := startWithRelease(b)
		var today, release float64
		for range trials {
			today += tryUsers(b, ours, users, sharedConns, joinService).cores / trials
			release += tryUsers(b, theirs, users, sharedConns, joinService).cores / trials
		}
		report(b, "server-cores", today, release)
	})
	b.Run("IdleMemory", func(b *testing.B) {
		ours, theirs := startWithRelease(b)
		today, _ := idleKiB(b, ours, 10_000)
		release, _ := idleKiB(b, theirs, 10_000)
		report(b, "KiB/session", today, release)
	})
}

func startWithRelease(b *testing.B) (today, release *peer) {
	return startService(b, "recyclerd", ownProgram()), startService(b, "release", *releaseProgram)
}

func (r *reading) add(other reading) {
	r.Events += other.Events
	r.CPUSeconds += other.CPUSeconds
}

func report(b *testing.B, unit string, today, release float64) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(today, unit)
	b.ReportMetric(release, "release:"+unit)
}
