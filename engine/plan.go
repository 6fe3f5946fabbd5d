package engine

import "time"

// planGrace is how long after its end a plan's slots wait for a PlanDone.
const planGrace = time.Second

// maxRunningPlans bounds the deadlines kept. Past it, plans share the last one.
const maxRunningPlans = 64

// plans is the animation plans that the renderer has been sent.
type plans struct {
	last, done uint32
	// running is in order of ID and of deadline.
	running []runningPlan
}

type runningPlan struct {
	id    uint32
	until time.Time
}

// playing reports whether a plan is unfinished or yet to be sent.
func (p *plans) playing(id uint32) bool { return id > p.done }

// expired returns the last plan whose time is up.
func (p *plans) expired(now time.Time) (id uint32) {
	for _, r := range p.running {
		if now.Before(r.until) {
			break
		}
		id = r.id
	}
	return id
}

func (p *plans) start(until time.Time) uint32 {
	p.last++
	if n := len(p.running); n > 0 {
		if previous := p.running[n-1].until; previous.After(until) {
			until = previous
		}
		if n == maxRunningPlans {
			p.running = p.running[:n-1]
		}
	}
	p.running = append(p.running, runningPlan{p.last, until})
	return p.last
}

// PlanDone frees the slots of a plan that has finished playing, and of every
// earlier one. A plan that is not reported is freed a second after its end.
func (s *Screen) PlanDone(id uint32) {
	p := &s.plans
	if id = min(id, p.last); id <= p.done {
		return
	}
	p.done = id
	finished := 0
	for finished < len(p.running) && p.running[finished].id <= id {
		finished++
	}
	p.running = append(p.running[:0], p.running[finished:]...)
	for _, v := range s.viewports {
		evict(&v.hidden, func(sl *slot) bool { return !p.playing(sl.plan) }, v.release)
	}
	s.trimPool()
}

// animate gives a slot a part in the next frame's plan.
func (s *Screen) animate(sl *slot, role Role, from Rect) {
	sl.role, sl.from, sl.plan = role, from, s.plans.last+1
	s.slots.touch(sl)
}

// phases says which kinds of animation a viewport has in one plan.
type phases struct {
	removes, moves, changes bool
}

func (ph *phases) add(role Role) {
	switch role {
	case RoleRemove:
		ph.removes = true
	case RoleMove, RoleAppear, RoleDisappear:
		ph.moves = true
	case RoleChangeOut, RoleChangeIn:
		ph.changes = true
	case RoleAdd:
	}
}

// timing puts removals first, then moves and changes together, then additions.
// An empty phase takes no time.
func (ph phases) timing(role Role, a *Animations) (start, duration time.Duration) {
	if role == RoleRemove {
		return 0, a.Remove
	}
	if ph.removes {
		start = a.Remove
	}
	switch role {
	case RoleChangeOut, RoleChangeIn:
		return start, a.Change
	case RoleAdd:
		var wait time.Duration
		if ph.moves {
			wait = a.Move
		}
		if ph.changes {
			wait = max(wait, a.Change)
		}
		return start + wait, a.Add
	default:
		return start, a.Move
	}
}

// writePlan gathers the animations of the slots that changed, of which there is
// at least one.
func (s *Screen) writePlan(plan *Plan) {
	for _, sl := range s.slots.dirty {
		if sl.role != 0 {
			sl.viewport.news.phases.add(sl.role)
		}
	}
	var length time.Duration
	for _, sl := range s.slots.dirty {
		if sl.role != 0 {
			a := sl.animation()
			length = max(length, a.Start+a.Duration)
			plan.Animations = append(plan.Animations, a)
			sl.role = 0
		}
	}
	for _, v := range s.viewports {
		v.news.phases = phases{}
	}
	plan.ID = s.plans.start(s.now.Add(length + planGrace))
}

func (sl *slot) animation() Animation {
	a := Animation{Slot: sl.number, Role: sl.role, From: sl.from, To: sl.place.Rect, FromOpacity: 1, ToOpacity: 1, Easing: EaseInOut}
	a.Start, a.Duration = sl.viewport.news.phases.timing(sl.role, &sl.viewport.config.Animations)
	switch sl.role {
	case RoleAdd:
		a.From, a.FromOpacity = a.To, 0
	case RoleChangeIn:
		a.From.Width, a.From.Height, a.FromOpacity = a.To.Width, a.To.Height, 0
	case RoleRemove, RoleChangeOut:
		a.ToOpacity = 0
	default:
	}
	return a
}
