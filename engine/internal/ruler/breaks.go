package ruler

import (
	"sync/atomic"

	"github.com/recyclerd/recyclerd/engine/internal/estimate"
	"github.com/recyclerd/recyclerd/engine/internal/tree"
	"github.com/recyclerd/recyclerd/engine/layout"
)

var _ estimate.Breaks = (*Ruler)(nil)

// maxRebuild is how many entries an exact index may read again for each width.
const maxRebuild = 1 << 14

// IndexIsCheap implements [estimate.Breaks]. Only leaves with a ratio are indexed
// for each width, once for each number of lanes that may be used at their start.
func (r *Ruler) IndexIsCheap(lanes int) bool {
	items := r.tree()
	if !items.Root().HasRatio() || items.RunCount()*lanes <= maxRebuild {
		return true
	}
	var t totals
	t.addBranch(items.Root())
	return int(t[ratioRuns])*tree.MaxLeafEntries*lanes <= maxRebuild
}

// A laneCount is how many of the open line's lanes are used before a position.
type laneCount struct {
	position, lanes, used int
}

// laneCountStep is how far apart the positions are at which a laneCount is kept.
const laneCountStep = 256

// LineStart implements [estimate.Breaks].
func (r *Ruler) LineStart(position, lanes int) int {
	if lanes == 1 {
		return position
	}
	if r.laneCount == nil {
		r.laneCount = new(laneCount)
	}
	kept := r.laneCount
	if from := position - position%laneCountStep; kept.position != from || kept.lanes != lanes {
		// No line crosses a full-span item, so counting can begin at one.
		sectionStart, _ := r.tree().Previous(from, fullSpanFlags)
		*kept = laneCount{from, lanes, usedAfter(r.tree().Root(), sectionStart, from, lanes, 0)}
	}
	used := usedAfter(r.tree().Root(), kept.position, position, lanes, kept.used)
	if used+r.spanAt(position, lanes) > lanes {
		return position
	}
	for ; used > 0; used -= r.spanAt(position, lanes) {
		position--
	}
	return position
}

func (r *Ruler) spanAt(position, lanes int) int {
	e, _ := r.entry(position)
	return min(span(e), lanes)
}

// usedAfter returns how many lanes are used after a subtree's items in [from, to),
// given how many are before them. The range may reach outside the subtree.
func usedAfter(b *tree.Branch, from, to, lanes, used int) int {
	from, to = max(from, 0), min(to, int(b.Count))
	switch {
	case from >= to:
		return used
	case !b.HasSpans() && !b.HasFlags(fullSpanFlags):
		return (used + to - from) % lanes
	case b.IsLeaf():
		return usedAfterEntries(b.Entries(), from, to, lanes, used)
	case to-from < int(b.Count) || b.Children()[0].IsLeaf():
		return usedAfterChildren(b.Children(), from, to, lanes, used)
	}
	table := laneTableOf(b)
	after, ok := table.get(lanes, used)
	if !ok {
		after = usedAfterChildren(b.Children(), from, to, lanes, used)
		table.set(lanes, used, after)
	}
	return after
}

func usedAfterChildren(children []tree.Branch, from, to, lanes, used int) int {
	for i := 0; to > 0; i++ {
		used = usedAfter(&children[i], from, to, lanes, used)
		from, to = from-int(children[i].Count), to-int(children[i].Count)
	}
	return used
}

func usedAfterEntries(entries []tree.Entry, from, to, lanes, used int) int {
	for i := 0; to > 0; i++ {
		e := &entries[i]
		count, span := min(to, int(e.Count))-max(from, 0), min(span(e), lanes)
		from, to = from-int(e.Count), to-int(e.Count)
		switch {
		case count <= 0:
		case count <= lanes && used+count*span <= lanes:
			used += count * span
		case count == 1:
			used = span
		default: // Some end the open line, and the rest fill lines of their own.
			rest := count - (lanes-used)/span
			used = ((rest-1)%(lanes/span) + 1) * span
		}
		if used == lanes {
			used = 0
		}
	}
	return used
}

// A laneTable remembers usedAfter for a whole subtree. It has a byte for each
// number of lanes and each number used, which holds one more than the answer.
type laneTable [layout.MaxLanes * (layout.MaxLanes + 1) / 2 / 4]atomic.Uint32

func laneTableOf(b *tree.Branch) *laneTable {
	table := &summaryOf(b).lanes
	if table.Load() == nil {
		table.CompareAndSwap(nil, new(laneTable))
	}
	return table.Load()
}

func (t *laneTable) cell(lanes, used int) (word *atomic.Uint32, shift int) {
	i := lanes*(lanes-1)/2 + used
	return &t[i/4], i % 4 * 8
}

func (t *laneTable) get(lanes, used int) (after int, ok bool) {
	word, shift := t.cell(lanes, used)
	stored := int(uint8(word.Load() >> shift))
	return stored - 1, stored != 0
}

func (t *laneTable) set(lanes, used, after int) {
	word, shift := t.cell(lanes, used)
	word.Or(uint32(after+1) << shift)
}
