package engine

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/recycler"
	"github.com/recyclerd/recyclerd/engine/layout"
)

const (
	// maxScratch is the most cells that a scroll takes in without allocating.
	maxScratch = 16
	// usualEntering is for a smaller array on the stack, which takes less time to clear.
	usualEntering = 3
)

// scrollIncrementally is the plain scroll: it releases what left the window and
// fills what entered, touching nothing else. It reports false, with no slot changed,
// if the move needs a whole pass.
func (v *Viewport) scrollIncrementally(top int64) bool {
	s, g, r := v.screen, &v.geo, &v.recycler
	if g.Count() == 0 || !r.Attached() || v.window.trimmed || s.fullPasses {
		return false
	}
	w := v.wantedWindow()
	cells, ok := v.entering(s.cells[:0], w)
	if !ok || g.Reflowed() || g.InBounds(top) != g.Top() {
		return false
	}
	if len(cells) > 0 && v.config.Sizer != nil && v.anyAwaitsSize(cells) {
		v.scrollAndSize(top)
		return true
	}
	if g.HasHeaders() {
		cells = v.followHeader(cells, w)
	}
	if len(cells) == 0 {
		r.ReleaseOutside(v.window.Extent, w)
	} else {
		requests := make([]recycler.Request, 0, usualEntering)
		if len(cells) > usualEntering {
			requests = make([]recycler.Request, 0, maxScratch)
		}
		requests = recycler.Requests(requests, cells)
		r.Assign(requests, nil, func() { r.ReleaseOutside(v.window.Extent, w) })
		r.Place(requests, v.drawSlot)
	}
	v.setWindow(window{Extent: w})
	if v.followsWindow() {
		v.windowChanged()
	}
	if cap(cells) <= maxScratch {
		s.cells = cells
	}
	return true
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
