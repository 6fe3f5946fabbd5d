// Package place keeps the reader's place: it decides what holds still when a
// viewport is laid out again, and where the view goes. The rules are in
// docs/viewports.md, and are the same for every layout and direction.
//
// [State] has what lasts between layout passes, and a [Pass] the decisions of
// one: goal.go says where the view goes, and anchor.go which item holds still. They
// read the geometry and the slots. All that they write outside themselves is the
// geometry's origin and top, and the measured sizes.
package place

import (
	"fmt"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/recycler"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// Config is the part of a viewport's config that decides what holds still.
type Config struct {
	StackFromEnd, FollowStart, FollowEnd, Snaps bool
	// SnapTo is the part of an item that a list rests on if it Snaps.
	SnapTo Align
	Layout layout.Layout
}

// State is what holds one viewport's place between layout passes.
type State struct {
	geo *geometry.Geometry
	// lastAnchor is the item that the last pass held still, until a scroll.
	lastAnchor list.ID
	// follow is the end that the view stays at. Only the user or the program starts that.
	follow follow
	// reached says that the view is where the target asks, and not stopped by a bound.
	reached bool
	seen    seenItems
	// target is an item that holds the view until the user scrolls.
	target     Target
	config     Config
	recycler   *recycler.Recycler
	pastShapes []pastShape
}

const noPosition = geometry.NoPosition

// follow is an end of the list, or neither.
type follow uint8

const (
	// followUndecided is after a move that was asked for. Where the view has come to
	// rest decides, and is looked at only when it matters.
	followUndecided follow = iota
	followNothing
	followStart
	followEnd
)

// Init prepares the zero value.
func (st *State) Init(geo *geometry.Geometry, r *recycler.Recycler) { st.geo, st.recycler = geo, r }

// Configure takes a new config.
func (st *State) Configure(c Config) {
	if c.FollowStart != st.config.FollowStart || c.FollowEnd != st.config.FollowEnd {
		st.follow = followUndecided
	}
	st.config = c
}

// Scrolled says that the user is about to move the view, which ends whatever held it.
func (st *State) Scrolled() {
	st.lastAnchor, st.target.Active, st.follow = 0, false, followUndecided
	st.seen.scrolledFrom(st.geo.Top())
}

// RestedAtBound says that the renderer is against a bound, though it has not moved.
func (st *State) RestedAtBound() {
	if st.follow == followNothing && !st.target.Active {
		st.follow = followUndecided
	}
}

// Jumped says that going to a target moved the view.
func (st *State) Jumped() { st.lastAnchor = 0 }

// Hold makes an item that the view has come to rest on the target.
func (st *State) Hold(t Target) {
	st.target, st.pastShapes = t, st.pastShapes[:0]
	st.reached = t.Active && st.TopFor(t, st.geo.Top()) == st.geo.Top()
}

// following returns the end that the view stays at.
func (st *State) following() follow {
	if st.follow != followUndecided {
		return st.follow
	}
	least, most := st.geo.ScrollRange()
	return st.config.followAt(st.geo.Top() <= least, st.geo.Top() >= most)
}

func (c *Config) followAt(atStart, atEnd bool) follow {
	switch {
	case c.FollowEnd && atEnd:
		return followEnd
	case c.FollowStart && atStart:
		return followStart
	}
	return followNothing
}

// Destination returns where a renderer that reports a top wants to be. At a bound
// it means that end of the list, even if the bound turns out to have been an
// estimate. AtStart and atEnd say which bound the renderer rests against.
func (st *State) Destination(top int64, atStart, atEnd bool) int64 {
	least, most := st.geo.ScrollRange()
	switch {
	case atStart && st.config.FollowStart:
		return st.geo.Top() - geometry.MaxOffset
	case top >= most || atEnd && st.config.FollowEnd:
		return st.geo.Top() + geometry.MaxOffset
	case top <= least:
		return st.geo.Top() - geometry.MaxOffset
	}
	return top
}

// IgnoresOffscreenEdits reports whether edits outside the window leave the view
// where it is, and the target as it is.
func (st *State) IgnoresOffscreenEdits() bool {
	if t := &st.target; t.Active {
		if sl := st.recycler.PlacedAt(t.Position); !st.reached || sl == nil || !st.geo.View().Overlaps(&sl.Box) {
			return false
		}
	}
	return st.following() == followNothing && st.hasAnchor()
}

// hasAnchor reports whether an item in view may anchor. Without one, the view keeps its
// position in the list and not its items.
func (st *State) hasAnchor() bool {
	view := st.geo.View()
	for _, sl := range st.recycler.InWindow() {
		if view.Overlaps(&sl.Box) && !sl.Flags().Has(list.NeverAnchor) {
			return true
		}
	}
	return false
}

// FollowShift takes such edits, once the geometry and the slots have the new list.
// They pushed the placed items along by a number of positions.
func (st *State) FollowShift(by int) {
	first := st.recycler.Placed()[0]
	st.target.Position += by
	st.follow = followNothing
	held := anchor{was: first.Position() - by, now: first.Position(), at: first.Box.Start}
	st.geo.Rearrange(held.forLayout())
	held.restore(st.geo)
}

func clamp[N ~int | ~int64](n, least, most N) N { return min(max(n, least), most) }

func abs(n int64) int64 { return max(n, -n) }

// Check returns an error if an invariant that holds between calls is broken. It is
// meant for tests.
func (st *State) Check() error {
	t := &st.target
	if t.Active && (t.Position < 0 || t.Position >= st.geo.Count() || st.geo.List().At(t.Position).ID != t.ID) {
		return fmt.Errorf("the target %+v is not at its position", *t)
	}
	return nil
}
