package layout

import "slices"

// reach is how many items a staggered layout is willing to lay out in order to
// be exact rather than estimate.
const reach = 512

// A sheet is a stretch of neighbouring items with their staggered places. It
// grows at either end. Empty items have no place and no effect on the lanes.
//
// The places in [lo, hi) are laid: they agree with the list. Those on either
// side are memories from before an Update, which growth follows for as long as
// they fit the items that it meets.
type sheet struct {
	places
	source *laneSource
	lo, hi int
	// The laid places account for the positions in [low, high).
	low, high int
	// Every item before opening is known to be empty.
	opening int
	// Where each lane's laid places start and end.
	heads, tails []int64
	// loose has a bit for each lane that starts with a full-span item, before which
	// it may have a gap.
	loose uint64
	// atStart says that nothing comes before the laid places, and that they
	// have been settled.
	atStart bool
	// moved says that settling has moved places that may have been given out.
	moved bool
	// cursor is near the places last asked for.
	cursor int
}

// restart forgets everything and levels the lanes before a position.
func (s *sheet) restart(source *laneSource, position int) {
	*s = sheet{
		places: places{ring: s.ring}, source: source, low: position, high: position,
		heads: append(s.heads[:0], make([]int64, len(source.lanes))...),
		tails: append(s.tails[:0], make([]int64, len(source.lanes))...),
	}
}

// seed starts afresh around a position: from the start of its section if that
// is within reach, which gives the true places.
func (s *sheet) seed(source *laneSource, position int) {
	s.restart(source, source.sectionStart(position))
	for s.high <= position {
		s.growForward()
	}
}

func (s *sheet) atEnd() bool { return s.high == s.source.count }

// growForward lays the next item, and reports whether there was one.
func (s *sheet) growForward() bool {
	p, ok := s.source.next(s.high)
	if !ok {
		s.high = s.source.count
		return false
	}
	if s.hi < s.last && s.at(s.hi).position != p.position {
		s.last = s.hi
	}
	if s.hi < s.last && !p.inherit(s.at(s.hi)) {
		s.forgetAfter(s.hi, len(s.tails))
	}
	p.follow(s.tails)
	if s.hi == s.last {
		s.extendLast()
	}
	*s.at(s.hi) = p
	s.hi, s.high = s.hi+1, int(p.position)+1
	return true
}

// growBack lays at least one item before the first, or finds that there is none.
func (s *sheet) growBack() {
	if s.lo < s.hi && s.at(s.lo).lane == allLanes && s.prependSection() {
		return
	}
	p, ok := s.source.previous(s.low)
	if !ok || p.lane == allLanes {
		s.moved = s.settle() || s.moved
	}
	if !ok {
		s.low, s.first, s.atStart = 0, s.lo, true
		return
	}
	s.prepend(p)
}

// prependSection lays the section that ends at the first place, and reports whether
// it has any items. One within reach is settled at once, before anyone has seen it.
func (s *sheet) prependSection() bool {
	for n := range reach {
		p, ok := s.source.previous(s.low)
		if !ok || p.lane == allLanes {
			s.settle()
			return n > 0
		}
		s.prepend(p)
	}
	return true
}

func (s *sheet) prepend(p place) {
	if s.first == s.lo || s.at(s.lo-1).position != p.position {
		s.first = s.lo
		s.extendFirst()
		p.precede(s.heads)
	} else if old := s.at(s.lo - 1); p.inherit(old) && old.abuts(s.heads, s.loose) {
		p.start = old.start
	} else {
		s.forgetBefore(s.lo-1, len(s.heads))
		p.precede(s.heads)
	}
	p.mark(s.heads, p.start)
	if s.loose &^= p.mask(); p.lane == allLanes {
		s.loose = p.mask()
	}
	s.lo, s.low = s.lo-1, int(p.position)
	*s.at(s.lo) = p
}

// settle is gap repair. The laid places turn out to begin a section, so their
// lanes must start level: it lays that section forward, as if the list had been
// read from there, and reports whether any place changed.
func (s *sheet) settle() (changed bool) {
	var room [MaxLanes]int64
	edges := room[:len(s.heads)]
	line := s.levelLine()
	level(edges, line)
	end := s.lo
	for ; end < s.hi && s.at(end).lane != allLanes; end++ {
		p := s.at(end)
		was := *p
		p.lane = anyLane
		p.follow(edges)
		changed = changed || *p != was
	}
	if end < s.hi { // The next section stays where it is.
		by := s.at(end).start - slices.Max(edges)
		s.translate(s.lo, end, by)
		line += by
		changed = changed || by != 0 && end > s.lo
	} else if !slices.Equal(s.tails, edges) || changed {
		copy(s.tails, edges)
		s.last = s.hi
	}
	level(s.heads, line)
	return changed
}

// levelLine returns where level lanes should start: at their mean, which moves
// the items that follow the least.
func (s *sheet) levelLine() int64 {
	var sum int64
	for _, head := range s.heads {
		sum += head - s.heads[0]
	}
	return s.heads[0] + sum/int64(len(s.heads))
}

// shift moves the whole sheet along the main axis.
func (s *sheet) shift(by int64) {
	s.translate(s.first, s.last, by)
	for lane := range s.heads {
		s.heads[lane] += by
		s.tails[lane] += by
	}
}

// reopen turns every place into a memory, and goes on from the anchor with the
// lanes as they were there.
func (s *sheet) reopen(anchor Anchor) {
	i := s.search(s.first, s.last, anchor.Was)
	for j := s.lo - 1; j >= i; j-- {
		s.at(j).mark(s.heads, s.at(j).start)
	}
	s.laneEnds(s.heads, s.first, i)
	copy(s.tails, s.heads)
	s.lo, s.hi, s.cursor = i, i, i
	s.low, s.high, s.atStart, s.loose = anchor.Now, anchor.Now, false, 0
	s.renumber(anchor.Now-anchor.Was, s.source.count)
	s.opening = 0
	if s.first < s.last {
		position := int(s.at(s.first).position)
		if _, ok := s.source.previous(position); !ok {
			s.opening = position
		}
	}
}

// trim forgets the places furthest from the cursor until keep are left. It
// spares those that reach into [from, to) unless there are more than most.
func (s *sheet) trim(keep, most int, from, to int64) {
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

func (s *sheet) dropFirst() {
	if p := s.at(s.first); s.first == s.lo {
		p.mark(s.heads, p.end())
		s.lo, s.low, s.atStart = s.lo+1, int(p.position)+1, false
	}
	s.first++
}

func (s *sheet) dropLast() {
	if p := s.at(s.last - 1); s.last == s.hi {
		p.mark(s.tails, p.start)
		s.hi, s.high = s.hi-1, int(p.position)
		if p.lane == allLanes { // Take back the gaps that it left before it.
			copy(s.tails, s.heads)
			s.laneEnds(s.tails, s.lo, s.hi)
		}
	}
	s.last--
}

func level(edges []int64, line int64) {
	for lane := range edges {
		edges[lane] = line
	}
}
