package engine

import (
	"cmp"

	"github.com/recyclerd/recyclerd/engine/list"
)

// focus is a screen's one focused item.
type focus struct {
	// viewport is nil when nothing has the focus.
	viewport *Viewport
	id       list.ID
	told     Focus
}

// Focus gives an item the focus and scrolls it into view. If the item holds a
// nested viewport with focusable items, one of those takes it.
func (v *Viewport) Focus(item list.Ref) error {
	position, err := find(cmp.Or(v.list, noList), item, "")
	switch {
	case v.closed:
		return nil
	case err != nil:
		return err
	case !v.takesFocus(position):
		return refuse(WrongState, "item", "the item at position %d is not focusable", position)
	}
	v.enter(position, 0)
	v.screen.trimPool()
	return nil
}

// ClearFocus leaves nothing focused.
func (s *Screen) ClearFocus() {
	s.setFocus(nil, 0)
	s.trimPool()
}

func (s *Screen) setFocus(v *Viewport, id list.ID) {
	old := s.focus.viewport
	s.focus.viewport, s.focus.id = v, id
	if v != nil {
		v.lastFocus = id
	}
	for ; old != nil; old = old.parent {
		old.dropUnwanted()
	}
}

// focusedItem returns the viewport's item that has the focus or holds a nested
// viewport that does, or 0.
func (v *Viewport) focusedItem() list.ID {
	id := v.screen.focus.id
	for at := v.screen.focus.viewport; at != nil; at, id = at.parent, at.host.Item {
		if at == v {
			return id
		}
	}
	return 0
}

func (v *Viewport) takesFocus(position int) bool {
	item := v.items.Item(position)
	return item.Flags.Has(list.Focusable) || v.focusableChild(item.ID) != nil
}

func (v *Viewport) focusableChild(id list.ID) *Viewport {
	for _, child := range v.children {
		if child.host.Item == id && child.hasFocusable() {
			return child
		}
	}
	return nil
}

func (v *Viewport) hasFocusable() bool {
	_, ok := v.firstFocusable()
	return ok
}

// firstFocusable prefers an item in view.
func (v *Viewport) firstFocusable() (int, bool) {
	if v.count == 0 {
		return 0, false
	}
	view := v.view()
	for _, sl := range v.placed {
		if view.holds(&sl.box) && v.takesFocus(sl.position) {
			return sl.position, true
		}
	}
	return v.list.Find(0, list.Focusable)
}

// enter moves the focus to an item that takes it, coming in a direction or none.
func (v *Viewport) enter(position int, direction Direction) {
	from, hadFocus := v.screen.focusOnScreen()
	for {
		id := v.items.Item(position).ID
		// The item is focused before the scroll, which then cannot recycle its slot.
		v.screen.setFocus(v, id)
		v.reveal(position, v.config.Animations.enabled())
		child := v.focusableChild(id)
		if child == nil {
			return
		}
		v, position = child, child.entry(from, hadFocus, direction)
	}
}

// reveal scrolls the least that shows an item, and the items that it is nested in.
func (v *Viewport) reveal(position int, smooth bool) {
	if parent := v.parent; parent != nil && parent.list != nil {
		if host, ok := parent.list.Position(v.host.Item); ok {
			parent.reveal(host, smooth)
		}
	}
	t := target{active: true, align: AlignNearest, id: v.items.Item(position).ID, position: position}
	if probe := t; v.placedAt(position) == nil || position == v.header || v.inBounds(v.aligned(&probe, v.top)) != v.top {
		v.seek(t, smooth)
	}
}

// inheritFocus takes the focus from the item that the viewport is nested in, which
// held it only because there was nothing inside to take it.
func (v *Viewport) inheritFocus() {
	f := &v.screen.focus
	if v.parent != nil && f.viewport == v.parent && f.id == v.host.Item && v.hasFocusable() {
		v.screen.setFocus(v, v.items.Item(v.entry(Rect{}, false, 0)).ID)
	}
}

// recoverFocus finds the focus a new item, at or near the position of the last.
func (v *Viewport) recoverFocus(position int, reveal bool) {
	ok := false
	if v.count > 0 {
		position = min(position, v.count-1)
		if ok = v.takesFocus(position); !ok {
			position, ok = v.focusableNear(position)
		}
	}
	switch {
	case !ok:
		v.yieldFocus()
	case reveal || !v.items.Item(position).Flags.Has(list.Focusable):
		v.enter(position, 0)
	default:
		v.screen.setFocus(v, v.items.Item(position).ID)
	}
}

func (v *Viewport) focusableNear(position int) (int, bool) {
	if after, ok := v.list.Find(position, list.Focusable); ok {
		return after, true
	}
	return v.list.FindBack(position, list.Focusable)
}

// yieldFocus hands the focus to the nearest focusable item that the viewport is
// nested in, or to nothing.
func (v *Viewport) yieldFocus() {
	for ; v.parent != nil; v = v.parent {
		l := cmp.Or(v.parent.list, noList)
		if host, ok := l.Position(v.host.Item); ok && l.At(host).Flags.Has(list.Focusable) {
			v.screen.setFocus(v.parent, v.host.Item)
			return
		}
	}
	v.screen.setFocus(nil, 0)
}

func (s *Screen) focusOnScreen() (Rect, bool) {
	if v := s.focus.viewport; v != nil {
		if sl := v.showing(s.focus.id); sl != nil {
			return v.onScreen(sl.place.Rect), true
		}
	}
	return Rect{}, false
}

// currentFocus is the focus as a frame describes it.
func (s *Screen) currentFocus() Focus {
	v := s.focus.viewport
	if v == nil {
		return Focus{}
	}
	f := Focus{Viewport: v.id, ID: s.focus.id}
	for _, slots := range [...][]*slot{v.placed, v.kept, v.hidden, v.cached} {
		for _, sl := range slots {
			if sl.id == f.ID && !sl.retired && (sl.home == HomePlaced || sl.told.id == f.ID) {
				f.Slot = sl.number
				return f
			}
		}
	}
	return f
}
