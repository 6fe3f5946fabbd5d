package client

import (
	"time"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// coastTime is how long a fling would run on if its plan never came. It is
// shorter than the server's, so that the view does not pass the plan's end.
const coastTime = 600 * time.Millisecond

// A glide is scrolling that goes on by itself: a scroll plan or, while the plan
// for a fling is on its way, a coast.
type glide struct {
	tween
	from, to int64
	// done is the progress at which the offset was from.
	done  float64
	coast bool
}

func (g *glide) at(now time.Time) int64 {
	if g.done >= 1 {
		return g.to
	}
	return between(g.from, g.to, (g.progress(now)-g.done)/(1-g.done))
}

// redirect goes on from offset, with no jump, after a frame has displaced the
// view or moved the plan's end.
func (g *glide) redirect(offset, displaced, end int64, now time.Time) {
	if g.coast {
		g.from, g.to = g.from+displaced, g.to+displaced
	} else if displaced != 0 || end != g.to {
		g.from, g.to, g.done = offset, end, g.progress(now)
	}
}

// play moves the offset to where the glide has it.
func (v *viewport) play(now time.Time) {
	g := v.glide
	if g == nil {
		return
	}
	offset := g.at(now)
	if g.coast {
		lo, hi := v.layout.covered()
		offset = clamp(offset, min(lo, v.offset), max(hi, v.offset))
	}
	v.offset = v.layout.clamp(offset)
	if !now.Before(g.end()) {
		v.stopGlide()
	}
}

// stopGlide leaves the view where it is. The report that follows lets the
// server release the path.
func (v *viewport) stopGlide() {
	waiting := v.glide.coast && v.asked == v.changes
	v.glide, v.velocity, v.urgent = nil, 0, true
	v.changes++
	if waiting {
		v.asked = v.changes
	}
}

// fling asks for a plan, and keeps the view moving until it comes.
func (c *core) fling(v *viewport, velocity int32) *Call {
	if v.glide != nil {
		v.stopGlide()
	}
	v.velocity, v.movedAt = float64(clamp(int64(velocity), -maxVelocity, maxVelocity)), c.now
	e := v.event(&pb.SessionRequest{Event: &pb.SessionRequest_Fling{Fling: &pb.Fling{Velocity: velocity}}})
	call := c.askForPlan(v, e)
	if v.layout != nil && !v.frozen && v.config.GetSnap() != pb.Snap_SNAP_PAGE && call.err == nil {
		// An EASING_OUT glide starts at three times its mean velocity.
		distance := int64(v.velocity * coastTime.Seconds() / 3)
		v.glide = &glide{tween: tween{c.now, coastTime, pb.Easing_EASING_OUT}, from: v.offset, to: v.offset + distance, coast: true}
	}
	return call
}

func (c *core) askForPlan(v *viewport, e *event) *Call {
	v.asked = v.changes
	return c.postTo(v, e)
}

// startGlide plays a frame's scroll plan, unless the user has scrolled since
// asking for it.
func (v *viewport) startGlide(vf *pb.ViewportFrame, newEpoch bool, now time.Time) {
	if v.changes != v.asked {
		v.changes++
		v.urgent = true
		return
	}
	plan, from, to := vf.GetScroll(), v.offset, vf.GetOffset()
	if newEpoch {
		from = plan.GetFrom()
	}
	passed := v.glide != nil && v.glide.coast && (to < from) == (v.glide.from < from) && from != v.glide.from
	v.adopt(from)
	if passed && v.config.GetSnap() == pb.Snap_SNAP_UNSPECIFIED {
		to = from
	}
	v.glide = &glide{tween: tween{now, millis(plan.GetDurationMs()), plan.GetEasing()}, from: from, to: to}
	v.play(now)
}
