package client

import (
	"cmp"
	"math"
	"time"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// A coast lasts a second for each coastVelocity pixels a second at release, up
// to maxCoast. That is a little less than a server's fling, so that the view
// seldom passes the plan's end.
const (
	coastVelocity = 2500
	maxCoast      = 1500 * time.Millisecond
)

// A glide is scrolling that goes on by itself: a scroll plan or, while the plan
// for a fling is on its way, a coast.
type glide struct {
	tween
	from, to int64
	// done is the progress at which the offset was from.
	done  float64
	coast bool
}

func coast(from int64, velocity float64, now time.Time) *glide {
	duration := min(time.Duration(math.Abs(velocity)/coastVelocity*float64(time.Second)), maxCoast)
	// EASING_OUT starts at three times its mean velocity.
	to := from + int64(velocity*duration.Seconds()/3)
	return &glide{tween: tween{now, duration, pb.Easing_EASING_OUT}, from: from, to: to, coast: true}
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
		// A coast waits at the edge of what is placed, and goes on from there.
		lo, hi := v.layout.covered()
		held := clamp(offset, min(lo, v.offset), max(hi, v.offset)) - offset
		offset, g.from, g.to = offset+held, g.from+held, g.to+held
	}
	v.offset = v.layout.clamp(offset)
	if !now.Before(g.end()) {
		v.stopGlide()
	}
}

// stopGlide leaves the view where it is. To have played a plan to its end is no
// change of the client's own: the server may still correct the offset.
func (v *viewport) stopGlide() {
	if v.offset != v.layout.offset {
		v.changes++
	}
	v.glide, v.velocity, v.glided = nil, 0, true
}

// fling asks for a plan, and keeps the view moving until it comes.
func (c *core) fling(v *viewport, velocity int32) *Call {
	if v.glide != nil {
		v.stopGlide()
	}
	v.velocity, v.movedAt = float64(clamp(int64(velocity), -maxVelocity, maxVelocity)), c.now
	e := v.event(&pb.SessionRequest{Event: &pb.SessionRequest_Fling{Fling: &pb.Fling{Velocity: velocity}}})
	call := c.postTo(v, e)
	if v.layout != nil && !v.frozen && v.config.GetSnap() != pb.Snap_SNAP_PAGE && call.err == nil {
		v.glide = coast(v.offset, v.velocity, c.now)
	}
	return call
}

// asksForPlan reports whether an event may be answered with a scroll plan, for
// its own viewport or another.
func asksForPlan(r *pb.SessionRequest) bool {
	return r.GetFling() != nil || r.GetScrollTo().GetSmooth() || r.GetSetFocus() != nil
}

// startGlide plays a frame's scroll plan, unless the user has scrolled since
// asking for it.
func (c *core) startGlide(v *viewport, vf *pb.ViewportFrame, newEpoch bool) {
	if asked := c.planAskedBy.GetSeq(); asked != 0 && v.movedAfter >= asked || asked == 0 && v.scrolled() {
		v.changes++
		v.urgent = true
		return
	}
	plan, from, to := vf.GetScroll(), v.offset, vf.GetOffset()
	if newEpoch {
		from = plan.GetFrom()
	}
	passed := c.planAskedBy.GetFling() != nil && cmp.Compare(to, from)*cmp.Compare(to, plan.GetFrom()) < 0 &&
		v.config.GetSnap() == pb.Snap_SNAP_UNSPECIFIED
	v.adopt(from)
	if passed {
		// With nothing to snap to, there is no reason to go back.
		v.stopGlide()
		return
	}
	v.glide = &glide{tween: tween{c.now, millis(plan.GetDurationMs()), plan.GetEasing()}, from: from, to: to}
	v.play(c.now)
}
