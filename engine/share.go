package engine

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/list"
)

// slotShare divides a screen's slots between viewports that want more than there are.
// A viewport can place only what the others leave, so by itself one's overscan would
// starve another's view. The share cuts all overscan to one length, at which all fit.
// Rows that then leave their window take their nested viewports' slots with them.
type slotShare struct {
	// margin is the most overscan on each side of a view, if limited is set.
	margin  int64
	limited bool
	// short says that a window has been trimmed since the slots were last divided, and
	// starved that one still was afterwards.
	short, starved bool
	// placed is how many slots were placed when they were last divided.
	placed int
}

// leastMargin is the shortest overscan worth another round.
const leastMargin = 16

// limit cuts a window to the margin around the extent that must have slots.
func (h *slotShare) limit(w, needed geometry.Extent) geometry.Extent {
	most := needed.Grown(h.margin, h.margin)
	return geometry.Extent{From: max(w.From, most.From), To: min(w.To, most.To)}
}

// shareSlots cuts the overscan until every window fits, or none is left.
func (s *Screen) shareSlots() {
	if s.share.short || s.share.starved {
		s.divideSlots()
	}
}

func (s *Screen) divideSlots() {
	h := &s.share
	if !h.short && s.placedSlots() >= h.placed {
		return
	}
	if len(s.viewports) > 1 || h.starved {
		s.refill(isTrimmed)
	}
	for len(s.viewports) > 1 && s.any(isTrimmed) && (!h.limited || h.margin > 0) {
		h.margin, h.limited = s.longestOverscan()*3/4, true
		if h.margin < leastMargin {
			h.margin = 0
		}
		s.refill(func(v *Viewport) bool { return v.overscan() > h.margin })
		s.refill(isTrimmed)
	}
	if s.any(isTruncated) {
		s.dropPaths()
	}
	h.short, h.starved, h.placed = false, len(s.viewports) > 1 && s.any(isTrimmed), s.placedSlots()
}

// restoreOverscan lifts the margin once the free slots have doubled. Lifting it sooner
// would bind and unbind the same rows at every step of a scroll.
func (s *Screen) restoreOverscan() {
	h := &s.share
	if !h.limited {
		return
	}
	placed := s.placedSlots()
	if len(s.viewports) > 1 && h.placed-placed <= max(s.maxSlots/8, (s.maxSlots-placed)/2) {
		return
	}
	h.limited, h.short = false, true
	s.refill(func(v *Viewport) bool { return v.window.Extent != v.wantedWindow() })
}

// dropPaths gives up the paths of scroll plans, which matter less than any view.
func (s *Screen) dropPaths() {
	if len(s.viewports) > 1 && len(s.smoothScrolling) > 0 {
		s.refill(func(v *Viewport) bool {
			had := v.scrolling.path.active
			v.dropPath()
			return had
		})
		s.refill(isTrimmed)
	}
}

func isTrimmed(v *Viewport) bool   { return v.window.trimmed }
func isTruncated(v *Viewport) bool { return v.window.truncated }

// canRefill reports whether the viewport has a window that may change.
func (v *Viewport) canRefill() bool {
	return v.recycler.Attached() && v.frozen == nil && !v.geo.Hidden() && v.geo.Count() > 0
}

func (s *Screen) any(is func(*Viewport) bool) bool {
	return slices.ContainsFunc(s.viewports, func(v *Viewport) bool { return v.canRefill() && is(v) })
}

// refill fills again the windows of the viewports that it picks, parents first.
func (s *Screen) refill(pick func(*Viewport) bool) {
	for _, v := range s.viewports {
		if v.canRefill() && pick(v) {
			v.moveTo(v.geo.Top())
		}
	}
}

// overscan returns how far the window reaches beyond what must have slots, on its longer side.
func (v *Viewport) overscan() int64 {
	needed := v.geo.Drawn(v.viewAndPath())
	return max(needed.From-v.window.From, v.window.To-needed.To, 0)
}

// longestOverscan returns the most that any viewport asks for, within the margin.
func (s *Screen) longestOverscan() (longest int64) {
	for _, v := range s.viewports {
		if v.canRefill() {
			needed, wanted := v.geo.Drawn(v.viewAndPath()), v.wantedWindow()
			longest = max(longest, needed.From-wanted.From, wanted.To-needed.To)
		}
	}
	return longest
}

func (s *Screen) placedSlots() (placed int) {
	for _, v := range s.viewports {
		placed += len(v.recycler.Placed())
	}
	return placed
}

// overscanSlots counts the slots that the viewports other than one would give up for a view.
func (s *Screen) overscanSlots(except *Viewport) (spare int) {
	for _, v := range s.viewports {
		if v == except || !v.canRefill() {
			continue
		}
		view, shows := v.geo.Drawn(v.geo.View()), v.shows()
		for _, sl := range v.recycler.InWindow() {
			if !shows || !view.Overlaps(&sl.Box) && !sl.Flags().Has(list.Sticky) {
				spare++
			}
		}
	}
	return spare
}

// shows reports whether each row that holds the viewport would be placed with no overscan.
func (v *Viewport) shows() bool {
	parent := v.nesting.parent
	if parent == nil {
		return true
	}
	row, view := parent.recycler.Showing(v.nesting.host.Item), parent.geo.Drawn(parent.geo.View())
	return row != nil && (parent.frozen != nil || row.Flags().Has(list.Sticky) || view.Overlaps(&row.Box)) && parent.shows()
}
