package engine

import (
	"time"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
)

// ScrollBy scrolls by a distance, stopping at the bounds. Positive moves content
// up or left, whatever the list's direction. What the viewport cannot use, and
// crossDelta, pass to the nearest parent that scrolls on that axis.
func (v *Viewport) ScrollBy(delta, crossDelta int64) {
	if v.closed {
		return
	}
	delta = clamp(delta, -maxOffset, maxOffset)
	delta -= v.scrollBy(delta)
	if v.nesting.parent != nil {
		v.passUp(geometry.Orient(v.geo.Horizontal(), delta, clamp(crossDelta, -maxOffset, maxOffset)))
	}
	v.screen.endCall()
}

func (v *Viewport) scrollBy(delta int64) (consumed int64) {
	if v.frozen != nil {
		v.touch()
		return 0
	}
	from := v.geo.Top()
	v.scrolling.stop()
	v.scroll(from+v.geo.Flip(delta), delta != 0)
	consumed = v.geo.Flip(v.geo.Top() - from)
	v.noteConsumed(consumed)
	v.startEpoch()
	return consumed
}

// A Report says where a renderer has scrolled to by itself.
type Report struct {
	Offset int64
	// Velocity is in pixels a second, with the sign of the offset's change.
	Velocity int32
	// Epoch is the last received. A report from an older epoch is dropped, but
	// never one with 0.
	Epoch uint32
	// RoundTrip is how long the renderer will wait for its next answer.
	RoundTrip time.Duration
	// Bound is the end that the renderer is resting against. A viewport that
	// follows that end goes there, even if the list has grown since.
	Bound Bound
}

// Bound is one end of the range of offsets.
type Bound uint8

// The bounds.
const (
	BoundNone Bound = iota
	BoundMin
	BoundMax
)

// Report moves the viewport to an offset, and sizes its overscan.
func (v *Viewport) Report(r Report) error {
	defer v.screen.endCall()
	if r.Bound > BoundMax {
		return known("bound", r.Bound, BoundMax)
	}
	if v.closed || r.Epoch != 0 && r.Epoch < v.outbox.epoch {
		return nil
	}
	top := v.geo.TopAt(clamp(r.Offset, -maxOffset, maxOffset))
	if v.frozen == nil {
		v.scrolling.reported(v.geo.Flip(clamp(int64(r.Velocity), -MaxVelocity, MaxVelocity)), clamp(r.RoundTrip, 0, MaxDuration))
		if r.Bound != BoundNone {
			v.place.RestedAtBound()
		}
		v.scroll(v.reportedTop(top, r.Bound), false)
		v.checkArrival()
	}
	v.noteCorrected(v.geo.Top() != top)
	return nil
}

// reportedTop returns where a renderer at a top and a bound wants to be.
func (v *Viewport) reportedTop(top int64, bound Bound) int64 {
	if v.geo.Flipped() {
		return v.place.Destination(top, bound == BoundMax, bound == BoundMin)
	}
	return v.place.Destination(top, bound == BoundMin, bound == BoundMax)
}

// scroll is a move that the user made: it ends whatever held the viewport. So does
// pushing against a bound, but not a report of where the view already is.
func (v *Viewport) scroll(top int64, pushed bool) {
	moved := v.geo.InBounds(top) - v.geo.Top()
	if moved != 0 {
		v.scrolling.head(moved < 0)
		v.scrolling.dragFrom(v.geo.Top())
	}
	if moved != 0 || pushed && v.geo.Span() > 0 {
		v.place.Scrolled()
	}
	v.cancelScrollPlan()
	v.moveTo(top)
}

// moveTo puts the view as near to top as the bounds allow, and fills its window.
func (v *Viewport) moveTo(top int64) {
	v.noteScroll()
	v.geo.SetTop(v.geo.InBounds(top))
	if !v.scrollIncrementally(top) {
		// Like a plain scroll, it lets animations run.
		v.relayout(&change{scrollTo: &top, motion: animateRunning})
	}
}
