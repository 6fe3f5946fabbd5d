package ruler

import (
	"math/bits"
	"sync/atomic"

	"github.com/recyclerd/recyclerd/engine/internal/tree"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// fullSpanFlags make an item cover all lanes.
const fullSpanFlags = uint8(list.FullSpan | list.Sticky)

// maxWeighedRatio keeps one absurd ratio from swamping the sums of the others.
const maxWeighedRatio = 4096

// totals has five sums for each of three classes of item, and ratioRuns. For example,
// t[full+sizeSum] is the sum of the sizes of the full-span items.
type totals [ratioRuns + 1]float64

// The sums.
const (
	sizeCount  = iota // of the items that have a size
	sizeSum           // of those sizes
	ratioCount        // of the items that have a ratio
	ratioSum          // of those ratios
	inverseSum        // of their inverses
	sumsInClass
)

// The classes go by the lanes that an item asks for.
const (
	single = iota * sumsInClass
	spanning
	full
	// ratioRuns counts the entries that have a ratio.
	ratioRuns
)

// This stops compiling if summary.used has too few bits.
const _ uint16 = 1 << ratioRuns

func classOf(e *tree.Entry) int {
	switch span(e) {
	case 1:
		return single
	case layout.MaxLanes:
		return full
	}
	return spanning
}

func weighedRatio(e *tree.Entry) float64 {
	return min(max(float64(e.Ratio()), 1.0/maxWeighedRatio), maxWeighedRatio)
}

// isUniform reports whether all of a subtree's items take one lane and have no ratio.
// The branch's own count and size are then its totals.
func isUniform(b *tree.Branch) bool {
	return !b.HasRatio() && !b.HasSpans() && !b.HasFlags(fullSpanFlags)
}

// addBranch adds a subtree's items.
func (t *totals) addBranch(b *tree.Branch) {
	switch {
	case isUniform(b):
		t[single+sizeCount] += float64(b.Count)
		t[single+sizeSum] += float64(b.Size)
	case b.IsLeaf():
		t.addLeaf(b)
	default:
		s := summaryOf(b)
		row := s.row(len(b.Children()) - 1)
		for i, used := 0, s.used; used != 0; i, used = i+1, used&(used-1) {
			t[bits.TrailingZeros16(used)] += row[i]
		}
	}
}

// addLeaf adds the entries that are not uniform one by one. It gets the sums of the others
// by subtracting those from the branch's own count and size.
func (t *totals) addLeaf(b *tree.Branch) {
	count, size, entries := int64(b.Count), b.Size, b.Entries()
	for i := range entries {
		e := &entries[i]
		if e.IsUniform(fullSpanFlags) {
			continue
		}
		class, n, own := classOf(e), float64(e.Count), int64(e.Count)*int64(e.Size())
		count, size = count-int64(e.Count), size-own
		if e.Ratio() == 0 {
			t[class+sizeCount] += n
			t[class+sizeSum] += float64(own)
			continue
		}
		ratio := weighedRatio(e)
		t[class+ratioCount] += n
		t[class+ratioSum] += n * ratio
		t[class+inverseSum] += n / ratio
		t[ratioRuns]++
	}
	t[single+sizeCount] += float64(count)
	t[single+sizeSum] += float64(size)
}

// A summary is what an inner node's items add up to in any viewport, whatever its
// size. Like a memo it lives on the node, so an edit loses only those on its path.
type summary struct {
	// used has a bit for each of the totals that is not zero. Most lists use few.
	used uint16
	// rows has those totals up to the end of each child. With them a descent need not
	// read the children that it passes, which are seldom in the cache.
	rows  []float64
	lanes atomic.Pointer[laneTable]
	// calibrations is set only in a root.
	calibrations atomic.Pointer[[]calibration]
}

func (s *summary) row(child int) []float64 {
	width := bits.OnesCount16(s.used)
	return s.rows[child*width:][:width]
}

// summaryOf returns an inner node's summary, and works it out if no viewport has yet.
func summaryOf(b *tree.Branch) *summary {
	if s, ok := b.Summary().Load().(*summary); ok {
		return s
	}
	s := summarise(b.Children())
	b.Summary().Store(s)
	return s
}

func summarise(children []tree.Branch) *summary {
	var upTo [tree.MaxChildren]totals
	var sum totals
	for i := range children {
		sum.addBranch(&children[i])
		upTo[i] = sum
	}
	s := new(summary)
	for i, total := range sum {
		if total != 0 {
			s.used |= 1 << i
		}
	}
	s.rows = make([]float64, 0, len(children)*bits.OnesCount16(s.used))
	for i := range children {
		for used := s.used; used != 0; used &= used - 1 {
			s.rows = append(s.rows, upTo[i][bits.TrailingZeros16(used)])
		}
	}
	return s
}
