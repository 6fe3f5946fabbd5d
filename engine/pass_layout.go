package engine

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/recycler"
	"github.com/recyclerd/recyclerd/engine/layout"
)

// maxRounds bounds the fills of one layout. Each further round needs a layout to
// have corrected an estimate.
const maxRounds = 8

// layOut is the third step: it holds the anchor still, decides where the view
// goes, and finds the cells of the window. It touches no slot.
func (p *pass) layOut() {
	v := p.v
	measure := p.offerRoom()
	if v.geo.Count() == 0 {
		p.layOutNothing(measure)
		return
	}
	p.place.ChooseAnchor(v.FocusedItem(), p.rearranged())
	if p.place.Recentre() {
		p.motion, p.reshaped = animateNothing, true
		v.dropPath()
	}
	v.geo.Preserve(p.seen())
	p.place.Arrange(p.rearranged(), p.newLayout)
	p.followPathStart()
	p.place.PivotOnDestination()
	if p.smooth {
		p.keepSmoothPath()
	}
	p.settle()
	p.sizeItems()
	if measure {
		p.fitRoom()
	}
	v.geo.Preserve(layout.Seen{})
	p.place.End(p.cells)
}

func (p *pass) layOutNothing(measure bool) {
	v := p.v
	if measure {
		v.resizeTo(v.contentRoom())
	}
	v.geo.SetEmpty()
	p.place.End(nil)
	p.window = window{Extent: v.wantedWindow()}
}

// settle fills the window until the view no longer has to move.
func (p *pass) settle() {
	g := &p.v.geo
	for round := 1; ; round++ {
		g.SetTop(p.destination())
		p.fillWindow()
		if round == maxRounds || !g.Reflowed() && p.destination() == g.Top() {
			return
		}
		if g.Reflowed() {
			p.reflowed = true
			p.place.Rebase()
		}
	}
}

// destination returns the top that the view should have, as far as the bounds are
// known.
func (p *pass) destination() int64 {
	if p.place.Decided() {
		return p.place.Destination()
	}
	return p.keepFocusInView(p.place.Destination())
}

// fillWindow finds the cells of the window. If they are too many, it gives up the
// overscan before any of the view.
func (p *pass) fillWindow() {
	v, g := p.v, &p.v.geo
	view, budget := g.Drawn(g.View()), v.budget(p.extraSlots)
	w := view
	if v.recycler.Attached() {
		w = v.wantedWindow()
	}
	// Only a slot that leaves needs the surroundings, and after far edits there is seldom one.
	animated := p.motion == animateAll
	direct := !animated || p.editsAreFar()
	if direct {
		p.around, p.cells = p.around[:0], g.Fill(p.cells[:0], w, budget+1)
	}
	if animated && (!direct || len(p.cells) > budget || !p.keepsEverySlot()) {
		p.fillWithSurroundings(w, budget)
	}
	trimmed := len(p.cells) > budget
	for len(p.cells) > budget && w != view {
		w = view.Grown((view.From-w.From)/2, (w.To-view.To)/2)
		p.cells = g.Fill(p.cells[:0], w, budget+1)
	}
	p.window = window{Extent: w, trimmed: trimmed, truncated: len(p.cells) > budget}
	p.cells = p.cells[:min(len(p.cells), budget)]
}

// editsAreFar reports whether the edits only push along the items in and around the window.
func (p *pass) editsAreFar() bool {
	if len(p.nearby) == 0 {
		return false
	}
	first, last := p.nearby[0].Position, p.nearby[len(p.nearby)-1].Position
	_, untouched := p.delta.Shift(first, last-first+1)
	return untouched
}

// keepsEverySlot reports whether the cells are of the very items that are placed, and no
// slot is on its way out.
func (p *pass) keepsEverySlot() bool {
	r := &p.v.recycler
	return !r.Animating() && slices.EqualFunc(r.InWindow(), p.cells, func(sl *recycler.Slot, c layout.Cell) bool { return sl.Position() == c.Position })
}

// fillWithSurroundings finds the cells of a window, and those around it that a slot may slide to.
func (p *pass) fillWithSurroundings(w geometry.Extent, budget int) {
	p.around, p.cells = p.v.fillAround(p.around[:0], w), p.cells[:0]
	if len(p.around) > budget {
		p.cells = p.v.geo.Fill(p.cells, w, budget+1)
		return
	}
	for i := range p.around {
		if w.Overlaps(&p.around[i].Box) {
			p.cells = append(p.cells, p.around[i])
		}
	}
}

// fillAround appends the cells within a viewport's length of an extent. That is how
// far an item may slide; from further, it fades.
func (v *Viewport) fillAround(cells []layout.Cell, e geometry.Extent) []layout.Cell {
	return v.geo.Fill(cells, v.geo.Surrounding(e), 3*v.screen.maxSlots)
}
