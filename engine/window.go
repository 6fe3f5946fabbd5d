package engine

import "time"

// travel is how the user is scrolling, in list direction.
type travel struct {
	velocity  int64
	roundTrip time.Duration
	backward  bool
}

// trail keeps the path of a scroll plan placed while the renderer plays it.
type trail struct {
	active bool
	// top is where the plan starts.
	top   int64
	until time.Time
}

// wanted returns the extent that should have slots.
func (v *Viewport) wanted() extent {
	w := v.view()
	if v.trail.active {
		start := clamp(v.trail.top, v.top-maxGlide, v.top+maxGlide)
		w = extent{min(w.from, start), max(w.to, start+v.axis.span)}
	}
	o, t := &v.config.Overscan, &v.travel
	if *o == (Overscan{}) && t.roundTrip == 0 {
		return w
	}
	speed, guard := abs(t.velocity), int64(o.GuardVelocity)
	behind := min(int64(o.Pixels)+distance(guard, t.roundTrip), MaxViewportSize)
	ahead := min(int64(o.Pixels)+distance(max(speed, guard), t.roundTrip)+distance(speed, o.Lead), MaxViewportSize)
	if t.velocity < 0 {
		return w.grown(ahead, behind)
	}
	return w.grown(behind, ahead)
}

func distance(pixelsPerSecond int64, d time.Duration) int64 {
	return pixelsPerSecond * int64(d) / int64(time.Second)
}

func (v *Viewport) keepTrail(top int64, d time.Duration) {
	s := v.screen
	if !v.trail.active {
		s.gliding = append(s.gliding, v)
	}
	v.trail = trail{active: true, top: top, until: s.now.Add(d + v.travel.roundTrip + planGrace)}
}

func (v *Viewport) dropTrail() {
	if v.trail.active {
		v.trail.active = false
		v.screen.gliding = without(v.screen.gliding, v)
	}
}
