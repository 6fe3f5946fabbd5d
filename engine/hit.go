package engine

import (
	"slices"
	"time"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/recycler"
	"github.com/recyclerd/recyclerd/engine/list"
)

// A Point is where the user clicked, and what they were looking at.
type Point struct {
	// X and Y are in pixels from the viewport's top left corner.
	X, Y int32
	// Offset, if HasOffset, is the renderer's at the time.
	Offset    int64
	HasOffset bool
	// Revision is the last that the renderer had drawn. Zero means the latest.
	Revision uint32
}

// A Hit is the innermost item at a point.
type Hit struct {
	Viewport ViewportID
	// ID is 0 if there was none.
	ID list.ID
	// Position is where that item is now, or -1.
	Position int
	// Stale says that the revision is too old to answer for.
	Stale bool
}

// A revision is answered for until this many have followed it, or until at
// least this long after it was replaced.
const (
	maxRevisions   = 16
	maxRevisionAge = 2 * time.Second
)

// hitHistory is what the user saw at recent revisions.
type hitHistory struct {
	revision uint32
	// past is oldest first, and ends with the revision before the current one.
	past []pastRevision
}

type pastRevision struct {
	until time.Time
	items []shownItem
}

type shownItem struct {
	id     list.ID
	rect   geometry.Rect
	sticky geometry.Sticky
}

// shownItems returns what is placed, in the memory of a slice.
func (v *Viewport) shownItems(items []shownItem) []shownItem {
	placed := v.recycler.Placed()
	items = slices.Grow(items[:0], len(placed))[:len(placed)]
	for i, sl := range placed {
		shown := &items[i]
		shown.id, shown.rect, shown.sticky = sl.ID(), sl.Place.Rect, sl.Place.Sticky
	}
	return items
}

// recordRevision starts a revision if the pass changed what is where. Passes that
// share a frame share a revision.
func (p *pass) recordRevision() {
	v := p.v
	if !showsSame(p.shown, v.recycler.Placed()) && v.noteReflow(p.anchorSlot) {
		v.hits.record(p.shown, v.screen.now)
		v.screen.hitExpiry.note(len(p.shown), v.screen.now)
	}
}

func showsSame(shown []shownItem, placed []*recycler.Slot) bool {
	if len(shown) != len(placed) {
		return false
	}
	for i, sl := range placed {
		if was := &shown[i]; was.id != sl.ID() || was.rect != sl.Place.Rect {
			return false
		}
	}
	return true
}

// restart forgets the past and makes the current revision 1.
func (h *hitHistory) restart() { *h = hitHistory{revision: 1} }

func (h *hitHistory) record(items []shownItem, now time.Time) {
	var space []shownItem
	for len(h.past) > 0 && (len(h.past) == maxRevisions || now.Sub(h.past[0].until) > maxRevisionAge) {
		space = h.past[0].items[:0]
		h.past = slices.Delete(h.past, 0, 1)
	}
	if cap(space) > 4*len(items) {
		space = nil
	}
	h.past = append(h.past, pastRevision{now, append(space, items...)})
	h.revision++
}

// hitExpiry is when a screen next forgets old revisions.
type hitExpiry struct {
	at time.Time // zero if there are none
	// large says that they are worth waking an idle screen for.
	large bool
}

// largeRevision is in items.
const largeRevision = 64

func (e *hitExpiry) note(items int, now time.Time) {
	if e.at.IsZero() {
		e.at = now.Add(maxRevisionAge + 1)
	}
	e.large = e.large || items > largeRevision
}

func (s *Screen) expireRevisions() {
	if at := s.hitExpiry.at; at.IsZero() || s.now.Before(at) {
		return
	}
	s.hitExpiry = hitExpiry{}
	for _, v := range s.viewports {
		h := &v.hits
		h.past = slices.DeleteFunc(h.past, func(r pastRevision) bool { return s.now.Sub(r.until) > maxRevisionAge })
		for _, r := range h.past {
			s.hitExpiry.note(len(r.items), s.now)
		}
	}
}

// HitTest says which item the user saw at a point, even if edits have since moved
// or removed it.
func (v *Viewport) HitTest(at Point) Hit {
	hit := Hit{Viewport: v.id, Position: noPosition}
	items, ok := v.shownAt(at.Revision)
	hit.Stale = !ok
	if hit.Stale || !v.drawsAt(at) {
		return hit
	}
	offset := v.geo.Offset()
	if at.HasOffset {
		offset = clamp(at.Offset, -maxOffset, maxOffset)
	}
	found, corner := v.topmost(items, at, offset)
	hit.ID = found
	if found == 0 {
		return hit
	}
	for _, child := range v.nesting.children {
		if host := &child.nesting.host; host.Item == found {
			inner := child.HitTest(Point{X: at.X - int32(corner.X) - host.X, Y: at.Y - int32(corner.Y) - host.Y})
			if inner.ID != 0 {
				return inner
			}
		}
	}
	if l := v.List(); l != nil {
		if position, ok := l.Position(found); ok {
			hit.Position = position
		}
	}
	return hit
}

func (v *Viewport) shownAt(revision uint32) ([]shownItem, bool) {
	h := &v.hits
	if revision == 0 || revision == h.revision {
		return v.shownItems(nil), true
	}
	if age := int64(h.revision) - int64(revision); age > 0 && age <= int64(len(h.past)) {
		return h.past[int64(len(h.past))-age].items, true
	}
	return nil, false
}

// drawsAt reports whether a renderer draws items at a point.
func (v *Viewport) drawsAt(at Point) bool {
	e := v.config.Padding
	if v.config.DrawUnderPadding {
		e = Edges{}
	}
	width, height := v.geo.Size()
	return at.X >= e.Left && at.X < width-e.Right && at.Y >= e.Top && at.Y < height-e.Bottom
}

// topmost returns the item drawn at a point and its rectangle on screen.
func (v *Viewport) topmost(items []shownItem, at Point, offset int64) (id list.ID, rect geometry.Rect) {
	x, y := int64(at.X), int64(at.Y)
	for _, item := range items {
		r := v.geo.Shifted(item.rect, item.sticky.Displacement(offset)-offset)
		if x >= r.X && x < r.X+int64(r.Width) && y >= r.Y && y < r.Y+int64(r.Height) {
			id, rect = item.id, r
			if item.sticky != (geometry.Sticky{}) {
				break
			}
		}
	}
	return id, rect
}
