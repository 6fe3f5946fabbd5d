package engine

import (
	"time"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
)

// window is the extent that has slots: the view and its overscan.
type window struct {
	geometry.Extent
	// trimmed says that the window was cut to the slot budget, and truncated that
	// the view was too.
	trimmed, truncated bool
}

// setWindow takes the window that has just been filled. A detached viewport has
// none, but still knows whether its view would fit.
func (v *Viewport) setWindow(w window) {
	v.window = w
	if !v.recycler.Attached() {
		v.clearWindow()
	} else if w.trimmed {
		v.screen.share.short = true
	}
}

func (v *Viewport) clearWindow() { v.window.Extent = geometry.Extent{} }

// wantedWindow returns the extent that should have slots.
func (v *Viewport) wantedWindow() geometry.Extent {
	if v.geo.Hidden() {
		return v.geo.View()
	}
	w := v.viewAndPath()
	if v.scrolling.roundTrip != 0 || v.config.Overscan != (Overscan{}) {
		w = v.withOverscan(w)
	}
	w = v.withFocusMargins(w)
	if share := &v.screen.share; share.limited {
		w = share.limit(w, v.viewAndPath())
	}
	return v.geo.Drawn(w)
}

// viewAndPath returns the view and the path of a scroll plan.
func (v *Viewport) viewAndPath() geometry.Extent {
	w, s := v.geo.View(), &v.scrolling
	if s.path.active {
		start := clamp(s.path.top, w.From-maxPathLength, w.From+maxPathLength)
		w = geometry.Extent{From: min(w.From, start), To: max(w.To, start+v.geo.Span())}
	}
	return w
}

// withOverscan adds to an extent what the user may scroll to before the next answer.
func (v *Viewport) withOverscan(w geometry.Extent) geometry.Extent {
	s, o := &v.scrolling, &v.config.Overscan
	speed, guard := abs(s.velocity), int64(o.GuardVelocity)
	behind := min(int64(o.Pixels)+distance(guard, s.roundTrip), MaxViewportSize)
	ahead := min(int64(o.Pixels)+distance(max(speed, guard), s.roundTrip)+distance(speed, o.Lead), MaxViewportSize)
	if s.velocity < 0 {
		return w.Grown(ahead, behind)
	}
	return w.Grown(behind, ahead)
}

func distance(pixelsPerSecond int64, d time.Duration) int64 {
	return pixelsPerSecond * int64(d) / int64(time.Second)
}

// budget is how many items the window may hold, given some extra slots. One slot is
// set aside for a sticky header that has scrolled away.
func (v *Viewport) budget(extra int) int {
	budget := v.recycler.Budget() + extra
	if v.geo.HasHeaders() {
		budget--
	}
	return max(budget, 0)
}

// followsWindow reports whether windowChanged has anything to do.
func (v *Viewport) followsWindow() bool { return v.geo.HasHeaders() || len(v.nesting.children) > 0 }

// windowChanged brings up to date what depends on which items are placed.
func (v *Viewport) windowChanged() {
	if v.geo.HasHeaders() {
		v.pinHeaders()
	}
	if len(v.nesting.children) > 0 {
		v.syncChildren()
	}
}
