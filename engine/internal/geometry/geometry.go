// Package geometry says where one viewport's items and its view are in content
// space. It wraps a layout's arrangement with direction, padding and decorations.
// It knows no slots, and it does not decide where the view goes.
package geometry

import (
	"cmp"

	"github.com/recyclerd/recyclerd/engine/internal/ruler"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// Config is the part of a viewport's config that decides where things are.
type Config struct {
	Horizontal, Reverse, RTL bool
	// RestAtEnd puts content that is shorter than the view at the view's end.
	RestAtEnd bool
	// OneLane says that each box starts where the one before it ends.
	OneLane bool
	// DrawUnderPadding and StickyAtEnd are as in the engine's Config.
	DrawUnderPadding, StickyAtEnd bool
	Padding                       Edges
	Decoration                    Decoration
	Decorations                   map[int]Decoration
}

// Geometry is one viewport's. It must not be copied once used.
type Geometry struct {
	items       ruler.Ruler
	arrangement layout.Arrangement
	Axis
	// count is the number of items laid out: 0 with no layout.
	count int
	// origin is what to add to the arrangement's main coordinates.
	origin int64
	// content leaves out endGap, the spacing after the last item.
	content Extent
	// top is the leading edge of the view.
	top int64

	restAtEnd, reflowed       bool
	oneLane                   bool
	decorated, hasHeaders     bool
	underPadding, stickyAtEnd bool

	endGap endGap
	// list is nil if there is none.
	list        *list.List
	decoration  Decoration
	decorations map[int]Decoration
	preserved   preserved
}

// noList stands in for a missing list, so that few callers check for nil.
var noList = new(list.List)

// OrEmpty returns l, or an empty list for nil.
func OrEmpty(l *list.List) *list.List { return cmp.Or(l, noList) }

// Configure takes a config and an arrangement, which is nil to place nothing.
// Resize and Rearrange must follow.
func (g *Geometry) Configure(c *Config, arrangement layout.Arrangement) {
	g.arrangement, g.restAtEnd, g.oneLane = arrangement, c.RestAtEnd, c.OneLane
	g.underPadding, g.stickyAtEnd = c.DrawUnderPadding, c.StickyAtEnd
	g.decoration, g.decorations = c.Decoration, c.Decorations
	g.decorated = c.Decoration != Decoration{} || len(c.Decorations) > 0
	g.configure(c)
	g.items.Configure(g.rulerSpec())
	g.recount()
}

// Resize takes the viewport's whole size along and across the list. While it is
// hidden, the items stay laid out for the last room across.
func (g *Geometry) Resize(main, cross int32) {
	g.resize(main, cross)
	if !g.Hidden() {
		g.items.SetCross(g.cross)
	}
}

// Hidden reports whether the viewport has no size at all, as in a tab that is not shown.
func (g *Geometry) Hidden() bool { return g.width == 0 && g.height == 0 }

// DeltaTo says how another list, or nil, differs from the one laid out.
func (g *Geometry) DeltaTo(l *list.List) ruler.Delta { return g.items.DeltaTo(OrEmpty(l)) }

// SetList moves to a list, or to nil, along its delta. Rearrange must follow.
func (g *Geometry) SetList(l *list.List, delta *ruler.Delta) {
	g.list = l
	g.items.Follow(delta)
	_, g.hasHeaders = OrEmpty(l).Find(0, list.Sticky)
	g.recount()
}

func (g *Geometry) recount() {
	g.count = 0
	if g.list != nil && g.arrangement != nil {
		g.count = g.list.Len()
	}
}

// List returns the list that is laid out, or nil.
func (g *Geometry) List() *list.List { return g.list }

// Items returns the list with this viewport's margins and measured sizes.
func (g *Geometry) Items() *ruler.Ruler { return &g.items }

// Arrangement returns the layout's state, or nil.
func (g *Geometry) Arrangement() layout.Arrangement { return g.arrangement }

// OneLane returns that of the config.
func (g *Geometry) OneLane() bool { return g.oneLane }

// Count returns the number of items laid out, which is 0 with no layout.
func (g *Geometry) Count() int { return g.count }

// Rearrange tells the layout that the items, their sizes or the room have changed.
// There must be an item, and Rebase must follow.
func (g *Geometry) Rearrange(held layout.Anchor) {
	if preserver, ok := g.arrangement.(layout.Preserver); ok {
		held = g.updatePreserving(preserver, held)
	} else {
		g.arrangement.Update(&g.items, held)
	}
	g.resetEndGap(held.Now)
}

// Rebase moves every box by the same distance, so that the point of an item's box
// that edge picks lies at a coordinate.
func (g *Geometry) Rebase(position int, edge func(layout.Box) int64, at int64) {
	g.origin = at - edge(g.arrangement.Box(position))
	g.reflowed = false
	g.ReadBounds()
}

// SetEmpty gives a viewport with no items content as long as its view.
func (g *Geometry) SetEmpty() { g.content, g.reflowed = g.View(), false }

// Reflowed reports whether the layout has moved boxes since the last Rebase.
func (g *Geometry) Reflowed() bool { return g.reflowed }

// Box returns an item's box.
func (g *Geometry) Box(position int) layout.Box {
	b := g.arrangement.Box(position)
	b.Start += g.origin
	b.End += g.origin
	return b
}

// Fill appends the cells that overlap an extent, and stops when it holds limit.
func (g *Geometry) Fill(cells []layout.Cell, e Extent, limit int) []layout.Cell {
	old := len(cells)
	if e.Empty() || old >= limit {
		return cells
	}
	cells, reflowed := g.arrangement.Fill(cells, e.From-g.origin, e.To-g.origin, limit)
	for i := old; i < len(cells); i++ {
		cells[i].Start += g.origin
		cells[i].End += g.origin
	}
	if g.endGap.widest > 0 && !reflowed {
		reflowed = g.refineEndGap(e.To - g.origin)
	}
	g.reflowed = g.reflowed || reflowed
	if !g.reflowed {
		g.ReadBounds()
	}
	return cells
}

// ReadBounds takes the layout's latest estimate of where the content ends.
func (g *Geometry) ReadBounds() {
	start, end := g.arrangement.Bounds()
	g.content = Extent{start + g.origin, max(end-g.endGap.length, start) + g.origin}
}

// Content returns where the list starts and ends.
func (g *Geometry) Content() Extent { return g.content }

// Top returns the leading edge of the view.
func (g *Geometry) Top() int64 { return g.top }

// SetTop moves the view.
func (g *Geometry) SetTop(top int64) { g.top = top }

// View returns the viewport less its padding.
func (g *Geometry) View() Extent { return Extent{g.top, g.top + g.span} }

// Drawn returns what a renderer draws of the list while its view is an extent. That is
// more than the view if items scroll through the padding.
func (g *Geometry) Drawn(view Extent) Extent {
	if !g.underPadding {
		return view
	}
	return view.Grown(int64(g.padding.lead), int64(g.padding.trail))
}

// Offset returns where the view is, as the renderer counts it.
func (g *Geometry) Offset() int64 { return g.OffsetAt(g.top) }

// ScrollRange returns the least and the greatest top.
func (g *Geometry) ScrollRange() (least, most int64) {
	least, most = g.content.From, g.content.To-g.span
	switch {
	case least <= most:
		return least, most
	case g.restAtEnd:
		return most, most
	default:
		return least, least
	}
}

// InBounds returns the top in the scroll range that is nearest to another.
func (g *Geometry) InBounds(top int64) int64 {
	least, most := g.ScrollRange()
	return min(max(top, least), most)
}

// Surrounding returns an extent with a viewport's length more at each end, as far as
// that is Stable.
func (g *Geometry) Surrounding(e Extent) Extent { return g.Stable(g.Widened(e), e.From) }

// Widened returns an extent with a viewport's length more at each end.
func (g *Geometry) Widened(e Extent) Extent {
	length, _ := g.Outer()
	return e.Grown(int64(length), int64(length))
}

// Stable cuts the part of an extent that lies before a coordinate to what can be filled
// without making the layout move boxes. A look beyond the window must not move the view.
func (g *Geometry) Stable(e Extent, before int64) Extent {
	if repairing, ok := g.arrangement.(interface{ StableFrom(from, to int64) int64 }); ok && e.From < before {
		e.From = min(repairing.StableFrom(e.From-g.origin, before-g.origin)+g.origin, before)
	}
	return e
}
