package engine

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/recycler"
	"github.com/recyclerd/recyclerd/engine/layout"
)

const (
	// A scroll that uncovers longScroll pixels or more takes its scratch space from the pool
	// of passes. A shorter one uses the screen's, which holds up to maxScratch cells.
	longScroll = 256
	maxScratch = 16
	// usualEntering is for a smaller array on the stack, which takes less time to clear.
	usualEntering = 3
)

// scrollIncrementally is the plain scroll: it releases what left the window and
// fills what entered, and moves no box. It reports false, with no slot changed,
// if the move needs a whole pass.
func (v *Viewport) scrollIncrementally(top int64) bool {
	if v.geo.Count() == 0 || !v.recycler.Attached() || v.window.trimmed || v.screen.fullPasses {
		return false
	}
	w, filled := v.wantedWindow(), v.filled()
	switch {
	case w.From >= filled.From && w.To <= filled.To && v.geo.OneLane() && !v.geo.HasHeaders() && len(v.recycler.Placed()) <= v.budget(0):
		v.recycler.ReleaseOutside(v.window.Extent, w)
	case !filled.Empty() && max(filled.From-w.From, w.To-filled.To) < longScroll:
		if !v.bringIn(top, w, filled, nil) {
			return false
		}
	default:
		borrowed := newPass()
		ok := v.bringIn(top, w, filled, borrowed)
		borrowed.free()
		if !ok {
			return false
		}
	}
	v.setWindow(window{Extent: w})
	if v.followsWindow() {
		v.windowChanged()
	}
	return true
}

// filled returns an extent in which every item is placed. That is the window and, with one
// lane, as far as the items in it reach.
func (v *Viewport) filled() geometry.Extent {
	e, placed := v.window.Extent, v.recycler.InWindow()
	if len(placed) > 0 && v.geo.OneLane() {
		e.From, e.To = min(e.From, placed[0].Box.Start), max(e.To, placed[len(placed)-1].Box.End)
	}
	return e
}

// bringIn places the items that enter the window w and releases those that leave it. It
// reports false if that needs a pass. Borrowed, unless it is nil, supplies the scratch space.
func (v *Viewport) bringIn(top int64, w, filled geometry.Extent, borrowed *pass) bool {
	g, scratch := &v.geo, &v.screen.cells
	if borrowed != nil {
		scratch = &borrowed.cells
	}
	cells, ok := v.entering((*scratch)[:0], w, filled)
	// The fill may have corrected an estimate, and so moved boxes or the bound that top met.
	if !ok || g.Reflowed() || g.InBounds(top) != g.Top() || v.config.Sizer != nil && v.anyAwaitsSize(cells) {
		return false
	}
	if g.HasHeaders() {
		cells = v.followHeader(cells, w)
	}
	if cap(cells) > cap(*scratch) && (borrowed != nil || cap(cells) <= maxScratch) {
		*scratch = cells
	}
	var requests []recycler.Request
	switch {
	case len(cells) == 0:
		v.recycler.ReleaseOutside(v.window.Extent, w)
		return true
	case borrowed != nil:
		borrowed.requests = recycler.Requests(borrowed.requests, cells)
		requests = borrowed.requests
	case len(cells) <= usualEntering:
		requests = recycler.Requests(make([]recycler.Request, usualEntering), cells)
	default:
		requests = recycler.Requests(make([]recycler.Request, maxScratch), cells)
	}
	r := &v.recycler
	r.Assign(requests, nil, func() { r.ReleaseOutside(v.window.Extent, w) })
	r.Place(requests, v.drawSlot)
	return true
}

// entering returns the cells that are in w and not in the extent that is filled, and
// reports whether there are slots enough for them.
func (v *Viewport) entering(cells []layout.Cell, w, filled geometry.Extent) ([]layout.Cell, bool) {
	g, budget, staying := &v.geo, v.budget(0), len(v.recycler.Placed())
	if filled.Empty() || w.From >= filled.To || w.To <= filled.From {
		cells, staying = g.Fill(cells, w, budget+1), 0
	} else {
		if w.From < filled.From {
			cells = g.Fill(cells, geometry.Extent{From: w.From, To: filled.From}, budget+1)
		}
		if before := len(cells); w.To > filled.To {
			cells = g.Fill(cells, geometry.Extent{From: filled.To, To: w.To}, budget+1)
			if before > 0 {
				slices.SortFunc(cells, func(a, b layout.Cell) int { return a.Position - b.Position })
			}
		}
	}
	fits := staying+len(cells) <= budget
	if g.OneLane() {
		return cells, fits
	}
	count := 0
	for i := range cells {
		if !filled.Overlaps(&cells[i].Box) {
			cells[count].Position = cells[i].Position
			recycler.CopyBox(&cells[count].Box, &cells[i].Box)
			count++
		}
	}
	return cells[:count], fits
}
