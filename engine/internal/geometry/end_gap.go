package geometry

import (
	"github.com/recyclerd/recyclerd/engine/layout"
)

// endGap is the spacing at the end of the layout, which is not scrolled to. With
// lanes and spacing that differs by view type, it is not simply the last item's: the
// content ends where the last of the items beside that one does.
type endGap struct {
	length int64
	// widest is the most spacing of any view type, or 0 if all have the same.
	widest int64
	// searched says that length was found from the items at searchedEnd.
	searched    bool
	searchedEnd int64
	cells       []layout.Cell
}

const (
	// nearEndItems is how near the end a layout that estimates knows where it is.
	nearEndItems = 256
	maxEndCells  = 4 * layout.MaxLanes
)

// resetEndGap follows an update of the arrangement around an anchor.
func (g *Geometry) resetEndGap(anchor int) {
	e := &g.endGap
	e.length, e.widest, e.searched = g.GapAfter(g.count-1), 0, false
	if g.oneLane {
		return
	}
	for _, d := range g.decorations {
		if d.gap() != g.decoration.gap() {
			e.widest = max(e.widest, int64(d.gap()), int64(g.decoration.gap()))
		}
	}
	// A look at a far end would make a layout with memory forget the view.
	if _, remembers := g.arrangement.(layout.Preserver); e.widest > 0 && (!remembers || g.count-anchor <= nearEndItems) {
		g.searchEndGap()
	}
}

// refineEndGap follows a fill up to an offset of the arrangement's, and reports
// whether it moved boxes.
func (g *Geometry) refineEndGap(filledTo int64) (reflowed bool) {
	e := &g.endGap
	_, end := g.arrangement.Bounds()
	return filledTo >= end-e.widest && (!e.searched || e.searchedEnd != end) && g.searchEndGap()
}

func (g *Geometry) searchEndGap() (reflowed bool) {
	e := &g.endGap
	_, end := g.arrangement.Bounds()
	e.cells, reflowed = g.arrangement.Fill(e.cells[:0], end-e.widest-1, end, maxEndCells)
	_, end = g.arrangement.Bounds()
	e.length, e.searched, e.searchedEnd = e.widest, true, end
	for _, cell := range e.cells {
		e.length = min(e.length, end-cell.End+g.GapAfter(cell.Position))
	}
	if len(e.cells) == 0 || len(e.cells) == maxEndCells {
		e.length = 0
	}
	return reflowed
}
