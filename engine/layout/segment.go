package layout

// exactItems is how many items a staggered layout is willing to lay out in order to
// be exact rather than estimate.
const exactItems = 512

// A segment is a stretch of neighbouring items with their staggered placements. It
// grows at either end. Empty items have no placement and no effect on the lanes.
//
// The placements in [lo, hi) are laid: they agree with the list. Those on either
// side are stale, left from before an Update. Growth reuses them for as long as
// they fit the items that it meets.
type segment struct {
	placements
	source *laneSource
	lo, hi int
	// The laid placements account for the positions in [low, high).
	low, high int
	// Every item before emptyBefore is known to be empty.
	emptyBefore int
	// Where each lane's laid placements start and end.
	laneStarts, laneEnds []int64
	// afterGap has a bit for each lane that starts with a full-span item, before which
	// it may have a gap.
	afterGap uint64
	// atStart says that nothing comes before the laid placements, and that they
	// have had their gaps repaired.
	atStart bool
	// moved says that gap repair has moved placements that may have been given out.
	moved bool
	// The items in [preservedLow, preservedHigh) keep their lanes when a neighbour's
	// length changes, because the user has seen them there.
	preservedLow, preservedHigh int
	// cursor is near the placements last asked for.
	cursor int
}

// restart forgets everything and levels the lanes before a position.
func (s *segment) restart(source *laneSource, position int) {
	*s = segment{
		placements: placements{ring: s.ring}, source: source, low: position, high: position,
		laneStarts: append(s.laneStarts[:0], make([]int64, len(source.lanes))...),
		laneEnds:   append(s.laneEnds[:0], make([]int64, len(source.lanes))...),
	}
}

// startAt starts afresh around a position: from the start of its section if that
// is within exactItems, which gives the true placements.
func (s *segment) startAt(source *laneSource, position int) {
	s.restart(source, source.sectionStart(position))
	for s.high <= position {
		s.growForward()
	}
}

func (s *segment) atEnd() bool { return s.high == s.source.count }

// growForward lays the next item, and reports whether there was one.
func (s *segment) growForward() bool {
	p, ok := s.source.next(s.high)
	if !ok {
		s.high = s.source.count
		return false
	}
	if s.hi < s.last && s.at(s.hi).position != p.position {
		s.last = s.hi
	}
	if s.hi < s.last && !p.inherit(s.at(s.hi)) {
		preserved := s.search(s.hi, s.last, s.preservedHigh)
		s.forgetAfter(s.hi, len(s.laneEnds))
		s.last = max(s.last, preserved)
	}
	p.follow(s.laneEnds)
	if s.hi == s.last {
		s.extendLast()
	}
	s.at(s.hi).set(&p)
	s.hi, s.high = s.hi+1, int(p.position)+1
	return true
}

// growBack lays at least one item before the first, or finds that there is none.
func (s *segment) growBack() {
	seenBefore := s.preservedLow < min(s.low, s.preservedHigh)
	if s.lo < s.hi && s.at(s.lo).lane == allLanes && !seenBefore && s.prependSection() {
		return
	}
	p, ok := s.source.previous(s.low)
	if !ok || p.lane == allLanes {
		s.moved = s.repairGaps() || s.moved
	}
	if !ok {
		s.low, s.first, s.atStart = 0, s.lo, true
		return
	}
	s.prepend(p)
}

// prependSection lays the section that ends at the first placement, and reports whether
// it has any items. One within exactItems has its gaps repaired at once, before anyone has seen it.
func (s *segment) prependSection() bool {
	for n := range exactItems {
		p, ok := s.source.previous(s.low)
		if !ok || p.lane == allLanes {
			s.repairGaps()
			return n > 0
		}
		s.prepend(p)
	}
	return true
}

func (s *segment) prepend(p placement) {
	if s.first == s.lo || s.at(s.lo-1).position != p.position {
		s.first = s.lo
		s.extendFirst()
		p.precede(s.laneStarts)
	} else if old := s.at(s.lo - 1); p.inherit(old) && old.abuts(s.laneStarts, s.afterGap) {
		p.start = old.start
	} else {
		preserved := s.lo
		if s.preservedLow < s.preservedHigh {
			preserved = s.search(s.first, s.lo, s.preservedLow)
		}
		s.forgetBefore(s.lo-1, len(s.laneStarts))
		s.first = min(s.first, preserved)
		p.precede(s.laneStarts)
		if p.lane == allLanes && s.first < s.lo-1 {
			// The section before it goes along, or all of its lanes would end in a gap.
			s.translate(s.first, s.lo-1, p.start-s.lastEnd(s.first, s.lo-1, len(s.laneStarts)))
		}
	}
	p.setEdges(s.laneStarts, p.start)
	s.afterGap &^= p.mask()
	if p.lane == allLanes {
		s.afterGap = p.mask()
	}
	s.lo, s.low = s.lo-1, int(p.position)
	s.at(s.lo).set(&p)
}

// shift moves the whole segment along the main axis.
func (s *segment) shift(by int64) {
	s.translate(s.first, s.last, by)
	for lane := range s.laneStarts {
		s.laneStarts[lane] += by
		s.laneEnds[lane] += by
	}
}

// invalidate makes every placement stale, and goes on from the anchor with the
// lanes as they were there.
func (s *segment) invalidate(anchor Anchor) {
	i := s.search(s.first, s.last, anchor.Was)
	for j := s.lo - 1; j >= i; j-- {
		s.at(j).setEdges(s.laneStarts, s.at(j).start)
	}
	s.readLaneEnds(s.laneStarts, s.first, i)
	copy(s.laneEnds, s.laneStarts)
	s.lo, s.hi, s.cursor = i, i, i
	s.low, s.high, s.atStart, s.afterGap = anchor.Now, anchor.Now, false, 0
	s.renumber(anchor.Now-anchor.Was, s.source.count)
	s.emptyBefore = 0
	if s.first < s.last {
		position := int(s.at(s.first).position)
		if _, ok := s.source.previous(position); !ok {
			s.emptyBefore = position
		}
	}
}

// trim forgets the placements furthest from the cursor until keep are left. It
// spares those that reach into [from, to) unless there are more than most.
func (s *segment) trim(keep, most int, from, to int64) {
	for s.last-s.first > keep {
		spare := s.last-s.first <= most
		front := s.first < s.lo || s.at(s.first).end() <= from
		back := s.hi < s.last || s.at(s.last-1).start >= to
		if s.cursor-s.first > s.last-s.cursor {
			if spare && !front {
				return
			}
			s.dropFirst()
		} else {
			if spare && !back {
				return
			}
			s.dropLast()
		}
	}
}

func (s *segment) dropFirst() {
	p := s.at(s.first)
	s.preservedLow = max(s.preservedLow, int(p.position)+1)
	if s.first == s.lo {
		p.setEdges(s.laneStarts, p.end())
		s.lo, s.low, s.atStart = s.lo+1, int(p.position)+1, false
	}
	s.first++
}

func (s *segment) dropLast() {
	p := s.at(s.last - 1)
	s.preservedHigh = min(s.preservedHigh, int(p.position))
	if s.last == s.hi {
		p.setEdges(s.laneEnds, p.start)
		s.hi, s.high = s.hi-1, int(p.position)
		if p.lane == allLanes { // Take back the gaps that it left before it.
			copy(s.laneEnds, s.laneStarts)
			s.readLaneEnds(s.laneEnds, s.lo, s.hi)
		}
	}
	s.last--
}

func level(edges []int64, line int64) {
	for lane := range edges {
		edges[lane] = line
	}
}
