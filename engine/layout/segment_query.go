package layout

import (
	"slices"
	"sort"

	"github.com/recyclerd/recyclerd/engine/internal/estimate"
)

// An coverage is what a segment knows or remembers: the positions in [low, high)
// lie between start and end.
type coverage struct {
	low, high  int
	start, end int64
}

func (s *segment) coverage() coverage {
	o := coverage{s.low, s.high, slices.Min(s.laneStarts), slices.Max(s.laneEnds)}
	if s.first < s.lo {
		p := s.at(s.first)
		o.low, o.start = int(p.position), min(o.start, p.start)
	}
	if s.hi < s.last {
		p := s.at(s.last - 1)
		o.high, o.end = int(p.position)+1, max(o.end, p.end())
	}
	if o.low <= s.emptyBefore {
		o.low = 0
	}
	return o
}

// itemsTo returns how many items lie between the coverage and a position.
func (o coverage) itemsTo(position int) int { return max(o.low-position, position+1-o.high, 0) }

// touches reports whether a range overlaps or adjoins the coverage.
func (o coverage) touches(from, to int64) bool { return from <= o.end && to >= o.start }

// apart reports whether two coverages are clear of each other, and in the same
// order by position as by offset.
func (o coverage) apart(other coverage) bool {
	return o.high <= other.low && o.end <= other.start || other.high <= o.low && other.end <= o.start
}

func (s *segment) known() estimate.Range {
	o := s.coverage()
	return estimate.Range{Low: estimate.Point{Position: o.low, Offset: o.start}, High: estimate.Point{Position: o.high, Offset: o.end}}
}

// reachCloseEnd lays out the end of the list if it is within exactItems.
func (s *segment) reachCloseEnd() {
	if s.source.count-s.high <= exactItems {
		for !s.atEnd() {
			s.growForward()
		}
		s.last = s.hi
	}
}

func (s *segment) bounds() (start, end int64) {
	s.reachCloseEnd()
	return s.source.scale.Bounds(s.known())
}

// offsetOf estimates where an item outside the segment starts.
func (s *segment) offsetOf(position int) int64 { return s.source.scale.OffsetOf(s.known(), position) }

// positionAt is the inverse of offsetOf.
func (s *segment) positionAt(offset int64) int { return s.source.scale.PositionAt(s.known(), offset) }

// isNear reports whether a range outside the segment is within exactItems.
func (s *segment) isNear(from, to int64) bool {
	o := s.coverage()
	return min(o.itemsTo(s.positionAt(from)), o.itemsTo(s.positionAt(to))) <= exactItems
}

// growTo lays the items up to a position, and reports whether that took no more
// than budget of them.
func (s *segment) growTo(position, budget int) bool {
	most := s.hi - s.lo + budget
	for position >= s.high && s.hi-s.lo < most {
		s.growForward()
	}
	for position < s.low && s.hi-s.lo < most {
		s.growBack()
	}
	return s.low <= position && position < s.high
}

// growBackTo lays items until every lane starts before an offset, and reports
// whether that took no more than budget of them.
func (s *segment) growBackTo(offset int64, budget int) bool {
	for stop := s.lo - budget; !s.atStart && slices.Max(s.laneStarts) >= offset; s.growBack() {
		if s.lo <= stop {
			return false
		}
	}
	return true
}

// growForwardTo is growBackTo for the ends of the lanes.
func (s *segment) growForwardTo(offset int64, budget int) bool {
	for stop := s.hi + budget; !s.atEnd() && slices.Min(s.laneEnds) < offset; s.growForward() {
		if s.hi >= stop {
			return false
		}
	}
	return true
}

// box returns the box of a position that the laid placements account for. An empty
// item stands where the next one starts.
func (s *segment) box(position int) Box {
	i := s.search(s.lo, s.hi, position)
	s.cursor = i
	if i == s.hi && !s.growForward() {
		end := slices.Max(s.laneEnds)
		return Box{Start: end, End: end, CrossEnd: s.source.cross}
	}
	box := s.source.box(s.at(i))
	if int(s.at(i).position) != position {
		box.End = box.Start
	}
	return box
}

// fill appends the cells that overlap [from, to), growing forward as it goes.
// The lanes must already start before from.
func (s *segment) fill(cells []Cell, from, to int64, limit int) []Cell {
	open := laneMask(len(s.laneEnds)) // the lanes that may have more in range
	for i := s.rewind(from); open != 0 && len(cells) < limit; i++ {
		if i == s.hi && (slices.Min(s.laneEnds) >= to || !s.growForward()) {
			break
		}
		p := s.at(i)
		if p.start < to && p.end() > from {
			var c *Cell
			cells, c = extend(cells)
			c.Position, c.Start, c.End = int(p.position), p.start, p.end()
			c.CrossStart, c.CrossEnd = s.source.across(p)
		}
		if mask := p.mask(); p.end() >= to {
			open &^= mask
		}
	}
	return cells
}

// rewind returns an index before which no placement ends after an offset. Places
// are in order within a lane but only roughly so across lanes: it finds a
// likely index, and goes back until every lane has been seen to start earlier.
func (s *segment) rewind(offset int64) int {
	const near = 1024 // pixels; beyond this, searching beats walking
	i := s.cursor
	if i < s.lo || i >= s.hi || s.at(i).start < offset-near || s.at(i).start > offset+near {
		i = s.lo + sort.Search(s.hi-s.lo, func(n int) bool { return s.at(s.lo+n).start > offset })
	}
	q, lo, hi := s.placements, s.lo, s.hi
	for i < hi && q.at(i).start <= offset {
		i++
	}
	for i > lo && q.at(i-1).start > offset {
		i--
	}
	s.cursor = max(i-1, lo)
	for open := laneMask(len(s.laneStarts)); open != 0 && i > lo; {
		i--
		p := q.at(i)
		if mask := p.mask(); p.start <= offset {
			open &^= mask
		}
	}
	return i
}
