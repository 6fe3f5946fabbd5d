package recycler

import (
	"math"
	"slices"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// Placed returns the slots that stand for items, in order of position. The caller
// must not change the slice.
func (r *Recycler) Placed() []*Slot { return r.placed }

// InWindow is Placed less the offscreen header.
func (r *Recycler) InWindow() []*Slot {
	switch {
	case r.header == noPosition:
		return r.placed
	case r.placed[0].position == r.header:
		return r.placed[1:]
	}
	return r.placed[:len(r.placed)-1]
}

// Within returns the first and the last placed slot that overlap an extent, or nils.
func (r *Recycler) Within(e geometry.Extent) (first, last *Slot) { return Overlapping(r.placed, e) }

// Overlapping is Within for some of the placed slots.
func Overlapping(placed []*Slot, e geometry.Extent) (first, last *Slot) {
	for len(placed) > 0 && !e.Overlaps(&placed[0].Box) {
		placed = placed[1:]
	}
	if len(placed) == 0 {
		return nil, nil
	}
	end := len(placed) - 1
	for !e.Overlaps(&placed[end].Box) {
		end--
	}
	return placed[0], placed[end]
}

// PlacedAt returns the placed slot at a position, or nil.
func (r *Recycler) PlacedAt(position int) *Slot {
	if i, ok := indexAt(r.placed, position); ok {
		return r.placed[i]
	}
	return nil
}

// Showing returns the placed slot of an item, or nil.
func (r *Recycler) Showing(id list.ID) *Slot {
	for _, sl := range r.placed {
		if sl.id == id {
			return sl
		}
	}
	return nil
}

// OffscreenHeader returns the position of a sticky header that stays placed although
// its box is outside the window, or geometry.NoPosition. Its slot is the first or the last.
func (r *Recycler) OffscreenHeader() int { return r.header }

// SetOffscreenHeader names the offscreen header. The caller sees that it is placed.
func (r *Recycler) SetOffscreenHeader(position int) { r.header = position }

// ReleasePlaced releases one placed slot.
func (r *Recycler) ReleasePlaced(sl *Slot) {
	r.slots.placed--
	r.placed = without(r.placed, sl)
	r.Release(sl)
}

// Place makes the slots of assigned requests placed ones, gives each its cell's
// box, and has draw work out its Place.
func (r *Recycler) Place(requests []Request, draw func(*Slot)) {
	for i := range requests {
		q := &requests[i]
		sl := q.Slot
		if sl.home != HomePlaced || sl.change != unchanged {
			sl.home = HomePlaced
			sl.takeItem(r, q.Position)
			r.slots.Touch(sl)
		}
		CopyBox(&sl.Box, &q.Box)
		draw(sl)
	}
	r.slots.placed += len(requests)
	r.merge(requests)
}

// merge adds the requests' slots to the placed ones, both being in order of position.
func (r *Recycler) merge(requests []Request) {
	old := len(r.placed)
	if cap(r.placed)-old < len(requests) {
		r.placed = slices.Grow(r.placed, len(requests))
	}
	r.placed = r.placed[:old+len(requests)]
	placed, interleaved := r.placed, r.interleaved && old > 0
	// A scroll backward puts them all in front.
	if old > 0 && len(requests) > 0 && requests[len(requests)-1].Position < placed[0].position {
		copy(placed[len(requests):], placed)
		old = 0
	}
	for i := len(requests) - 1; i >= 0; i-- {
		for ; old > 0 && placed[old-1].position > requests[i].Position; old-- {
			placed[old+i] = placed[old-1]
		}
		sl, at := requests[i].Slot, old+i
		placed[at] = sl
		if old > 0 && overtakes(placed[old-1], sl) || at+1 < len(placed) && overtakes(sl, placed[at+1]) {
			interleaved = true
		}
	}
	r.interleaved = interleaved
}

// CopyBox goes field by field: a wide copy of fields that were just written one by
// one stalls the processor for longer than the rest of a scroll step's arithmetic.
func CopyBox(to, from *layout.Box) {
	to.Start, to.End, to.CrossStart, to.CrossEnd = from.Start, from.End, from.CrossStart, from.CrossEnd
}

// overtakes reports whether a slot starts or ends beyond a later one.
func overtakes(sl, later *Slot) bool {
	return sl.Box.Start > later.Box.Start || sl.Box.End > later.Box.End
}

// ReleaseOutside lets go of the slots that a scroll from one window to another
// leaves behind. The farthest go first, which leaves the nearest in the cache.
func (r *Recycler) ReleaseOutside(old, now geometry.Extent) {
	count := len(r.placed)
	if now.To < old.To || now.Empty() {
		r.releaseAfter(now)
	}
	if now.From > old.From {
		r.releaseBefore(now)
	}
	r.slots.placed -= count - len(r.placed)
}

func (r *Recycler) releaseAfter(w geometry.Extent) {
	to := w.To
	if w.Empty() {
		to = math.MinInt64
	}
	for i := len(r.placed) - 1; i >= 0; i-- {
		if r.interleaved {
			i = lastFrom(r.placed[:i+1], to)
		}
		switch sl := r.placed[i]; {
		case sl.position == r.header:
		case sl.Box.Start < to:
			return
		default:
			if i < len(r.placed)-1 {
				copy(r.placed[i:], r.placed[i+1:])
			}
			r.placed = r.placed[:len(r.placed)-1]
			r.leave(sl)
		}
	}
}

// lastFrom returns the index of the last slot that starts at or after an offset, or else 0.
func lastFrom(slots []*Slot, offset int64) int {
	i := len(slots) - 1
	for i > 0 && slots[i].Box.Start < offset {
		i--
	}
	return i
}

func (r *Recycler) releaseBefore(w geometry.Extent) {
	// Only the slots before end may leave.
	placed, end := r.placed, 0
	for i, sl := range placed {
		if sl.Box.End <= w.From {
			end = i + 1
		} else if !r.interleaved {
			break
		}
	}
	staying := 0
	for _, sl := range placed[:end] {
		if sl.Box.End <= w.From && sl.position != r.header {
			r.leave(sl)
		} else {
			placed[staying] = sl
			staying++
		}
	}
	if staying < end {
		r.placed = r.placed[:staying+copy(placed[staying:], placed[end:])]
	}
}
