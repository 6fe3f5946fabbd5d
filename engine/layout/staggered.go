package layout

import "unsafe"

// Limits on the placements that a staggered layout remembers.
const (
	// minKept is raised so that nothing on screen is forgotten: see kept.
	minKept = 2000
	// maxWindow is more pixels than a viewport places in strips, and
	// maxWindowItems more items.
	maxWindow, maxWindowItems = 1 << 17, 1 << 16
	// maxExtra more are kept while a long item in view needs them, and may be
	// laid to reach the start of one Fill.
	maxExtra = 1 << 14
)

// Staggered puts each item in the lane that ends first, the lowest on a tie. An
// item with a span above 1 covers all lanes and starts where the longest ends.
//
// An item's true placement depends on every item since the last such one. When
// that is too far back, or an edit has changed it, the layout stacks items
// backward from those it has placed, and levels the lanes when they come to
// their start.
type Staggered struct {
	Lanes Lanes
}

// Arrange implements [Layout].
func (s Staggered) Arrange() (Arrangement, error) {
	if err := s.Lanes.validate(); err != nil {
		return nil, err
	}
	return &staggered{spec: s.Lanes, shown: &segment{}, other: &segment{}, keep: minKept}, nil
}

// staggered keeps two segments, so that asking about a far item does not disturb
// what is on screen.
type staggered struct {
	spec   Lanes
	source laneSource
	shown  *segment // answered the last Fill
	other  *segment // is in use if it has a source
	latest *segment // answered the last call, and so gives the bounds
	keep   int      // minKept, or four times the largest Fill
}

func (g *staggered) Update(items Items, anchor Anchor) { g.UpdatePreserving(items, anchor, Seen{}) }

func (g *staggered) UpdatePreserving(items Items, anchor Anchor, seen Seen) {
	if g.hasOther() && g.other.coverage().itemsTo(anchor.Was) == 0 {
		g.shown, g.other = g.other, g.shown
	}
	s, lanes, cross := g.shown, len(g.source.lanes), g.source.cross
	remembered := s.source != nil && anchor.Was >= 0 && s.coverage().itemsTo(anchor.Was) == 0
	g.source.update(items, g.spec)
	remembered = remembered && lanes == len(g.source.lanes)
	tiles := g.seenTiles(seen, anchor.Now)
	sameCross := seen.Cross == g.source.cross
	if remembered {
		s.invalidate(anchor)
		s.preserveAgreeing(tiles, anchor.Now, seen.Cross == cross)
		s.growForward()
	}
	// After a resize, what the segment remembers need not be what was seen at this size.
	returned := remembered && sameCross && cross != g.source.cross
	restored := false
	if !remembered || returned && !s.shows(tiles) {
		s.startAt(&g.source, anchor.Now)
		if tiles.any() && (!sameCross || !s.shows(tiles)) {
			s.restore(tiles, anchor.Now)
			restored = true
		}
	}
	// If the anchor's own line needs levelling, do it before anyone looks.
	// Tiles that are where they were seen were level enough then.
	if !restored && (!tiles.any() || !s.shows(tiles)) {
		s.growBackTo(s.box(anchor.Now).Start, maxExtra)
	}
	s.moved, g.other.source, g.latest = false, nil, s
	// The window may have shrunk. The next Fill raises keep again if not.
	g.keep, g.other.first, g.other.last = minKept, 0, 0
	g.other.shrink()
}

// RetainedBytes returns the memory of the placements, for the engine's accounts.
func (g *staggered) RetainedBytes() int {
	return (len(g.shown.ring) + len(g.other.ring)) * int(unsafe.Sizeof(placement{}))
}

func (g *staggered) Bounds() (start, end int64) { return g.latest.bounds() }

func (g *staggered) Box(position int) Box {
	switch {
	case g.reaches(g.shown, position):
		g.latest = g.shown
	case g.hasOther() && g.reaches(g.other, position):
		g.latest = g.other
	default:
		g.startOther(position)
	}
	box := g.latest.box(position)
	g.latest.trim(g.keep+maxExtra, 0, 0, 0)
	return box
}

func (g *staggered) Fill(cells []Cell, from, to int64, limit int) ([]Cell, bool) {
	if from >= to || len(cells) >= limit {
		return cells, false
	}
	moved := g.show(from, to)
	if !g.shown.growBackTo(from, maxExtra) || !g.shown.growForwardTo(from, maxExtra) {
		g.jump(from)
		g.shown.growBackTo(from, maxExtra)
		moved = true
	}
	s, before := g.shown, len(cells)
	cells = s.fill(cells, from, to, limit)
	g.keep = max(g.keep, 4*(len(cells)-before))
	if s.last-s.first > g.keep {
		keep := g.kept(limit)
		s.trim(keep, keep+maxExtra, from, to)
	}
	s.shrink()
	moved, s.moved, g.latest = moved || s.moved, false, s
	return cells, moved
}

// kept returns how many placements to remember. A viewport that fills in strips may
// have far more items placed than one Fill returned, but no more than its limit.
func (g *staggered) kept(limit int) int {
	if s := g.shown; s.at(s.last-1).start-s.at(s.first).start < maxWindow {
		return max(g.keep, min(limit, maxWindowItems)+2*exactItems)
	}
	return g.keep
}

// show chooses the segment for a range, and reports whether the other one had
// given out boxes there.
func (g *staggered) show(from, to int64) (overlapped bool) {
	touches := g.shown.coverage().touches(from, to)
	if touches && g.latest == g.shown {
		return false
	}
	if g.hasOther() && g.other.coverage().touches(from, to) {
		g.shown, g.other = g.other, g.shown
		return touches
	}
	switch {
	case touches || g.shown.isNear(from, to):
	case g.hasOther() && g.other.isNear(from, to):
		g.shown, g.other = g.other, g.shown
	default:
		g.jump(from)
	}
	return false
}

// hasOther reports whether the second segment is in use. It gives it up once the
// shown segment has run into it.
func (g *staggered) hasOther() bool {
	if g.other.source != nil && g.latest != g.other && !g.shown.coverage().apart(g.other.coverage()) {
		g.other.source = nil
	}
	return g.other.source != nil
}

// reaches grows a segment to a position if that is near.
func (g *staggered) reaches(s *segment, position int) bool {
	if s.coverage().itemsTo(position) > exactItems {
		return false
	}
	return s.growTo(position, s.last-s.first+2*exactItems)
}

// jump shows a new segment at a far offset.
func (g *staggered) jump(offset int64) {
	g.startOther(g.shown.positionAt(offset))
	g.shown, g.other = g.other, g.shown
}

// startOther starts the second segment where the shown one expects an item.
func (g *staggered) startOther(position int) {
	s, offset := g.other, g.shown.offsetOf(position)
	s.startAt(&g.source, position)
	s.shift(offset - s.box(position).Start)
	s.reachCloseEnd()
	s.shift(g.source.scale.ShiftToBound(s.known()))
	g.latest = s
}
