package recycler

// A Level is a place where [Recycler.Assign] looks for a slot.
type Level uint8

// The levels, in the order that they are tried.
const (
	ChangedScrap Level = iota
	AttachedScrap
	Hidden
	Cache
	StableID
	Kept
	Pool
	// created is where a look-up ends that missed every level.
	created

	// Levels is how many there are.
	Levels = int(created)
)

// Counts is the recycler's part of the engine's Stats, which describes the fields.
type Counts struct {
	Hits, Misses [Levels]uint64
	Work
}

// Work is the counts that are not of look-ups.
type Work struct {
	Creates, Binds, Destroys   uint64
	PoolOverflows, PoolReuses  uint64
	Prefetches, PrefetchesUsed uint64
}

// counts records where look-ups ended. Hits and misses follow from that, which
// keeps counting to one increment on the scroll path.
type counts struct {
	ended [Levels + 1]uint64
	// unchanged is the pre-layout look-ups that missed ChangedScrap.
	unchanged uint64
	Work
}

// TakeCounts returns the counts since it was last called.
func (s *Slots) TakeCounts() (taken Counts) {
	c := &s.counts
	var later uint64
	for level := Pool; level > ChangedScrap; level-- {
		later += c.ended[level+1]
		taken.Hits[level], taken.Misses[level] = c.ended[level], later
	}
	taken.Hits[ChangedScrap], taken.Misses[ChangedScrap], taken.Work = c.ended[ChangedScrap], c.unchanged, c.Work
	*c = counts{}
	return taken
}
