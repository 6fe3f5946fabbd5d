package engine

import (
	"iter"
	"slices"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/place"
	"github.com/recyclerd/recyclerd/engine/list"
)

// Parent is the item that holds a nested viewport. While that item is not placed,
// the nested viewport gives up its slots and keeps its place. If it is closed,
// the next one opened at the same spot of the same item starts at that place.
type Parent struct {
	Viewport *Viewport
	Item     list.ID
	// X and Y are the nested viewport's top left corner within the item.
	X, Y int32
	// Automatic says that such viewports are opened as soon as their items are placed,
	// with no round trip, so that less has to be placed ahead of the focus.
	Automatic bool
}

// nesting is a viewport's part in a tree of viewports.
type nesting struct {
	parent   *Viewport
	children []*Viewport
	host     Parent
	// remembered is the children that were closed, oldest first.
	remembered []closedChild
}

type closedChild struct {
	host      Parent
	place     place.Saved
	lastFocus list.ID
}

// A Row is a placed item, as one who opens viewports in it needs to know it.
type Row struct {
	ID            list.ID
	ViewType      int
	Content       string
	Width, Height int32
	// Distance is how many pixels it is from the view, or 0.
	Distance int64
}

// Rows returns the placed items, in order. Change no viewport while reading them.
func (v *Viewport) Rows() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		view := v.geo.View()
		for _, sl := range v.recycler.Placed() {
			_, _, content := v.geo.Items().Binding(sl.Position())
			row := Row{ID: sl.ID(), ViewType: sl.ViewType(), Content: content, Width: sl.Place.Rect.Width, Height: sl.Place.Rect.Height}
			if !sl.Flags().Has(list.Sticky) {
				row.Distance = max(sl.Box.Start-view.To+1, view.From-sl.Box.End+1, 0)
			}
			if !yield(row) {
				return
			}
		}
	}
}

// MaxRemembered is how many closed nested viewports a parent keeps the place of.
const MaxRemembered = 1024

func (s *Screen) checkParent(p *Parent) error {
	switch {
	case p == nil:
		return nil
	case p.Viewport == nil || p.Viewport.closed || p.Viewport.screen != s:
		return refuse(WrongState, "parent.viewport", "the parent is not open on this screen")
	case p.Item == 0:
		return refuse(Invalid, "parent.item_id", "name the item that holds the viewport")
	case abs(int64(p.X)) > list.MaxSize || abs(int64(p.Y)) > list.MaxSize:
		return refuse(LimitExceeded, "parent", "x and y must be within %d of the item's corner", list.MaxSize)
	}
	depth := 1
	for v := p.Viewport; v != nil; v = v.nesting.parent {
		depth++
	}
	if depth > s.maxNesting {
		return refuse(LimitExceeded, "parent", "the viewport would be at depth %d; the limit is %d", depth, s.maxNesting)
	}
	return nil
}

// nest takes a new viewport into the tree, and attaches it if it should show. The
// parent's item need not exist: an edit may be on its way, in either direction.
func (v *Viewport) nest(p *Parent) {
	if p == nil {
		v.attach()
		return
	}
	v.nesting.parent, v.nesting.host, v.focus.last = p.Viewport, *p, p.Viewport.closedChildAt(*p).lastFocus
	v.nesting.parent.nesting.children = append(v.nesting.parent.nesting.children, v)
	v.nesting.parent.syncChildren()
	v.inheritFocus()
}

func (v *Viewport) unnest() {
	parent := v.nesting.parent
	if parent != nil {
		parent.nesting.children = without(parent.nesting.children, v)
		if v.screen.focus.local != nil {
			parent.noteLayout() // The row may no longer take the focus.
		}
		parent.nesting.remembered = slices.DeleteFunc(parent.nesting.remembered, func(m closedChild) bool { return m.host == v.nesting.host })
		if len(parent.nesting.remembered) == MaxRemembered {
			parent.nesting.remembered = slices.Delete(parent.nesting.remembered, 0, 1)
		}
		parent.nesting.remembered = append(parent.nesting.remembered, closedChild{v.nesting.host, v.place.Save(), v.focus.last})
	}
	if v.screen.focus.origin.awaited == v {
		v.screen.focus.origin = focusOrigin{}
	}
	if v.screen.focus.viewport == v {
		v.yieldFocus()
	}
}

func (v *Viewport) closedChildAt(host Parent) closedChild {
	if i := slices.IndexFunc(v.nesting.remembered, func(m closedChild) bool { return m.host == host }); i >= 0 {
		return v.nesting.remembered[i]
	}
	return closedChild{}
}

// syncChildren detaches children before it attaches others, so that the slots of
// a row that left serve the row that entered.
func (v *Viewport) syncChildren() {
	for _, child := range v.nesting.children {
		if child.recycler.Attached() && v.recycler.Showing(child.nesting.host.Item) == nil {
			child.detach()
		}
	}
	for _, child := range v.nesting.children {
		if !child.recycler.Attached() && v.recycler.Showing(child.nesting.host.Item) != nil {
			child.attach()
		}
	}
}

// detach gives up the viewport's slots. It keeps its geometry.
func (v *Viewport) detach() {
	v.dropPath()
	v.recycler.Detach()
	v.clearWindow()
	v.touch()
	v.syncChildren()
}

func (v *Viewport) attach() {
	v.recycler.Attach()
	v.moveTo(v.geo.Top())
}

// forgetNested is for a viewport that starts afresh with another list.
func (v *Viewport) forgetNested() { v.focus.last, v.nesting.remembered = 0, nil }

// passUp offers unused scroll to each ancestor in turn.
func (v *Viewport) passUp(vertical, horizontal int64) {
	for a := v.nesting.parent; a != nil; a = a.nesting.parent {
		if left, _ := geometry.Orient(a.geo.Horizontal(), &vertical, &horizontal); *left != 0 {
			*left -= a.scrollBy(*left)
		}
	}
}

// onScreen converts a rectangle in content space to the outermost viewport's
// pixels.
func (v *Viewport) onScreen(r geometry.Rect) geometry.Rect {
	r = v.geo.Shifted(r, -v.geo.Offset())
	if v.nesting.parent == nil {
		return r
	}
	if host := v.nesting.parent.recycler.Showing(v.nesting.host.Item); host != nil {
		r.X += host.Place.Rect.X + int64(v.nesting.host.X)
		r.Y += host.Place.Rect.Y + int64(v.nesting.host.Y)
		return v.nesting.parent.onScreen(r)
	}
	return r
}
