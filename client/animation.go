package client

import (
	"math"
	"time"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// A look is a slot's appearance at one moment.
type look struct {
	rect    Rect
	opacity float32
}

// A tween is the timing of an item animation or a scroll plan.
type tween struct {
	start    time.Time
	duration time.Duration
	easing   pb.Easing
}

func (t tween) end() time.Time { return t.start.Add(t.duration) }

// progress returns the share of the way, from 0 to 1.
func (t tween) progress(now time.Time) float64 {
	if !now.Before(t.end()) {
		return 1
	}
	if !now.After(t.start) {
		return 0
	}
	share := float64(now.Sub(t.start)) / float64(t.duration)
	switch t.easing {
	case pb.Easing_EASING_IN_OUT:
		return (1 - math.Cos(math.Pi*share)) / 2
	case pb.Easing_EASING_OUT:
		return 1 - (1-share)*(1-share)*(1-share)
	default:
		return share
	}
}

func millis(ms uint32) time.Duration { return time.Duration(ms) * time.Millisecond }

func between[N int32 | int64](from, to N, share float64) N {
	return from + N(math.Round(float64(to-from)*share))
}

type animation struct {
	tween
	from, to look
}

func newAnimation(a *pb.Animation, now time.Time) *animation {
	return &animation{
		tween: tween{now.Add(millis(a.GetStartMs())), millis(a.GetDurationMs()), a.GetEasing()},
		from:  look{rectOf(a.GetFrom()), a.GetFromOpacity()},
		to:    look{rectOf(a.GetTo()), a.GetToOpacity()},
	}
}

func (a *animation) at(now time.Time) look {
	share, from, to := a.progress(now), a.from.rect, a.to.rect
	return look{
		rect: Rect{
			between(from.X, to.X, share), between(from.Y, to.Y, share),
			between(from.Width, to.Width, share), between(from.Height, to.Height, share),
		},
		opacity: a.from.opacity + (a.to.opacity-a.from.opacity)*float32(share),
	}
}

func (a *animation) playing(now time.Time) bool { return a != nil && now.Before(a.end()) }

// interrupted returns how the slots that a plan interrupts look on screen.
func (c *core) interrupted(plan *pb.Plan) map[uint32]look {
	var looks map[uint32]look
	for _, a := range plan.GetAnimations() {
		s := c.mirror.slots[a.GetSlot()]
		if s == nil || !s.animation.playing(c.now) {
			continue
		}
		if v := c.viewport(s.viewport); v != nil {
			if looks == nil {
				looks = map[uint32]look{}
			}
			seen := s.look(c.now)
			looks[s.number] = look{v.axis.moved(seen.rect, -v.offset), seen.opacity}
		}
	}
	return looks
}

// startPlan starts a frame's animations, once its offsets are settled.
func (c *core) startPlan(plan *pb.Plan, interrupted map[uint32]look) {
	if plan == nil {
		return
	}
	c.plan, c.planEnd = plan.GetId(), latest(c.planEnd, c.now)
	for _, a := range plan.GetAnimations() {
		s := c.mirror.slots[a.GetSlot()]
		v := c.viewport(s.viewport)
		s.animation = nil
		if v == nil || v.arrival.overruled {
			continue
		}
		s.animation = newAnimation(a, c.now)
		from, to := &s.animation.from, &s.animation.to
		from.rect = v.axis.moved(from.rect, v.arrival.displaced)
		if a.GetRole() == pb.Role_ROLE_ADD {
			from.rect = to.rect
		} else if a.GetRole() == pb.Role_ROLE_REMOVE {
			to.rect = v.axis.moved(to.rect, v.arrival.displaced)
		}
		if seen, ok := interrupted[s.number]; ok {
			*from = look{v.axis.moved(seen.rect, v.offset), seen.opacity}
		}
		c.planEnd = latest(c.planEnd, s.animation.end())
	}
}

// planDue returns when to tell the server that the plans have been played.
func (c *core) planDue() time.Time {
	if c.plan == 0 || c.options.HoldPlans {
		return never
	}
	return c.planEnd
}

func (c *core) finishPlan() {
	c.transmit(&event{request: planDone(c.plan)})
	c.plan = 0
}

func planDone(plan uint32) *pb.SessionRequest {
	return &pb.SessionRequest{Event: &pb.SessionRequest_PlanDone{PlanDone: &pb.PlanDone{Plan: plan}}}
}
