package engine

import (
	"sort"

	"github.com/recyclerd/recyclerd/engine/internal/recycler"
	"github.com/recyclerd/recyclerd/engine/layout"
)

// postLayout is the last step: it compares before and after, moves the slots, and
// notes what the renderer must be told.
func (p *pass) postLayout() {
	v := p.v
	p.drift = v.geo.Offset() - p.offset
	if v.recycler.Attached() {
		p.assignSlots()
	}
	v.setWindow(p.window)
	v.noteLayout()
	if p.rearranged() {
		v.noteAnchorEdge(p.place.Trailing())
	}
	switch {
	case p.drift == 0:
	case p.reshaped:
		v.startEpoch()
	default:
		v.noteCorrected(true)
	}
	if p.rearranged() || p.reflowed {
		p.recordRevision()
	}
}

// assignSlots gives each cell of the new window a slot, and each slot its role.
func (p *pass) assignSlots() {
	v, r := p.v, &p.v.recycler
	still := p.motion != animateAll && v.screen.plans.Idle()
	p.scrap.Animator, p.scrap.AfterReset, p.scrap.Still = p, p.afterReset(), still
	p.cells = v.withOffscreenHeader(p.cells, p.window.Extent, p.oldHeader)
	if p.rearranged() || p.reflowed {
		p.anchorSlot = p.slotOfAnchor()
	}
	r.ScrapPlaced(&p.scrap, p.motion == animateAll)
	p.requests = recycler.Requests(p.requests, p.cells)
	if !still {
		p.arrivals = append(p.arrivals, make([]arrival, len(p.cells))...)
	}
	r.Assign(p.requests, &p.scrap, func() { r.DismissUnused(&p.scrap, len(p.requests) > 0) })
	r.Place(p.requests, v.drawSlot)
	for i := range p.arrivals {
		p.arrive(&p.requests[i], &p.arrivals[i])
	}
}

// slotOfAnchor returns the slot in which the renderer draws the anchor, if that item
// stays in the window, or 0.
func (p *pass) slotOfAnchor() Slot {
	anchor, _ := p.place.Anchor()
	sl := p.v.recycler.Showing(anchor)
	if sl == nil || !sl.OnScreen() || cellAt(p.cells, sl.Position()) == nil {
		return 0
	}
	return Slot(sl.Number())
}

// cellAt searches cells that are in order of position. It returns nil if none is there.
func cellAt(cells []layout.Cell, position int) *layout.Cell {
	i := sort.Search(len(cells), func(i int) bool { return cells[i].Position >= position })
	if i == len(cells) || cells[i].Position != position {
		return nil
	}
	return &cells[i]
}
