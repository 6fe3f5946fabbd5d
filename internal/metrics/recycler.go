package metrics

import (
	"github.com/prometheus/client_golang/prometheus"

	"github.com/recyclerd/recyclerd/engine"
)

// Recycler is the series about where slots come from and go.
type Recycler struct {
	hits, misses             [engine.Levels]prometheus.Counter
	creates, binds, destroys prometheus.Counter
	overflows                prometheus.Counter
	prefetches, prefetchHits prometheus.Counter
	passes                   prometheus.Counter
}

func newRecycler(f factory) *Recycler {
	r := &Recycler{
		creates:      f.counter("recycler_creates_total", "Slots that clients were told to create."),
		binds:        f.counter("recycler_binds_total", "Binds that clients were told to make."),
		destroys:     f.counter("recycler_destroys_total", "Slots that clients were told to destroy."),
		overflows:    f.counter("recycler_pool_overflows_total", "Slots that the pool had no room for."),
		prefetches:   f.counter("recycler_prefetches_total", "Slots bound ahead of need."),
		prefetchHits: f.counter("recycler_prefetch_hits_total", "Slots bound ahead that were then placed."),
		passes:       f.counter("layout_passes_total", "Full layout passes, which a plain scroll does not need."),
	}
	lookups := f.counters("recycler_lookups_total", "Look-ups for a slot that reached a level.", "level", "result")
	for level := range engine.Level(engine.Levels) {
		r.hits[level] = lookups.WithLabelValues(level.String(), "hit")
		r.misses[level] = lookups.WithLabelValues(level.String(), "miss")
	}
	return r
}

// Recycled adds to the counts, for session.Observer.
func (r *Recycler) Recycled(delta engine.Stats) {
	for level := range engine.Levels {
		add(r.hits[level], delta.Hits[level])
		add(r.misses[level], delta.Misses[level])
	}
	add(r.creates, delta.Creates)
	add(r.binds, delta.Binds)
	add(r.destroys, delta.Destroys)
	add(r.overflows, delta.PoolOverflows)
	add(r.prefetches, delta.Prefetches)
	add(r.prefetchHits, delta.PrefetchesUsed)
	add(r.passes, delta.Passes)
}

// add leaves a counter's cache line alone when it can.
func add(counter prometheus.Counter, n uint64) {
	if n != 0 {
		counter.Add(float64(n))
	}
}
