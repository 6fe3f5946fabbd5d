package engine

import (
	"github.com/recyclerd/recyclerd/engine/internal/ruler"
	"github.com/recyclerd/recyclerd/engine/layout"
)

// geometry is where a viewport's items are in content space. It knows no slots.
type geometry struct {
	items       ruler.Ruler
	arrangement layout.Arrangement
	axis        axis
	// count is the number of items laid out: 0 with no layout.
	count int
	// origin is what to add to the arrangement's main coordinates. Each pass
	// chooses it so that the anchor stays where it was.
	origin int64
	// content leaves out endGap, the spacing after the last item.
	content extent
	endGap  int64
	// top is the leading edge of the padded box.
	top int64
	// restAtEnd says where content that is shorter than the view rests.
	restAtEnd bool
	// reflowed says that the arrangement has moved boxes since the last pass.
	reflowed bool
}

func (g *geometry) view() extent { return extent{g.top, g.top + g.axis.span} }

func (g *geometry) offset() int64 { return g.axis.offsetAt(g.top) }

func (g *geometry) box(position int) layout.Box {
	b := g.arrangement.Box(position)
	b.Start += g.origin
	b.End += g.origin
	return b
}

// fill appends the cells that overlap an extent, and stops when it holds limit.
func (g *geometry) fill(cells []layout.Cell, e extent, limit int) []layout.Cell {
	old := len(cells)
	if e.empty() || old >= limit {
		return cells
	}
	cells, reflowed := g.arrangement.Fill(cells, e.from-g.origin, e.to-g.origin, limit)
	for i := old; i < len(cells); i++ {
		cells[i].Start += g.origin
		cells[i].End += g.origin
	}
	if g.reflowed = g.reflowed || reflowed; !g.reflowed {
		g.readBounds()
	}
	return cells
}

func (g *geometry) readBounds() {
	start, end := g.arrangement.Bounds()
	g.content = extent{start + g.origin, max(end-g.endGap, start) + g.origin}
}

// scrollRange returns the least and the greatest top.
func (g *geometry) scrollRange() (least, most int64) {
	least, most = g.content.from, g.content.to-g.axis.span
	switch {
	case least <= most:
		return least, most
	case g.restAtEnd:
		return most, most
	default:
		return least, least
	}
}

func (g *geometry) inBounds(top int64) int64 {
	least, most := g.scrollRange()
	return clamp(top, least, most)
}
