package engine

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/layout"
)

// postLayout is the third step: it compares before and after, moves the slots,
// and notes what the renderer must be told.
func (p *pass) postLayout() {
	v := p.v
	p.drift = v.offset() - p.offset
	if !v.dormant {
		p.reassign()
	}
	v.touch()
	v.news.laidOut = true
	switch {
	case p.drift == 0:
	case p.reshaped:
		v.startEpoch()
	default:
		v.news.corrected = true
	}
	if p.rearranged() || p.reflowed {
		p.noteReflow()
	}
}

// reassign gives each cell of the new window a slot, in the same order as a plain
// scroll: bound slots, then releases, then unbound slots.
func (p *pass) reassign() {
	v := p.v
	p.scrapPlaced()
	for i := range p.cells {
		p.entrants = append(p.entrants, entrant{Cell: &p.cells[i]})
	}
	p.match()
	p.dismissUnused()
	v.admit(p.entrants)
	v.window = p.window
	for i := range p.arrivals {
		p.arrive(p.entrants[i].slot, &p.arrivals[i])
	}
}

// scrapPlaced moves the placed slots to the scrap, in their new order, and adds
// the cell of a header that has to stay.
func (p *pass) scrapPlaced() {
	v := p.v
	if v.header != gone && len(v.placed) > 0 {
		p.parked = v.placed[0]
	}
	p.scrap = append(p.scrap, v.placed...)
	if !slices.IsSortedFunc(p.scrap, byPosition) {
		slices.SortStableFunc(p.scrap, byPosition)
	}
	v.screen.slots.placed -= len(v.placed)
	v.placed = v.placed[:0]
	if p.motion == animate {
		p.countPreLayout()
	}
	if v.header = gone; v.hasHeaders && len(p.cells) > 0 {
		v.header = v.headerBefore(p.cells[0].Position)
	}
	if v.header != gone {
		p.cells = slices.Insert(p.cells, 0, v.parked(p.window, p.parked))
	}
}

func byPosition(a, b *slot) int { return a.position - b.position }

// countPreLayout counts the look-ups that found where each placed item was.
func (p *pass) countPreLayout() {
	l := &p.v.screen.lookups
	for _, sl := range p.scrap {
		if sl.change == changedWhole && sl.position != gone {
			l.ended[LevelChangedScrap]++
		} else {
			l.unchanged++
			l.ended[LevelAttachedScrap]++
		}
	}
}

// match finds the entrants their bound slots, and leaves the rest of the scrap in
// unused.
func (p *pass) match() {
	scrap := p.scrap
	p.arrivals = slices.Grow(p.arrivals, len(p.entrants))[:len(p.entrants)]
	for i := range p.entrants {
		e := &p.entrants[i]
		for len(scrap) > 0 && scrap[0].position < e.Position {
			p.unused, scrap = append(p.unused, scrap[0]), scrap[1:]
		}
		if len(scrap) > 0 && scrap[0].position == e.Position {
			p.reuse(e, scrap[0], &p.arrivals[i])
			scrap = scrap[1:]
		} else {
			p.v.findBound(e, p.reset)
			p.arrivals[i] = p.origin(e)
		}
	}
	p.unused = append(p.unused, scrap...)
}

// reuse gives an entrant the slot that it had, if that will do.
func (p *pass) reuse(e *entrant, sl *slot, a *arrival) {
	v := p.v
	if sl.id == p.anchor.id && sl.seen() {
		p.anchorSlot = sl.number
	}
	moves := p.motion == animate || p.motion == retarget && v.screen.plans.playing(sl.plan)
	if a.role = 0; moves && sl != p.parked && e.Position != v.header {
		a.role, a.from = RoleMove, p.lastSeen(sl)
	}
	if e.id, e.viewType = sl.id, sl.bin.viewType; sl.change != unchanged {
		_, e.viewType, _ = v.items.Key(e.Position)
	}
	fits := e.viewType == sl.bin.viewType
	switch {
	case (sl.change == changedWhole || !fits) && a.role != 0 && p.watched(sl, &e.Box):
		p.crossFadeOut(sl, a.from, v.rectIn(&e.Box, e.viewType))
		a.role = RoleChangeIn
	case !fits:
		sl.retired = true
		v.release(sl)
	case p.reset:
		v.screen.lookups.ended[LevelStableID]++
		e.slot = sl
	default:
		v.screen.lookups.ended[LevelAttachedScrap]++
		e.slot = sl
	}
}

// watched reports whether the user sees an item before and after an animated pass.
func (p *pass) watched(sl *slot, box *layout.Box) bool {
	return p.motion == animate && sl.seen() && p.view.holds(&sl.box) && p.v.view().holds(box)
}

// dismissUnused sees off the scrap that no entrant wanted, farthest first, and the
// hidden slots whose animation no longer ends in the right place.
func (p *pass) dismissUnused() {
	v, scrap := p.v, len(p.unused)
	evict(&v.hidden, p.interrupts, func(sl *slot) { p.unused = append(p.unused, sl) })
	for _, sl := range p.unused[scrap:] {
		p.dismiss(sl)
	}
	after := scrap
	if len(p.entrants) > 0 {
		after, _ = indexAt(p.unused[:scrap], p.entrants[len(p.entrants)-1].Position)
	}
	slices.Reverse(p.unused[after:scrap])
	for _, sl := range p.unused[:scrap] {
		p.dismiss(sl)
	}
}
