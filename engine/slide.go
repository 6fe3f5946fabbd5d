package engine

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// An entrant is a cell on its way to being placed.
type entrant struct {
	*layout.Cell
	// slot is nil until a level answers.
	slot     *slot
	id       list.ID
	viewType int
}

// maxScratch is the most cells that a scroll takes in without allocating.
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
	entrants := make([]entrant, 0, maxScratch)
	for i := range cells {
		entrants = append(entrants, entrant{Cell: &cells[i]})
		v.findBound(&entrants[i], false)
	}
	v.releaseOutside(w)
	if len(entrants) > 0 {
		v.admit(entrants)
	}
	v.window = w
	v.windowChanged()
	if cap(cells) <= maxScratch {
		s.cells = cells
	}
	return true
}

// exposed returns the cells that are in w and not in the window, and reports
// whether there are slots enough for them.
func (v *Viewport) exposed(cells []layout.Cell, w extent) ([]layout.Cell, bool) {
	old, budget, staying := v.window, v.budget(), len(v.placed)
	if old.empty() || w.from >= old.to || w.to <= old.from {
		cells, staying = v.fill(cells, w, budget+1), 0
	} else {
		if w.from < old.from {
			cells = v.fill(cells, extent{w.from, old.from}, budget+1)
		}
		if before := len(cells); w.to > old.to {
			if cells = v.fill(cells, extent{old.to, w.to}, budget+1); before > 0 {
				slices.SortFunc(cells, func(a, b layout.Cell) int { return a.Position - b.Position })
			}
		}
	}
	entering := 0
	for i := range cells {
		if !old.holds(&cells[i].Box) {
			cells[entering].Position = cells[i].Position
			copyBox(&cells[entering].Box, &cells[i].Box)
			entering++
		}
	}
	return cells[:entering], staying+len(cells) <= budget
}

// findBound starts an entrant's look-up below the scrap.
func (v *Viewport) findBound(e *entrant, afterReset bool) {
	e.id, e.viewType, _ = v.items.Key(e.Position)
	sl, level := v.takeBound(e)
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
	count := len(v.placed)
	if w.to < v.window.to || w.empty() {
		v.releaseAfter(w)
	}
	if w.from > v.window.from {
		v.releaseBefore(w)
	}
	v.screen.slots.placed -= count - len(v.placed)
}

func (v *Viewport) releaseAfter(w extent) {
	for i := len(v.placed) - 1; i >= 0; i-- {
		if sl := v.placed[i]; (sl.box.Start >= w.to || w.empty()) && sl.position != v.header {
			v.placed = append(v.placed[:i], v.placed[i+1:]...)
			v.leave(sl)
		} else if !v.interleaved {
			return
		}
	}
}

func (v *Viewport) releaseBefore(w extent) {
	placed, staying, checked := v.placed, 0, 0
	for ; checked < len(placed); checked++ {
		sl := placed[checked]
		if sl.box.End > w.from && !v.interleaved {
			break
		}
		if sl.box.End <= w.from && sl.position != v.header {
			v.leave(sl)
		} else {
			placed[staying] = sl
			staying++
		}
	}
	if staying < checked {
		v.placed = placed[:staying+copy(placed[staying:], placed[checked:])]
	}
}

// admit finishes the entrants' look-ups and places them.
func (v *Viewport) admit(entrants []entrant) {
	s := v.screen
	for i := range entrants {
		e := &entrants[i]
		if e.slot == nil {
			e.slot = s.takeUnbound(e.viewType)
		}
		sl := e.slot
		if sl.home != HomePlaced || sl.change != unchanged {
			sl.home = HomePlaced
			sl.takeItem(v, e.Position)
			s.slots.touch(sl)
		}
		sl.position = e.Position
		copyBox(&sl.box, &e.Box)
		v.placeSlot(sl)
	}
	s.slots.placed += len(entrants)
	v.mergePlaced(entrants)
}

// mergePlaced adds the entrants' slots, both being in order of position.
func (v *Viewport) mergePlaced(entrants []entrant) {
	old := len(v.placed)
	placed := slices.Grow(v.placed, len(entrants))[:old+len(entrants)]
	v.interleaved = v.interleaved && old > 0
	for i := len(entrants) - 1; i >= 0; i-- {
		for ; old > 0 && placed[old-1].position > entrants[i].Position; old-- {
			placed[old+i] = placed[old-1]
		}
		sl, at := entrants[i].slot, old+i
		placed[at] = sl
		if old > 0 && overtakes(placed[old-1], sl) || at+1 < len(placed) && overtakes(sl, placed[at+1]) {
			v.interleaved = true
		}
	}
	v.placed = placed
}

// copyBox goes field by field: a wide copy of fields that were just written one by
// one stalls the processor for longer than the rest of a scroll step's arithmetic.
func copyBox(to, from *layout.Box) {
	to.Start, to.End, to.CrossStart, to.CrossEnd = from.Start, from.End, from.CrossStart, from.CrossEnd
}

// overtakes reports whether a slot starts or ends beyond a later one.
func overtakes(sl, later *slot) bool {
	return sl.box.Start > later.box.Start || sl.box.End > later.box.End
}

// windowChanged brings up to date what depends on which items are placed.
func (v *Viewport) windowChanged() {
	if v.hasHeaders {
		v.pinHeaders()
	}
	if len(v.children) > 0 {
		v.syncChildren()
	}
}
