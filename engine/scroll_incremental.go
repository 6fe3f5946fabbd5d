package engine

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/recycler"
	"github.com/recyclerd/recyclerd/engine/layout"
)

const (
	// longScroll is how far an edge of the window must move for a scroll to borrow a pass's
	// memory. A shorter one takes in up to maxScratch cells without allocating.
	longScroll = 256
	maxScratch = 16
	// usualEntering is for a smaller array on the stack, which takes less time to clear.
	usualEntering = 3
)

// scrollIncrementally is the plain scroll: it releases what left the window and
// fills what entered, touching nothing else. It reports false, with no slot changed,
// if the move needs a whole pass.
func (v *Viewport) scrollIncrementally(top int64) bool {
	s, g := v.screen, &v.geo
	if g.Count() == 0 || !v.recycler.Attached() || v.window.trimmed || s.fullPasses {
		return false
	}
	w, cells := v.wantedWindow(), s.cells
	var borrowed *pass
	if v.window.Empty() || max(v.window.From-w.From, w.To-v.window.To) >= longScroll {
		borrowed = newPass()
		defer borrowed.free()
		cells = borrowed.cells
	}
	cells, ok := v.entering(cells[:0], w)
	if !ok || g.Reflowed() || g.InBounds(top) != g.Top() {
		return false
	}
	if len(cells) > 0 && v.config.Sizer != nil && v.anyAwaitsSize(cells) {
		return false
	}
	if g.HasHeaders() {
		cells = v.followHeader(cells, w)
	}
	switch {
	case len(cells) == 0:
		v.recycler.ReleaseOutside(v.window.Extent, w)
	case borrowed != nil:
		borrowed.cells, borrowed.requests = cells, recycler.Requests(borrowed.requests, cells)
		v.exchangeSlots(borrowed.requests, w)
	case len(cells) <= usualEntering:
		v.exchangeSlots(recycler.Requests(make([]recycler.Request, usualEntering), cells), w)
	default:
		v.exchangeSlots(recycler.Requests(make([]recycler.Request, maxScratch), cells), w)
	}
	if borrowed == nil && cap(cells) > cap(s.cells) && cap(cells) <= maxScratch {
		s.cells = cells
	}
	v.setWindow(window{Extent: w})
	if v.followsWindow() {
		v.windowChanged()
	}
	return true
}

// exchangeSlots places the items that enter a window, and releases those that leave.
func (v *Viewport) exchangeSlots(entering []recycler.Request, w geometry.Extent) {
	r := &v.recycler
	r.Assign(entering, nil, func() { r.ReleaseOutside(v.window.Extent, w) })
	r.Place(entering, v.drawSlot)
}

// entering returns the cells that are in w and not in the window, and reports
// whether there are slots enough for them.
func (v *Viewport) entering(cells []layout.Cell, w geometry.Extent) ([]layout.Cell, bool) {
	g, old, budget, staying := &v.geo, v.window.Extent, v.budget(0), len(v.recycler.Placed())
	if old.Empty() || w.From >= old.To || w.To <= old.From {
		cells, staying = g.Fill(cells, w, budget+1), 0
	} else {
		if placed := v.recycler.InWindow(); g.OneLane() && len(placed) > 0 {
			// Nothing can enter beside the items that reach past the window.
			old.From, old.To = min(old.From, placed[0].Box.Start), max(old.To, placed[len(placed)-1].Box.End)
		}
		if w.From < old.From {
			cells = g.Fill(cells, geometry.Extent{From: w.From, To: old.From}, budget+1)
		}
		if before := len(cells); w.To > old.To {
			cells = g.Fill(cells, geometry.Extent{From: old.To, To: w.To}, budget+1)
			if before > 0 {
				slices.SortFunc(cells, func(a, b layout.Cell) int { return a.Position - b.Position })
			}
		}
	}
	count := 0
	for i := range cells {
		if !old.Overlaps(&cells[i].Box) {
			cells[count].Position = cells[i].Position
			recycler.CopyBox(&cells[count].Box, &cells[i].Box)
			count++
		}
	}
	return cells[:count], staying+len(cells) <= budget
}
