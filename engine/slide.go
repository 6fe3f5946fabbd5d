package engine

import (
	"cmp"
	"slices"

	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// An entrant is a cell on its way to being placed.
type entrant struct {
	layout.Cell
	item list.Item
	// slot is nil until a level answers.
	slot *slot
}

// maxScratch is the most cells whose scratch space a screen holds on to.
const maxScratch = 16

// slide is the plain scroll: it releases what left the window and fills what
// entered, touching nothing else. It reports false, with no slot changed, if the
// move needs a whole pass.
func (v *Viewport) slide(top int64) bool {
	if v.count == 0 || v.dormant || v.trimmed {
		return false
	}
	s, w := v.screen, v.wanted()
	cells, ok := v.exposed(s.cells[:0], w)
	if !ok || v.reflowed || v.inBounds(top) != v.top {
		return false
	}
	if v.hasHeaders {
		cells = v.followHeader(cells, w)
	}
	// Bound slots are taken first, so that what leaves cannot push them out of the
	// cache, and unbound ones last, so that they can be the slots that just left.
	entrants := s.entrants[:0]
	for _, cell := range cells {
		entrants = append(entrants, entrant{Cell: cell, item: v.items.Item(cell.Position)})
		v.findBound(&entrants[len(entrants)-1], false)
	}
	v.releaseOutside(w)
	v.admit(entrants)
	v.window = w
	v.windowChanged()
	if cap(cells) <= maxScratch {
		s.cells, s.entrants = cells, entrants
	}
	return true
}

// exposed returns the cells that are in w and not in the window, and reports
// whether there are slots enough for them.
func (v *Viewport) exposed(cells []layout.Cell, w extent) ([]layout.Cell, bool) {
	old, budget := v.window, v.budget()
	staying := len(v.placed)
	if old.empty() || w.from >= old.to || w.to <= old.from {
		cells = v.fill(cells, w, budget+1)
		staying = 0
	} else {
		cells = v.fill(cells, extent{w.from, old.from}, budget+1)
		cells = v.fill(cells, extent{old.to, w.to}, budget+1)
	}
	fits := staying+len(cells) <= budget
	entering := cells[:0]
	for i := range cells {
		if !old.holds(&cells[i].Box) {
			entering = append(entering, cells[i])
		}
	}
	return entering, fits
}

// findBound starts an entrant's look-up below the scrap.
func (v *Viewport) findBound(e *entrant, afterReset bool) {
	sl, level := v.takeBound(&e.item)
	if sl == nil {
		return
	}
	if afterReset && level == LevelCache {
		level = LevelStableID
	}
	v.screen.lookups.ended[level]++
	e.slot = sl
}

// releaseOutside releases the slots farthest from w first, which leaves the
// nearest in the cache.
func (v *Viewport) releaseOutside(w extent) {
	placed := v.placed
	for i := len(placed) - 1; i >= 0; i-- {
		if sl := placed[i]; sl.box.Start >= w.to && sl.position != v.header {
			placed[i] = nil
			v.leave(sl)
		}
	}
	staying := 0
	for i, sl := range placed {
		switch {
		case sl == nil:
		case !w.holds(&sl.box) && sl.position != v.header:
			v.leave(sl)
		default:
			if i != staying {
				placed[staying] = sl
			}
			staying++
		}
	}
	v.screen.slots.placed -= len(placed) - staying
	v.placed = placed[:staying]
}

// admit finishes the entrants' look-ups and places them.
func (v *Viewport) admit(entrants []entrant) {
	s, sorted := v.screen, true
	for i := range entrants {
		e := &entrants[i]
		if e.slot == nil {
			e.slot = s.takeUnbound(e.item.ViewType)
		}
		sl := e.slot
		if sl.home != HomePlaced || sl.owesBind() {
			s.slots.touch(sl)
		}
		sl.home, sl.viewport, sl.change = HomePlaced, v, unchanged
		sl.item, sl.position, sl.box = e.item, e.Position, e.Box
		v.placeSlot(sl)
		sorted = sorted && (len(v.placed) == 0 || v.placed[len(v.placed)-1].position < sl.position)
		v.placed = append(v.placed, sl)
	}
	s.slots.placed += len(entrants)
	if !sorted {
		slices.SortFunc(v.placed, byPosition)
	}
}

func byPosition(a, b *slot) int { return cmp.Compare(a.position, b.position) }

// windowChanged brings up to date what depends on which items are placed.
func (v *Viewport) windowChanged() {
	if v.hasHeaders {
		v.pinHeaders()
	}
	if len(v.children) > 0 {
		v.syncChildren()
	}
}
