package engine

import (
	"cmp"
	"reflect"
	"slices"
	"sort"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/recycler"
	"github.com/recyclerd/recyclerd/engine/internal/ruler"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// A Sizer works out the true sizes of estimated items, as by wrapping their text. A
// viewport asks it about the items in and near its window before it places them, and
// again when they or their breadth change. [Viewport.Measure] overrules it.
type Sizer interface {
	// Sizes reports whether the sizer knows the items of a view type.
	Sizes(viewType int) bool
	// Size returns the pixels along the scrolling axis that an item needs in a slot with
	// a breadth across. Equal arguments must give equal results.
	Size(viewType int, content string, breadth int32) int32
}

// SlotContent is what the renderer has in a slot.
type SlotContent struct {
	ViewType int
	Content  string
	// Sizer is that of the viewport that has the slot or may take it back unchanged, or nil.
	Sizer Sizer
	// Shown says that the slot is on screen. It is then Width pixels wide.
	Shown bool
	Width int32
}

// Content describes a slot. Call it straight after [Screen.Frame].
func (s *Screen) Content(slot Slot) (c SlotContent) {
	sl := s.slots.Numbered(uint32(slot))
	if sl == nil {
		return c
	}
	_, c.Content, _ = sl.Bound()
	c.ViewType, c.Width = sl.ViewType(), sl.Place.Rect.Width
	c.Shown = sl.Home() == recycler.HomePlaced || sl.Home() == recycler.HomeHidden
	id, owned := sl.BoundFor()
	if i := slices.IndexFunc(s.viewports, func(v *Viewport) bool { return v.id == ViewportID(id) }); owned && i >= 0 {
		c.Sizer = s.viewports[i].config.Sizer
	}
	return c
}

const (
	// maxSizingRounds bounds the layouts of one pass. Each further round needs true
	// sizes to have brought other items into the window.
	maxSizingRounds = 32
	// maxSizedCells leaves room among the measured sizes for an offscreen header.
	maxSizedCells = ruler.MaxMeasurements - 1
	// maxLookAhead is the most items that one round sizes beyond each end of its cells.
	maxLookAhead = 512
)

// changeSizer comes before a viewport takes a config. Under another sizer each item may
// have another size, and the renderer may have to draw it otherwise.
func (v *Viewport) changeSizer(next Sizer) {
	if reflect.DeepEqual(next, v.config.Sizer) {
		return
	}
	v.geo.Items().OutdateSizes()
	v.recycler.BindAllAgain()
}

// awaitsSize returns the breadth of an item's slot, and whether the sizer has yet to be
// asked about it.
func (v *Viewport) awaitsSize(cell *layout.Cell) (breadth int32, awaits bool) {
	items := v.geo.Items()
	_, viewType, flags := items.Key(cell.Position)
	if !flags.Has(list.Estimated) || !v.config.Sizer.Sizes(viewType) {
		return 0, false
	}
	breadth = v.geo.Breadth(v.geo.RectIn(&cell.Box, viewType))
	return breadth, !items.SizedAt(cell.Position, breadth)
}

// headerCell returns the header that is pinned over some cells, with its room across.
// Its position is noPosition if there is none.
func (v *Viewport) headerCell(cells []layout.Cell) layout.Cell {
	g := &v.geo
	header := layout.Cell{Position: noPosition}
	if !g.HasHeaders() {
		return header
	}
	// This does not ask whether the header pins, as that depends on its size.
	position, ok := g.List().FindBack(cells[0].Position, list.Sticky)
	if g.StickyAtEnd() {
		position, ok = g.List().Find(cells[len(cells)-1].Position, list.Sticky)
	}
	if ok {
		header.Position, header.CrossEnd = position, g.Cross()
		if own := g.Items().At(position).Cross; own != 0 {
			header.CrossEnd = own
		}
	}
	return header
}

// anyAwaitsSize is awaitsSize for some cells and the header over them.
func (v *Viewport) anyAwaitsSize(cells []layout.Cell) bool {
	if len(cells) == 0 {
		return false
	}
	for i := range cells {
		if _, awaits := v.awaitsSize(&cells[i]); awaits {
			return true
		}
	}
	header := v.headerCell(cells)
	if header.Position == noPosition {
		return false
	}
	_, awaits := v.awaitsSize(&header)
	return awaits
}

// sizePath sizes the items along a way and a view beyond, so that a fling can choose where
// to land.
func (v *Viewport) sizePath(way int64) {
	if v.config.Sizer != nil {
		v.keepPath(v.geo.Top()+way+int64(cmp.Compare(way, 0))*v.geo.Span(), 0)
		v.moveTo(v.geo.Top())
	}
}

// sizeItems follows settle. It gives true sizes to the items of the window. Except in a jump
// or a reshaping, it goes on for half a view each way, so that the next few scrolls need no
// pass.
func (p *pass) sizeItems() {
	v, g := p.v, &p.v.geo
	if v.config.Sizer == nil {
		return
	}
	var cells []layout.Cell
	pivot, margin := noPosition, g.Span()/2
	if p.jumped() || p.reshaped {
		margin = 0
	}
	for round := range maxSizingRounds {
		extent := p.window.Grown(margin, margin)
		cells = g.Fill(cells[:0], extent, maxSizedCells)
		if g.Reflowed() {
			p.reflowed = true
			p.place.Rebase()
			p.settle()
			continue
		}
		if len(cells) == maxSizedCells {
			extent, cells = p.window.Extent, append(cells[:0], p.cells[:min(len(p.cells), maxSizedCells)]...)
		}
		if !v.anyAwaitsSize(cells) {
			return
		}
		if pivot == noPosition {
			pivot = p.choosePivot(cells)
		}
		s := sizing{v: v, cells: cells, extent: extent, header: v.headerCell(cells), lookAhead: min(1<<round/4, maxLookAhead)}
		s.sizeFrom(pivot)
		p.reflowed = true
		p.place.ArrangeAgain()
		p.settle()
	}
}

// jumped reports whether the new window lies apart from the old one.
func (p *pass) jumped() bool {
	old := p.v.window
	return old.Empty() || p.window.From >= old.To || p.window.To <= old.From
}

func (p *pass) choosePivot(cells []layout.Cell) int {
	v, jumped := p.v, p.jumped()
	if !jumped && !p.rearranged() && len(p.picture.items) == 0 {
		// A scroll has taken no picture, as it seldom rearranges anything.
		v.takePicture(&p.picture)
		v.geo.Preserve(p.seen())
	}
	return p.place.PivotForSizing(cells, jumped)
}

// A sizing is one round of asking the sizer.
type sizing struct {
	v *Viewport
	// cells covers extent, by the sizes so far.
	cells  []layout.Cell
	extent geometry.Extent
	header layout.Cell
	// lookAhead is how many more items to size where the cells turn out too short.
	lookAhead int
}

// sizeFrom works outward from a position, in both directions.
func (s *sizing) sizeFrom(pivot int) {
	if s.header.Position != noPosition {
		s.size(&s.header)
	}
	split := sort.Search(len(s.cells), func(i int) bool { return s.cells[i].Position >= pivot })
	s.sizeOutward(split, 1)
	s.sizeOutward(split-1, -1)
}

// sizeOutward sizes the cells from an index to one end. It stops where their growth has
// pushed the rest out of the extent, so that a low estimate wastes no work.
func (s *sizing) sizeOutward(i, step int) {
	var pushed int64
	var last layout.Cell
	for ; i >= 0 && i < len(s.cells); i += step {
		last = s.cells[i]
		if step > 0 && last.Start+pushed >= s.extent.To || step < 0 && last.End-pushed <= s.extent.From {
			return
		}
		// With lanes, an item pushes only its own.
		pushed += int64(s.size(&last)) * int64(last.CrossEnd-last.CrossStart) / int64(max(s.v.geo.Cross(), 1))
	}
	for n := 0; pushed < 0 && n < min(s.lookAhead, (maxSizedCells-len(s.cells))/2); n++ {
		last.Position += step
		if last.Position < 0 || last.Position >= s.v.geo.Count() {
			return
		}
		// A size that an item has may be a measured one, at a breadth of its own.
		if s.v.geo.Items().Unmeasured(last.Position) {
			s.size(&last)
		}
	}
}

// size returns how much a cell's item grew.
func (s *sizing) size(cell *layout.Cell) int32 {
	breadth, awaits := s.v.awaitsSize(cell)
	if !awaits {
		return 0
	}
	items := s.v.geo.Items()
	item := items.Item(cell.Position)
	size := s.v.config.Sizer.Size(item.ViewType, item.Content, breadth)
	middle := (s.cells[0].Position + s.cells[len(s.cells)-1].Position) / 2
	return items.SetComputed(cell.Position, size, breadth, middle, s.header.Position)
}
