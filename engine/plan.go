package engine

import (
	"time"

	"github.com/recyclerd/recyclerd/engine/internal/animation"
	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/recycler"
)

// planGrace is how long after its end a plan's slots wait for a PlanDone.
const planGrace = time.Second

// PlanDone frees the slots of a plan that has finished playing, and of every
// earlier one. A plan that is not reported is freed a second after its end.
func (s *Screen) PlanDone(id uint32) {
	defer s.endCall()
	s.finishPlans(id)
}

func (s *Screen) finishPlans(id uint32) {
	if s.plans.Finish(id) {
		s.slots.ReleaseFinished()
	}
}

// animate gives a slot a part in the next frame's plan.
func (s *Screen) animate(sl *recycler.Slot, role animation.Role, from geometry.Rect) {
	sl.Animation.Role, sl.Animation.Plan, sl.From = role, s.plans.Draft(), from
	s.slots.Touch(sl)
}

// writePlan gathers the animations of the slots that changed, of which there is
// at least one. Each viewport has phases of its own.
func (s *Screen) writePlan(plan *Plan) {
	phases := make(map[uint32]animation.Phases, 1)
	for _, sl := range s.slots.Dirty() {
		if viewport, _ := sl.Viewport(); sl.Animation.Role != 0 {
			p := phases[viewport]
			p.Include(sl.Animation.Role)
			phases[viewport] = p
		}
	}
	var length time.Duration
	for _, sl := range s.slots.Dirty() {
		if viewport, _ := sl.Viewport(); sl.Animation.Role != 0 {
			a, durations := animationOf(sl), s.Viewport(ViewportID(viewport)).config.Animations
			a.Start, a.Duration = phases[viewport].Timing(sl.Animation.Role, animation.Durations(durations))
			length = max(length, a.Start+a.Duration)
			plan.Animations = append(plan.Animations, a)
			sl.Animation.Role = 0
		}
	}
	plan.ID = s.plans.Start(s.now.Add(length + planGrace))
}

func animationOf(sl *recycler.Slot) Animation {
	a := Animation{
		Slot: Slot(sl.Number()), Role: Role(sl.Animation.Role), Easing: EaseInOut,
		From: Rect(sl.From), To: Rect(sl.Place.Rect), FromOpacity: 1, ToOpacity: 1,
	}
	switch a.Role {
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
