package client

import (
	"cmp"
	"slices"
)

// A View is a viewport as the user should see it at one moment.
type View struct {
	// Slots are those that are placed, in view or near it, in draw order and
	// then by position.
	Slots         []Slot
	Width, Height int32
	// Offset lies between MinOffset and MaxOffset. Their origin is arbitrary.
	Offset, MinOffset, MaxOffset int64
	ItemCount                    int64
	ListVersion                  uint64
	// Blank is how many pixels of the view have been scrolled beyond what the
	// server has placed so far.
	Blank int64
	// Moving means that an animation, a fling or a smooth scroll is playing.
	Moving bool
	// Truncated means that the view holds more items than the slot limit allows.
	Truncated bool
	// ListGone means that the shared list was deleted, or that a private one
	// was lost with its session. Give the viewport a list with [Viewport.Replace].
	ListGone bool
	Closed   bool
}

func (c *core) view(v *viewport) View {
	if v.closed || v.layout == nil {
		return View{Closed: v.closed}
	}
	l := v.layout
	view := View{
		Width: l.width, Height: l.height,
		Offset: v.offset, MinOffset: l.minOffset, MaxOffset: l.maxOffset,
		ItemCount: l.itemCount, ListVersion: l.listVersion,
		Blank: min(v.blank(), v.extent()), Moving: v.glide != nil,
		Truncated: l.truncated, ListGone: v.listGone,
	}
	placed := c.mirror.sorted(func(s *slot) bool { return s.placedIn(v.number) })
	view.Slots = make([]Slot, len(placed))
	for i, s := range placed {
		view.Slots[i] = c.describe(s, v)
		view.Moving = view.Moving || s.animation.playing(c.now)
	}
	slices.SortStableFunc(view.Slots, func(a, b Slot) int { return cmp.Compare(a.Z, b.Z) })
	return view
}

// describe returns a slot as it looks now. v is nil if it is off screen.
func (c *core) describe(s *slot, v *viewport) Slot {
	out := Slot{
		Number: s.number, ViewType: s.viewType,
		ID: s.bind.GetId(), Content: s.bind.GetContent(), Placeholder: s.bind.GetPlaceholder(),
		Focused: c.mirror.focus.GetSlot() == s.number,
	}
	if v == nil {
		return out
	}
	along, seen, toScreen := v.axis, s.look(c.now), s.pinned(v.offset)-v.offset
	out.Viewport, out.Position, out.Leaving = v.number, s.position, s.place.GetLeaving()
	out.Rect, out.Rest, out.Opacity = along.moved(seen.rect, toScreen), along.moved(s.rect(), toScreen), seen.opacity
	out.Z, out.Divider = s.place.GetZ(), rectOf(s.place.GetDivider())
	out.Unmeasured = s.bind.GetEstimated() && !out.Leaving &&
		(s.measured == nil || s.measured.GetCrossSize() != along.across(out.Rest))
	return out
}
