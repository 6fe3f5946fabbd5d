package client

import (
	"time"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// A Rect is a rectangle in pixels.
type Rect struct {
	X, Y          int64
	Width, Height int32
}

// A Slot is one of the client's views, and the item that it shows. Rectangles
// are measured from its viewport's top left corner.
type Slot struct {
	// Number identifies the slot within its session.
	Number   uint32
	ViewType uint32

	ID      int64
	Content []byte
	// Payloads is set only in a call of [Renderer.Bind] for a slot that already
	// shows this item: the payloads of the changes since, oldest first.
	Payloads    [][]byte
	Placeholder bool
	// Unmeasured asks for the item's true size. See [Viewport.Measure].
	Unmeasured bool

	// Viewport is the [Viewport.Number] of where the slot is placed.
	Viewport uint32
	Position int64
	// Rect and Opacity say how to draw the slot now. Rest is where it will be
	// when its animation has ended.
	Rect, Rest Rect
	Opacity    float32
	// Z is the draw order, lowest first.
	Z int32
	// Divider is a line to draw under all slots, relative to Rect's corner.
	Divider Rect
	// Leaving means that the slot only finishes an animation and stands for no item.
	Leaving bool
	Focused bool
}

// slot is what the frames have said about one slot.
type slot struct {
	number, viewType uint32
	bind             *pb.Bind
	// place is nil off screen. Shifts change position, which overrides place's.
	place    *pb.Place
	position int64
	// viewport is where the slot was last placed, and stands whether it stood
	// for its present item there.
	viewport uint32
	stands   bool
	// bound and patched are the mirror's bind counts at the slot's last full
	// bind, and at its last bind of either kind.
	bound, patched uint64
	payloads       [][]byte
	measured       *pb.Measurement
	animation      *animation
}

func (s *slot) placedIn(viewport uint32) bool { return s.place != nil && s.viewport == viewport }

// itemIn reports whether the slot shows an item in the viewport.
func (s *slot) itemIn(viewport uint32) bool { return s.placedIn(viewport) && !s.place.GetLeaving() }

// rect is in content space.
func (s *slot) rect() Rect { return rectOf(s.place) }

// rectOf converts a pb.Rect or a pb.Place.
func rectOf(r interface {
	GetX() int64
	GetY() int64
	GetWidth() int32
	GetHeight() int32
},
) Rect {
	return Rect{r.GetX(), r.GetY(), r.GetWidth(), r.GetHeight()}
}

// look returns how the slot is to be drawn, in content space.
func (s *slot) look(now time.Time) look {
	switch {
	case s.animation != nil:
		return s.animation.at(now)
	case s.place.GetLeaving():
		return look{s.rect(), 0}
	}
	return look{s.rect(), 1}
}

// pinned returns how far a sticky slot is displaced at an offset.
func (s *slot) pinned(offset int64) int64 {
	sticky := s.place.GetSticky()
	travel := sticky.GetTravel()
	return clamp(offset-sticky.GetFromOffset(), min(0, travel), max(0, travel))
}

func clamp(n, lo, hi int64) int64 { return max(lo, min(n, hi)) }

// An axis is the direction in which a viewport scrolls.
type axis struct{ horizontal bool }

func (a axis) start(r Rect) int64 {
	if a.horizontal {
		return r.X
	}
	return r.Y
}

func (a axis) length(r Rect) int64 {
	if a.horizontal {
		return int64(r.Width)
	}
	return int64(r.Height)
}

func (a axis) across(r Rect) int32 {
	if a.horizontal {
		return r.Height
	}
	return r.Width
}

func (a axis) moved(r Rect, by int64) Rect {
	if a.horizontal {
		r.X += by
	} else {
		r.Y += by
	}
	return r
}
