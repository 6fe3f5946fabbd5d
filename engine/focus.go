package engine

import (
	"cmp"
	"time"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/list"
)

// focus is a screen's one focused item.
type focus struct {
	// viewport is nil when nothing has the focus.
	viewport *Viewport
	// local is nil unless the renderer moves the focus by itself.
	local *localFocus

	sent        Focus
	sentContext FocusContext

	id     list.ID
	column column
	origin focusOrigin
}

// viewportFocus is a viewport's part in the focus.
type viewportFocus struct {
	// last is the item that gets the focus when it next enters the viewport.
	last, sentLast list.ID
	// holding is the item that the focus last scrolled to, which holds the view.
	holding list.ID
	// seen is how the focused item showed when the viewport last had a size.
	seen visibility
	// arriving says that the renderer is scrolling to where last rests, and has not
	// reported that it is there.
	arriving bool
	// before and after are placed around the view for a renderer's own moves.
	before, after int64
	// rests marks the rests that were worked out for the present layout. It is 0 if
	// no item can take the focus.
	rests uint64
}

// A FocusRequest moves the focus to an item or in a direction, and says how a
// renderer with [ScreenConfig.LocalFocus] is moving it.
type FocusRequest struct {
	// Item is the zero Ref for a move in Direction.
	Item      list.Ref
	Direction Direction
	// Local says that the renderer has already given Item the focus, by a key in
	// Direction or by none, and scrolls to it by itself. If Item can no longer take
	// the focus, it moves in Direction instead.
	Local bool
	// Repeat says that the key is held. Such a move never scrolls the focus out of view.
	Repeat bool
	// Interval is the time since the last move in Direction, or 0 after a pause.
	// With RoundTrip, it says how far ahead of the focus to place.
	Interval, RoundTrip time.Duration
}

// Focus gives an item the focus and scrolls it into view. If the item holds a
// nested viewport with focusable items, one of those takes it.
func (v *Viewport) Focus(item list.Ref) error {
	defer v.screen.endCall()
	position, err := v.findFocusable(item)
	if err == nil && !v.closed {
		v.enter(position, 0)
		v.screen.placeAroundFocus()
	}
	return err
}

// SetFocus is [Viewport.Focus] or [Viewport.MoveFocus], or else takes a move that
// the renderer has made.
func (v *Viewport) SetFocus(r FocusRequest) error {
	defer v.screen.endCall()
	position, err := v.findFocusable(r.Item)
	moves := r.Item == list.Ref{} && !r.Local
	switch {
	case r.Direction > Down || moves && r.Direction == 0:
		return refuse(Invalid, "direction", "name a direction")
	case v.closed:
		return nil
	case err == nil && r.Local:
		v.take(position, r.Direction)
	case err == nil:
		v.enter(position, 0)
	case !r.Local && !moves:
		return err
	case r.Direction != 0:
		v.moveFocus(r.Direction, r.Repeat)
	}
	v.screen.focus.local.pressed(&r, v.screen.now)
	v.screen.placeAroundFocus()
	return nil
}

// ClearFocus leaves nothing focused.
func (s *Screen) ClearFocus() {
	defer s.endCall()
	s.setFocus(nil, 0)
	s.placeAroundFocus()
}

// FocusedItem returns the viewport's item that has the focus or holds a nested
// viewport that does, or 0.
func (v *Viewport) FocusedItem() list.ID {
	id := v.screen.focus.id
	for at := v.screen.focus.viewport; at != nil; at, id = at.nesting.parent, at.nesting.host.Item {
		if at == v {
			return id
		}
	}
	return 0
}

func (v *Viewport) findFocusable(item list.Ref) (int, error) {
	if v.closed {
		return 0, nil
	}
	position, err := find(geometry.OrEmpty(v.geo.List()), item, "")
	if err == nil && !v.takesFocus(position) {
		err = refuse(WrongState, "item", "the item at position %d is not focusable", position)
	}
	return position, err
}

// setFocus is the one place where the focus changes hands. It scrolls nothing.
func (s *Screen) setFocus(v *Viewport, id list.ID) {
	f, old := &s.focus, s.focus.viewport
	f.viewport, f.id, f.column, f.origin = v, id, column{}, focusOrigin{}
	if v != nil {
		f.origin.previous = v.neighbours(id).Previous
	}
	for at := v; at != nil; at = at.nesting.parent {
		at.rememberFocus(at.FocusedItem())
	}
	for _, from := range [...]*Viewport{old, v} {
		for at := from; at != nil; at = at.nesting.parent {
			at.recycler.SetFocused(at.FocusedItem())
		}
	}
	for ; old != nil; old = old.nesting.parent {
		old.recycler.DropUnfocused()
		old.releaseView()
	}
	f.local.moved()
}

// focusOn gives an item the focus, coming in a direction or none. A move along the
// list keeps its column.
func (v *Viewport) focusOn(position int, direction Direction) {
	s := v.screen
	kept, along := s.focusColumn(), s.focus.viewport == v && v.isAlong(direction)
	s.setFocus(v, v.geo.Items().Item(position).ID)
	if along {
		s.focus.column = column{at: kept, set: true}
	}
}

// enter moves the focus to an item that takes it, and scrolls it into view.
func (v *Viewport) enter(position int, direction Direction) {
	from, hadFocus := v.screen.focusOnScreen()
	for {
		// The item is focused before the scroll, which then cannot recycle its slot.
		v.focusOn(position, direction)
		v.reveal(position, v.config.Animations.enabled())
		child := v.focusableChild(v.screen.focus.id)
		if child == nil {
			return
		}
		v, position = child, child.entry(from, hadFocus, direction)
	}
}

// take is enter for an item that the renderer scrolls to by itself.
func (v *Viewport) take(position int, direction Direction) {
	from, hadFocus := v.screen.focusOnScreen()
	v.focusOn(position, direction)
	for child := v.focusableChild(v.screen.focus.id); child != nil; child = child.focusableChild(v.screen.focus.id) {
		child.focusOn(child.entry(from, hadFocus, direction), direction)
	}
	for at := v.screen.focus.viewport; at != nil && direction != 0; at = at.nesting.parent {
		at.focus.arriving = at.nesting.parent != nil
		at.checkArrival()
	}
}

func (v *Viewport) takesFocus(position int) bool {
	id, _, flags := v.geo.Items().Key(position)
	return flags.Has(list.Focusable) || v.focusableChild(id) != nil
}

func (v *Viewport) focusableChild(id list.ID) *Viewport {
	for _, child := range v.nesting.children {
		if child.nesting.host.Item == id && child.hasFocusable() {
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
	if v.geo.Count() == 0 {
		return 0, false
	}
	view := v.geo.View()
	for _, sl := range v.recycler.Placed() {
		if view.Overlaps(&sl.Box) && v.takesFocus(sl.Position()) {
			return sl.Position(), true
		}
	}
	return v.geo.List().Find(0, list.Focusable)
}

// inWindow reports whether an item is placed in its own box.
func (v *Viewport) inWindow(position int) bool {
	return v.recycler.PlacedAt(position) != nil && position != v.recycler.OffscreenHeader()
}

// focusedPosition returns where FocusedItem is in the list.
func (v *Viewport) focusedPosition() (int, bool) { return v.positionOf(v.FocusedItem()) }

// positionOf returns where an item is in the list that is laid out. The ID may be 0.
func (v *Viewport) positionOf(id list.ID) (int, bool) {
	if id != 0 && v.geo.Count() > 0 {
		return v.geo.List().Position(id)
	}
	return 0, false
}

func (s *Screen) focusOnScreen() (geometry.Rect, bool) {
	if v := s.focus.viewport; v != nil {
		if sl := v.recycler.Showing(s.focus.id); sl != nil {
			return v.onScreen(sl.Place.Rect), true
		}
	}
	return geometry.Rect{}, false
}

// currentFocus is the focus as a frame describes it.
func (s *Screen) currentFocus() Focus {
	v := s.focus.viewport
	if v == nil {
		return Focus{}
	}
	f := Focus{Viewport: v.id, ID: s.focus.id}
	if sl := v.recycler.SlotOf(f.ID); sl != nil {
		f.Slot = Slot(sl.Number())
	}
	return f
}

// neighbours returns the items on either side of one.
func (v *Viewport) neighbours(id list.ID) (c FocusContext) {
	l := geometry.OrEmpty(v.geo.List())
	position, ok := l.Position(id)
	if ok && position > 0 {
		c.Previous = l.At(position - 1).ID
	}
	if ok && position+1 < l.Len() {
		c.Next = l.At(position + 1).ID
	}
	return c
}

func (s *Screen) writeFocus(f *Frame) {
	f.Focus = s.currentFocus()
	if v := s.focus.viewport; v != nil {
		f.FocusContext = v.neighbours(s.focus.id)
		f.FocusContext.Column = int32(s.focusColumn())
	}
	f.HasFocus = f.Focus != s.focus.sent || f.FocusContext != s.focus.sentContext
	s.focus.sent, s.focus.sentContext = f.Focus, f.FocusContext
}

// A column is the line across a viewport that moves along its list keep to, so that
// the focus comes out of a wide item where it went in.
type column struct {
	// at is in pixels from the viewport's edge. Until set, it is the item's middle.
	at  int64
	set bool
	// item is where the focused item was, across the viewport, when last seen.
	item geometry.Extent
}

// focusColumn returns the column, having moved it with the focused item if that has
// changed its lane or its width.
func (s *Screen) focusColumn() int64 {
	c, v := &s.focus.column, s.focus.viewport
	if v == nil {
		return 0
	}
	sl := v.recycler.Showing(s.focus.id)
	if sl == nil {
		return c.at
	}
	was, now := c.item, extentOf(sl.Place.Rect, !v.geo.Horizontal())
	switch {
	case now.Empty():
		return c.at
	case c.set && cmp.Or(was, now) == now:
	case c.set && was.From <= c.at && c.at < was.To:
		c.at = now.From + (c.at-was.From)*(now.To-now.From)/(was.To-was.From)
	default:
		c.at = middle(now)
	}
	c.set, c.item = true, now
	return c.at
}
