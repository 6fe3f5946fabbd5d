package engine

import (
	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/place"
	"github.com/recyclerd/recyclerd/engine/internal/recycler"
	"github.com/recyclerd/recyclerd/engine/list"
)

// A Viewport shows one list on a screen. Once it is closed, its methods do
// nothing.
type Viewport struct {
	screen *Screen
	id     ViewportID
	closed bool
	// frozen is what waits for the thaw, or nil.
	frozen *frozen

	// Each part is written only by its own package, or in the file of its name. Those that
	// a scroll reads come first, so that it reads few cache lines.
	window    window
	scrolling scrolling
	outbox    outbox
	recycler  recycler.Recycler
	geo       geometry.Geometry
	focus     viewportFocus
	nesting   nesting
	place     place.State

	config Config
	// size is the room offered. The geometry has what was taken of it.
	size   Size
	hits   hitHistory
	shapes earlierShapes
}

// init makes v a viewport with no list and no layout.
func (v *Viewport) init(s *Screen) {
	*v = Viewport{screen: s, id: v.id}
	v.recycler.Init(&s.slots, v.geo.Items())
	v.place.Init(&v.geo, &v.recycler)
}

// ID returns the number that the viewport was opened with.
func (v *Viewport) ID() ViewportID { return v.id }

// List returns the last list that the viewport was given, or nil.
func (v *Viewport) List() *list.List {
	if v.frozen != nil {
		return v.frozen.list
	}
	return v.geo.List()
}

// Closed reports whether the viewport, or one that it is nested in, was closed.
func (v *Viewport) Closed() bool { return v.closed }

// Placed returns the positions that have slots, and those that are to be
// prefetched on either side.
func (v *Viewport) Placed() (from, count int) {
	placed := v.recycler.InWindow()
	if len(placed) == 0 {
		return 0, 0
	}
	ahead := v.config.Prefetch.Items
	from = max(placed[0].Position()-ahead, 0)
	return from, min(placed[len(placed)-1].Position()+1+ahead, v.geo.Count()) - from
}

// SavePlace returns a small token that [Opening.SavedPlace] takes in any screen,
// at any size, and in later releases.
func (v *Viewport) SavePlace() []byte { return v.place.Save().Token() }

// inView returns the first and the last slot in view, or nils.
func (v *Viewport) inView() (first, last *recycler.Slot) { return v.recycler.Within(v.geo.View()) }
