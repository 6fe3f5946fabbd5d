package layout

import (
	"math"
	"slices"
	"sort"
)

// seenTiles are the cells that the user has seen of a staggered layout with as many
// lanes as it has now.
type seenTiles struct {
	cells []Cell
	// lanes are as they were then.
	lanes []crossRange
}

// seenTiles returns none unless they were in as many lanes as there are now, and surround
// the anchor.
func (g *staggered) seenTiles(seen Seen, anchor int) seenTiles {
	cells, lanes := seen.Cells, g.source.lanes
	if len(cells) == 0 || g.spec.countIn(seen.Cross) != len(lanes) {
		return seenTiles{}
	}
	near := func(c Cell) bool { return max(c.Position-anchor, anchor-c.Position) <= maxExtra }
	for len(cells) > 0 && !near(cells[0]) {
		cells = cells[1:]
	}
	for len(cells) > 0 && !near(cells[len(cells)-1]) {
		cells = cells[:len(cells)-1]
	}
	if len(cells) == 0 || anchor < cells[0].Position || anchor > cells[len(cells)-1].Position {
		return seenTiles{}
	}
	if seen.Cross != g.source.cross {
		lanes = g.spec.divide(nil, seen.Cross)
	}
	return seenTiles{cells, lanes}
}

func (t *seenTiles) any() bool { return len(t.cells) > 0 }

// laneOf returns the lane that a cell was in, or anyLane if it was in none.
func (t *seenTiles) laneOf(c *Cell) int8 {
	low, high := 0, len(t.lanes)
	for low < high {
		if middle := (low + high) >> 1; t.lanes[middle].start < c.CrossStart {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low == len(t.lanes) || t.lanes[low].start != c.CrossStart {
		return anyLane
	}
	return int8(low)
}

func (s *segment) isPreserved(p *placement) bool {
	return s.preservedLow <= int(p.position) && int(p.position) < s.preservedHigh
}

// startsAsSeen reports whether the section starts with a tile that the user has seen,
// and either level or after an item that they saw before it.
func (s *segment) startsAsSeen() bool {
	level := slices.Min(s.laneStarts) == slices.Max(s.laneStarts)
	return s.lo < s.hi && s.isPreserved(s.at(s.lo)) && (level || s.preservedLow < s.low)
}

// checkFirstLine comes before gap repair, which puts an uneven first line in order.
// If that takes a preserved item from its lane, items have come or gone before it,
// and none is preserved.
func (s *segment) checkFirstLine() {
	if s.startsAsSeen() {
		return
	}
	for i := s.lo; i < min(s.lo+len(s.laneStarts), s.last) && s.at(i).lane != allLanes; i++ {
		if p := s.at(i); int(p.lane) != i-s.lo && (s.isPreserved(p) || i >= s.hi) {
			s.preservedLow, s.preservedHigh = 0, 0
		}
	}
}

// preserveAgreeing preserves the tiles on each side of the anchor, up to the first
// that the stale placements have elsewhere. Past that one, items have come or gone.
func (s *segment) preserveAgreeing(tiles seenTiles, anchor int, compareLengths bool) {
	agrees := func(c *Cell) bool {
		i := s.search(s.first, s.last, c.Position)
		if i == s.last {
			return false
		}
		p := s.at(i)
		return int(p.position) == c.Position && max(p.lane, 0) == tiles.laneOf(c) && (!compareLengths || int64(p.length) == c.End-c.Start)
	}
	cells := tiles.cells
	low := sort.Search(len(cells), func(i int) bool { return cells[i].Position >= anchor })
	high := low
	for high < len(cells) && agrees(&cells[high]) {
		high++
	}
	for low > 0 && agrees(&cells[low-1]) {
		low--
	}
	s.preservedLow, s.preservedHigh = 0, 0
	if low < high {
		s.preservedLow, s.preservedHigh = cells[low].Position, cells[high-1].Position+1
	}
	// The places that follow were those of other items.
	if low < high && high < len(cells) && cells[high-1].Position >= anchor {
		s.last = s.search(s.hi, s.last, s.preservedHigh)
	}
}

// shows reports whether the segment has the tiles where they were seen.
func (s *segment) shows(tiles seenTiles) bool {
	cells := tiles.cells
	if len(cells) == 0 {
		return true
	}
	if !s.growTo(cells[0].Position, maxExtra) || !s.growTo(cells[len(cells)-1].Position, maxExtra) {
		return false
	}
	origin := s.box(cells[0].Position).Start - cells[0].Start
	for i := range cells {
		if box := s.box(cells[i].Position); box.CrossStart != cells[i].CrossStart || box.Start != cells[i].Start+origin {
			return false
		}
	}
	return true
}

// restore starts afresh from the tiles alone. Items between them that were not seen
// lay before or after the window, and are put there again.
func (s *segment) restore(tiles seenTiles, anchor int) {
	source := s.source
	s.restart(source, anchor)
	if !s.placeSeen(tiles) || int(s.at(s.first).position) > anchor || int(s.at(s.last-1).position) < anchor {
		s.startAt(source, anchor)
		return
	}
	s.preservedLow, s.preservedHigh = int(s.at(s.first).position), int(s.at(s.last-1).position)+1
	s.addLineBefore()
	s.placeUnseenBefore()
	s.placeUnseenAfter()
	s.invalidate(Anchor{Was: anchor, Now: anchor})
	s.growForward()
}

// placeSeen adds a stale placement for each item from the first tile to the last, as
// far as a full-span item that is new. Those that were not seen get no lane yet. It
// reports whether there are any, and all could have been on one screen.
func (s *segment) placeSeen(tiles seenTiles) bool {
	cells, origin := tiles.cells, tiles.cells[0].Start
	for p, ok := s.source.next(cells[0].Position); ok; p, ok = s.source.next(int(p.position) + 1) {
		for len(cells) > 0 && cells[0].Position < int(p.position) {
			cells = cells[1:]
		}
		if len(cells) == 0 || p.lane == allLanes && cells[0].Position != int(p.position) {
			break
		}
		if c := &cells[0]; c.Position == int(p.position) {
			p.start, p.length = c.Start-origin, int32(min(max(c.End-c.Start, 1), 2*maxLength))
			if max(p.start, -p.start) > maxWindow+2*maxLength {
				return false
			}
			if p.lane == anyLane {
				p.lane = tiles.laneOf(c)
			}
		}
		s.extendLast()
		*s.at(s.last - 1) = p
	}
	return s.first < s.last
}

// addLineBefore adds an item for each lane before the first tile, with no lane yet. They
// keep a lane that was blank at the window's start from being filled.
func (s *segment) addLineBefore() {
	if s.at(s.first).lane == allLanes {
		return
	}
	for range s.laneStarts {
		p, ok := s.source.previous(int(s.at(s.first).position))
		if !ok || p.lane == allLanes {
			return
		}
		s.extendFirst()
		*s.at(s.first) = p
	}
}

// placeUnseenBefore stacks each item with no lane above a lane whose seen tiles all
// come after it, if there is one, and leaves laneStarts at the top of the stacks.
func (s *segment) placeUnseenBefore() {
	var firstSeen [MaxLanes]int
	top := s.readFirstSeen(firstSeen[:len(s.laneStarts)])
	for lane, start := range s.laneStarts {
		s.laneStarts[lane] = min(start, top)
	}
	for i := s.last - 1; i >= s.first; i-- {
		p := s.at(i)
		if p.lane != anyLane {
			continue
		}
		for lane, start := range s.laneStarts {
			if firstSeen[lane] > i && (p.lane == anyLane || start >= s.laneStarts[p.lane]) {
				p.lane = int8(lane)
			}
		}
		if p.lane != anyLane {
			p.precede(s.laneStarts)
			p.setEdges(s.laneStarts, p.start)
		}
	}
}

// readFirstSeen sets the index and the start of each lane's first seen tile. It
// returns an offset that was not below the window's start: a lane that starts later
// than that had a gap there.
func (s *segment) readFirstSeen(firstSeen []int) (top int64) {
	firstEnd := int64(math.MaxInt64)
	for lane := range firstSeen {
		firstSeen[lane], s.laneStarts[lane] = s.last, math.MaxInt64
	}
	for i := s.last - 1; i >= s.first; i-- {
		p := s.at(i)
		if p.lane == anyLane {
			continue
		}
		firstEnd, top = min(firstEnd, p.end()), min(top, p.start)
		p.setEdges(s.laneStarts, p.start)
		for lane := range firstSeen {
			if p.mask()&(1<<lane) != 0 {
				firstSeen[lane] = i
			}
		}
	}
	for _, start := range s.laneStarts {
		if start < firstEnd {
			top = max(top, start)
		}
	}
	return top
}

// placeUnseenAfter puts each item that still has no lane at the end of a lane whose
// seen tiles all come before it and reach past the window, or else of the lane that ends first.
func (s *segment) placeUnseenAfter() {
	var lastSeen [MaxLanes]int
	lastStart := int64(math.MinInt64)
	for i := s.first; i < s.last; i++ {
		if p := s.at(i); p.lane >= 0 {
			lastSeen[p.lane], lastStart = i, max(lastStart, p.start)
		}
	}
	copy(s.laneEnds, s.laneStarts)
	for i := s.first; i < s.last; i++ {
		p := s.at(i)
		if p.lane != anyLane {
			p.setEdges(s.laneEnds, p.end())
			continue
		}
		for lane, end := range s.laneEnds {
			if lastSeen[lane] < i && end > lastStart && (p.lane == anyLane || end < s.laneEnds[p.lane]) {
				p.lane = int8(lane)
			}
		}
		p.follow(s.laneEnds)
	}
}
