package engine

import "time"

// ScrollBy scrolls by a distance, stopping at the bounds. Positive moves content
// up or left, whatever the list's direction. What the viewport cannot use, and
// crossDelta, pass to the nearest parent that scrolls on that axis.
func (v *Viewport) ScrollBy(delta, crossDelta int64) {
	if v.closed {
		return
	}
	delta = clamp(delta, -maxOffset, maxOffset)
	delta -= v.scrollBy(delta)
	if v.parent != nil {
		v.passUp(orient(v.axis.horizontal, delta, clamp(crossDelta, -maxOffset, maxOffset)))
	}
	v.screen.trimPool()
}

func (v *Viewport) scrollBy(delta int64) (consumed int64) {
	if v.frozen != nil {
		v.touch()
		return 0
	}
	from := v.top
	v.travel.velocity = 0
	v.scroll(from + v.axis.flip(delta))
	consumed = v.axis.flip(v.top - from)
	v.news.consumed += consumed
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
	if r.Bound > BoundMax {
		return known("bound", r.Bound, BoundMax)
	}
	if v.closed || r.Epoch != 0 && r.Epoch < v.epoch {
		return nil
	}
	top := v.axis.topAt(clamp(r.Offset, -maxOffset, maxOffset))
	if v.frozen == nil {
		v.travel.velocity = v.axis.flip(clamp(int64(r.Velocity), -MaxVelocity, MaxVelocity))
		v.travel.roundTrip = clamp(r.RoundTrip, 0, MaxDuration)
		v.scroll(v.meant(top, r.Bound))
	}
	v.touch()
	v.news.corrected = v.top != top
	v.screen.trimPool()
	return nil
}

// meant returns where a report wants to be. One at a bound means that end of the
// list, even if the bound turns out to have been an estimate.
func (v *Viewport) meant(top int64, bound Bound) int64 {
	least, most := v.scrollRange()
	atStart, atEnd := bound == BoundMin, bound == BoundMax
	if v.axis.flipped {
		atStart, atEnd = atEnd, atStart
	}
	switch {
	case top >= most || atEnd && v.config.FollowEnd:
		return v.top + maxOffset
	case top <= least || atStart && v.config.FollowStart:
		return v.top - maxOffset
	}
	return top
}

// scroll is a move that the user made: it ends whatever held the viewport.
func (v *Viewport) scroll(top int64) {
	if moved := v.inBounds(top) - v.top; moved != 0 {
		v.travel.backward = moved < 0
		v.lastAnchor, v.target.active = 0, false
	}
	v.news.hasScroll = false
	v.dropTrail()
	v.moveTo(top)
}

// moveTo puts the view as near to top as the bounds allow, and fills its window.
func (v *Viewport) moveTo(top int64) {
	v.touch()
	v.news.travelled = true
	v.top = v.inBounds(top)
	if !v.slide(top) {
		p := v.preLayout(still)
		p.scrolled(top)
		p.finish()
	}
}

// startEpoch records a move that the renderer asked for and must adopt.
func (v *Viewport) startEpoch() {
	if !v.news.epoch {
		v.news.epoch = true
		v.epoch = max(v.epoch+1, 1)
	}
	v.touch()
}
