package engine

import (
	"slices"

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
}

// nesting is a viewport's part in a tree of viewports.
type nesting struct {
	parent   *Viewport
	host     Parent
	children []*Viewport
	// remembered is the children that were closed, oldest first.
	remembered []memory
	// lastFocus is the item that gets the focus when it next enters the viewport.
	lastFocus list.ID
	// dormant says that the viewport keeps its geometry but places nothing.
	dormant bool
}

type memory struct {
	host      Parent
	place     place
	lastFocus list.ID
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
	for v := p.Viewport; v != nil; v = v.parent {
		depth++
	}
	if depth > s.config.MaxNesting {
		return refuse(LimitExceeded, "parent", "the viewport would be at depth %d; the limit is %d", depth, s.config.MaxNesting)
	}
	return nil
}

// nest takes a new viewport into the tree, and wakes it if it should show. The
// parent's item need not exist: an edit may be on its way, in either direction.
func (v *Viewport) nest(p *Parent) {
	if p == nil {
		v.wake()
		return
	}
	v.parent, v.host, v.lastFocus = p.Viewport, *p, p.Viewport.recall(*p).lastFocus
	v.parent.children = append(v.parent.children, v)
	v.parent.syncChildren()
	v.inheritFocus()
}

func (v *Viewport) unnest() {
	parent := v.parent
	if parent != nil {
		parent.children = without(parent.children, v)
		parent.remembered = slices.DeleteFunc(parent.remembered, func(m memory) bool { return m.host == v.host })
		if len(parent.remembered) == MaxRemembered {
			parent.remembered = slices.Delete(parent.remembered, 0, 1)
		}
		parent.remembered = append(parent.remembered, memory{v.host, v.place(), v.lastFocus})
	}
	if v.screen.focus.viewport == v {
		v.yieldFocus()
	}
}

func (v *Viewport) recall(host Parent) memory {
	if i := slices.IndexFunc(v.remembered, func(m memory) bool { return m.host == host }); i >= 0 {
		return v.remembered[i]
	}
	return memory{}
}

// syncChildren puts children to sleep before it wakes others, so that the slots of
// a row that left serve the row that entered.
func (v *Viewport) syncChildren() {
	for _, child := range v.children {
		if !child.dormant && v.showing(child.host.Item) == nil {
			child.sleep()
		}
	}
	for _, child := range v.children {
		if child.dormant && v.showing(child.host.Item) != nil {
			child.wake()
		}
	}
}

func (v *Viewport) sleep() {
	v.dormant = true
	v.dropTrail()
	v.vacate(v.release)
	v.touch()
	v.syncChildren()
}

func (v *Viewport) wake() {
	v.dormant = false
	v.moveTo(v.top)
}

// showing returns the placed slot of an item, or nil.
func (v *Viewport) showing(id list.ID) *slot {
	for _, sl := range v.placed {
		if sl.id == id {
			return sl
		}
	}
	return nil
}

// passUp offers unused scroll to each ancestor in turn.
func (v *Viewport) passUp(vertical, horizontal int64) {
	for a := v.parent; a != nil; a = a.parent {
		if left, _ := orient(a.axis.horizontal, &vertical, &horizontal); *left != 0 {
			*left -= a.scrollBy(*left)
		}
	}
}

// onScreen converts a rectangle in content space to the outermost viewport's
// pixels.
func (v *Viewport) onScreen(r Rect) Rect {
	r = v.axis.shifted(r, -v.offset())
	if v.parent == nil {
		return r
	}
	if host := v.parent.showing(v.host.Item); host != nil {
		r.X += host.place.Rect.X + int64(v.host.X)
		r.Y += host.place.Rect.Y + int64(v.host.Y)
		return v.parent.onScreen(r)
	}
	return r
}
