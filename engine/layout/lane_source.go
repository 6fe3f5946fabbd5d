package layout

import (
	"github.com/recyclerd/recyclerd/engine/internal/estimate"
)

// A laneSource reads a list for a staggered layout: it skips empty items, sizes
// the others for their lanes, and estimates where far ones are.
type laneSource struct {
	items Items
	count int
	cross int32
	lanes []crossRange
	// width is that of the narrowest lane. Lengths that follow from a ratio use
	// it, so that an item's length does not depend on its lane.
	width int32
	scale estimate.Scale
}

func (s *laneSource) update(items Items, spec Lanes) {
	s.items, s.count, s.cross = items, items.Len(), items.Cross()
	s.lanes, s.width = spec.divide(s.lanes, s.cross), s.cross
	for _, l := range s.lanes {
		s.width = min(s.width, l.end-l.start)
	}
	single, full := estimate.Weight{Share: 1 / float64(len(s.lanes)), Cross: s.width}, estimate.Weight{Share: 1, Cross: s.cross}
	s.scale.Shared = true
	s.scale.Reset(items, s.count, estimate.Weights{Single: single, Spanning: full, Full: full}, s)
}

// Sample implements [estimate.Sampler]. The length is the mean of the lanes'.
func (s *laneSource) Sample(position int) (first, end int, length float64) {
	var room [MaxLanes]int64
	laneEnds := room[:len(s.lanes)]
	p, ok := s.next(position)
	if !ok {
		p, ok = s.previous(position)
	}
	first = int(p.position)
	for end = first; ok && int(p.position) < first+estimate.SampleItems; p, ok = s.next(end) {
		p.follow(laneEnds)
		end = int(p.position) + 1
	}
	for _, laneEnd := range laneEnds {
		length += float64(laneEnd)
	}
	return first, end, length / float64(len(laneEnds))
}

// next reads the first item at or after a position that is not empty. Its start and
// lane are yet to be chosen.
func (s *laneSource) next(position int) (placement, bool) {
	for ok := position < s.count; ok; position, ok = firstNonEmpty(s.items, position+1) {
		if item := s.items.At(position); item.Ratio == 0 && item.Length > 0 {
			return unplaced(position, item.Span, item.Length, item.Cross), true
		} else if item.LengthAt(s.cross) > 0 {
			return s.withRatio(position, item), true
		}
	}
	return placement{}, false
}

// previous is next for the last item before a position.
func (s *laneSource) previous(position int) (placement, bool) {
	for position, ok := position-1, position > 0; ok; position, ok = lastNonEmpty(s.items, position) {
		if item := s.items.At(position); item.Ratio == 0 && item.Length > 0 {
			return unplaced(position, item.Span, item.Length, item.Cross), true
		} else if item.LengthAt(s.cross) > 0 {
			return s.withRatio(position, item), true
		}
	}
	return placement{}, false
}

func (s *laneSource) withRatio(position int, item Item) placement {
	if item.Span > 1 {
		return unplaced(position, item.Span, item.LengthAt(s.cross), item.Cross)
	}
	return unplaced(position, item.Span, max(item.LengthAt(s.width), 1), item.Cross)
}

func unplaced(position, span int, length, cross int32) placement {
	p := placement{position: int32(position), lane: anyLane, itemSize: itemSize{length, cross}}
	if span > 1 {
		p.lane = allLanes
	}
	return p
}

// sectionStart returns where to begin laying out in order to place an item
// truly: at the last full-span item before it, or the start of the list. If
// those are beyond exactItems it returns the item's own position.
func (s *laneSource) sectionStart(position int) int {
	before := position
	for range exactItems {
		p, ok := s.previous(before)
		if !ok {
			return 0
		}
		before = int(p.position)
		if p.lane == allLanes {
			return before
		}
	}
	return position
}

func (s *laneSource) box(p *placement) Box {
	start, end := s.across(p)
	return Box{Start: p.start, End: p.end(), CrossStart: start, CrossEnd: end}
}

func (s *laneSource) across(p *placement) (start, end int32) {
	start, end = 0, s.cross
	if p.lane != allLanes {
		start, end = s.lanes[p.lane].start, s.lanes[p.lane].end
	}
	return start, crossEnd(start, end, p.cross)
}
