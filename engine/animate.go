package engine

import (
	"github.com/recyclerd/recyclerd/engine/internal/animation"
	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/recycler"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// An arrival is how an item gets to its cell. Role 0 is at once.
type arrival struct {
	// hadSlot says that the item was placed before the pass.
	hadSlot bool
	role    animation.Role
	from    geometry.Rect
}

// oldCell returns where an item was before the edits, if that was in or around the window.
func (p *pass) oldCell(id list.ID) *layout.Cell {
	if position, ok := p.delta.Was(id); ok {
		return cellAt(p.nearby, position)
	}
	return nil
}

// lastSeen returns where the user last saw a slot, as a rectangle in content
// space that is at the same spot on screen after the pass.
func (p *pass) lastSeen(sl *recycler.Slot) geometry.Rect {
	rect := sl.Place.Rect
	if role := sl.Animation.Role; role != 0 && role != animation.Add {
		rect = sl.From
	}
	return p.v.geo.Shifted(rect, p.drift)
}

// Matched implements [recycler.Animator]. An item that changed cross-fades if the
// user sees it before and after. Its old slot then follows the new one's corner.
func (p *pass) Matched(request int, sl *recycler.Slot, changed bool) bool {
	v, q, a := p.v, &p.requests[request], &p.arrivals[request]
	a.hadSlot = true
	moves := p.motion == animateAll || p.motion == animateRunning && v.screen.plans.Playing(sl.Animation.Plan)
	if !moves || sl == p.oldHeader || q.Position == v.recycler.OffscreenHeader() {
		return false
	}
	a.role, a.from = animation.Move, p.lastSeen(sl)
	if !changed || p.motion != animateAll || !sl.OnScreen() || !p.view.Overlaps(&sl.Box) || !v.geo.View().Overlaps(&q.Box) {
		return false
	}
	a.role = animation.ChangeIn
	v.screen.animate(sl, animation.ChangeOut, a.from)
	sl.Animation.Fading = true
	sl.Place.Rect = v.geo.RectIn(&q.Box, q.ViewType)
	sl.Place.Rect.Width, sl.Place.Rect.Height = a.from.Width, a.from.Height
	return true
}

// entrance says how an item that had no slot arrives.
func (p *pass) entrance(q *recycler.Request) arrival {
	g := &p.v.geo
	if p.motion != animateAll || q.Position == p.v.recycler.OffscreenHeader() {
		return arrival{}
	}
	was := p.oldCell(q.ID)
	if was == nil {
		return arrival{role: animation.Add}
	}
	return arrival{role: animation.Appear, from: g.Shifted(g.RectIn(&was.Box, q.ViewType), p.drift)}
}

// arrive animates a slot that has been placed.
func (p *pass) arrive(q *recycler.Request, a *arrival) {
	if !a.hadSlot {
		*a = p.entrance(q)
	}
	sl, slides := q.Slot, a.role == animation.Move || a.role == animation.Appear
	switch unsent := sl.Animation.Role != 0; {
	case a.role == 0:
		if unsent {
			sl.StopAnimating()
		}
	case unsent && a.role == animation.Move:
		// The renderer has yet to hear of the last pass, so the two become one.
		sl.From = a.from
	case slides && sameCorner(a.from, sl.Place.Rect):
	default:
		p.v.screen.animate(sl, a.role, a.from)
	}
}

func sameCorner(a, b geometry.Rect) bool { return a.X == b.X && a.Y == b.Y }

// Dismiss implements [recycler.Animator], for a slot whose item is not in the new
// window.
func (p *pass) Dismiss(sl *recycler.Slot) {
	s, r := p.v.screen, &p.v.recycler
	if p.motion != animateAll || !sl.OnScreen() || sl == p.oldHeader && sl.Position() != noPosition {
		r.Release(sl)
		return
	}
	from := p.lastSeen(sl)
	to, near := p.restingPlace(sl)
	switch {
	case !near:
		s.animate(sl, animation.Remove, from)
		sl.Animation.Fading = true
		r.Hide(sl, from)
	case sameCorner(from, to):
		r.Release(sl)
	default:
		s.animate(sl, animation.Disappear, from)
		r.Hide(sl, to)
	}
}

// restingPlace returns where a slot's item is now, if it is near the window.
func (p *pass) restingPlace(sl *recycler.Slot) (geometry.Rect, bool) {
	cell := cellAt(p.around, sl.Position())
	if cell == nil {
		return geometry.Rect{}, false
	}
	return p.v.geo.RectIn(&cell.Box, sl.ViewType()), true
}

// Interrupts implements [recycler.Animator].
func (p *pass) Interrupts(sl *recycler.Slot) bool {
	switch {
	case p.motion == animateNothing:
		return true
	case sl.Animation.Fading:
		return false
	case p.motion == animateRunning:
		return true
	}
	to, near := p.restingPlace(sl)
	return !near || to != sl.Place.Rect || p.drift != 0
}
