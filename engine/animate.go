package engine

import (
	"cmp"
	"slices"

	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// An arrival is how an entrant gets to its cell. Role 0 is at once.
type arrival struct {
	role Role
	from Rect
}

// lastSeen returns where the user last saw a slot, as a rectangle in content
// space that is at the same spot on screen after the pass.
func (p *pass) lastSeen(sl *slot) Rect {
	rect := sl.place.Rect
	if sl.role != 0 && sl.role != RoleAdd {
		rect = sl.from
	}
	return p.v.axis.shifted(rect, p.drift)
}

// origin says where an entrant that had no slot comes from.
func (p *pass) origin(e *entrant) arrival {
	if p.motion != animate || e.Position == p.v.header {
		return arrival{}
	}
	was := p.nearbyItem(e.id)
	if was == nil {
		return arrival{role: RoleAdd}
	}
	return arrival{RoleAppear, p.v.axis.shifted(p.v.rectIn(&was.Box, e.viewType), p.drift)}
}

// maxScans is how many searches of the nearby items cost less than sorting them.
const maxScans = 16

func (p *pass) nearbyItem(id list.ID) *sighting {
	if p.searches++; p.searches <= maxScans {
		return sightingOf(p.nearby, id)
	}
	byID := func(s sighting, id list.ID) int { return cmp.Compare(s.id, id) }
	if p.searches == maxScans+1 {
		slices.SortFunc(p.nearby, func(a, b sighting) int { return byID(a, b.id) })
	}
	if i, ok := slices.BinarySearchFunc(p.nearby, id, byID); ok {
		return &p.nearby[i]
	}
	return nil
}

// arrive animates a slot that has been placed.
func (p *pass) arrive(sl *slot, a *arrival) {
	slides := a.role == RoleMove || a.role == RoleAppear
	switch {
	case a.role == 0:
		if sl.role != 0 {
			sl.stopAnimating()
		}
	case sl.role != 0 && a.role == RoleMove:
		// The renderer has yet to hear of the last pass, so the two become one.
		sl.from = a.from
	case slides && sameCorner(a.from, sl.place.Rect):
	default:
		p.v.screen.animate(sl, a.role, a.from)
	}
}

func sameCorner(a, b Rect) bool { return a.X == b.X && a.Y == b.Y }

// crossFadeOut retires a changed item's slot. It follows the new one's corner.
func (p *pass) crossFadeOut(sl *slot, from, to Rect) {
	to.Width, to.Height = from.Width, from.Height
	p.v.screen.animate(sl, RoleChangeOut, from)
	sl.retired, sl.fading = true, true
	p.v.hide(sl, to)
}

// dismiss sees off a slot whose item is not in the new window.
func (p *pass) dismiss(sl *slot) {
	v := p.v
	if p.motion != animate || !sl.seen() || sl == p.parked && sl.position != gone {
		v.release(sl)
		return
	}
	from := p.lastSeen(sl)
	to, near := p.restingPlace(sl)
	switch {
	case !near:
		v.screen.animate(sl, RoleRemove, from)
		sl.fading = true
		v.hide(sl, from)
	case sameCorner(from, to):
		v.release(sl)
	default:
		v.screen.animate(sl, RoleDisappear, from)
		v.hide(sl, to)
	}
}

// restingPlace returns where a slot's item is now, if it is near the window.
func (p *pass) restingPlace(sl *slot) (Rect, bool) {
	i, ok := slices.BinarySearchFunc(p.around, sl.position, func(c layout.Cell, position int) int { return c.Position - position })
	if !ok {
		return Rect{}, false
	}
	return p.v.rectIn(&p.around[i].Box, sl.bin.viewType), true
}

// interrupts reports whether the pass ends or redirects a hidden slot's animation.
func (p *pass) interrupts(sl *slot) bool {
	switch {
	case p.motion == still:
		return true
	case sl.fading:
		return false
	case p.motion == retarget:
		return true
	}
	to, near := p.restingPlace(sl)
	return !near || to != sl.place.Rect || p.drift != 0
}

// comeBack corrects the unsent animation of a hidden slot that is placed again.
func (sl *slot) comeBack() {
	sl.fading = false
	switch sl.role {
	case RoleDisappear:
		sl.role = RoleMove
	case RoleRemove:
		sl.stopAnimating()
	default:
	}
}
