package recycler

import "slices"

// An Animator is a layout pass's say in what becomes of the scrap.
type Animator interface {
	// Matched is told the slot that a request's item had, and whether the item
	// needs a whole bind. It reports whether it has made that slot the old half of a
	// cross-fade, which then comes to rest at its Place.
	Matched(request int, sl *Slot, changed bool) (crossFades bool)
	// Interrupts reports whether the pass ends or redirects a hidden slot's animation.
	Interrupts(sl *Slot) bool
	// Dismiss hides or releases a slot that is in no home.
	Dismiss(sl *Slot)
}

// Scrap holds a viewport's placed slots during one layout pass. The zero value is
// ready for use, and one may be used again.
type Scrap struct {
	Animator Animator
	// AfterReset says that items were matched with their slots by ID alone.
	AfterReset bool
	// Still says that no slot animates, before or after, so the Animator need not hear of matches.
	Still bool

	// slots is in order of position, and those before next are taken or in unused.
	slots, unused []*Slot
	next          int
}

// maxSparePlaced is how much room for placed slots a viewport keeps in any case.
const maxSparePlaced = 256

// ScrapPlaced moves every placed slot to the scrap. In an animated pass it counts
// the look-ups by which pre-layout found where each item was.
func (r *Recycler) ScrapPlaced(scrap *Scrap, animated bool) {
	scrap.slots, scrap.next = append(scrap.slots[:0], r.placed...), 0
	for i := 1; i < len(scrap.slots); i++ {
		if scrap.slots[i-1].position > scrap.slots[i].position {
			slices.SortStableFunc(scrap.slots, byPosition)
			break
		}
	}
	r.slots.placed -= len(r.placed)
	r.placed = r.placed[:0]
	if cap(r.placed) > max(4*len(scrap.slots), maxSparePlaced) {
		r.placed = nil // The window was once far larger.
	}
	if !animated {
		return
	}
	c := &r.slots.counts
	for _, sl := range scrap.slots {
		if sl.change == changedWhole && sl.position != noPosition {
			c.ended[ChangedScrap]++
		} else {
			c.unchanged++
			c.ended[AttachedScrap]++
		}
	}
}

func byPosition(a, b *Slot) int { return a.position - b.position }

// takeUnchanged answers requests for as long as each is for the next slot's item, and
// that has not changed. It returns how many. No slot must have been taken yet.
func (s *Scrap) takeUnchanged(requests []Request) int {
	slots, n := s.slots[:min(len(s.slots), len(requests))], 0
	for ; n < len(slots) && slots[n].position == requests[n].Position && slots[n].change == unchanged; n++ {
		requests[n].Slot = slots[n]
	}
	s.next = n
	return n
}

// take returns the slot at a position, or nil. Positions must be asked for in order.
func (s *Scrap) take(position int) *Slot {
	for ; s.next < len(s.slots) && s.slots[s.next].position < position; s.next++ {
		s.unused = append(s.unused, s.slots[s.next])
	}
	if s.next == len(s.slots) || s.slots[s.next].position != position {
		return nil
	}
	s.next++
	return s.slots[s.next-1]
}

// DismissUnused empties the scrap. It dismisses the hidden slots that the pass
// interrupts, and then the slots that no request wanted, farthest from the window
// first, which leaves the nearest in the cache.
func (r *Recycler) DismissUnused(s *Scrap, anyRequests bool) {
	after := len(s.unused)
	s.unused = append(s.unused, s.slots[s.next:]...)
	scrapped := len(s.unused)
	if anyRequests {
		slices.Reverse(s.unused[after:])
	}
	evict(&r.hidden, s.Animator.Interrupts, func(sl *Slot) { s.unused = append(s.unused, sl) })
	for _, sl := range s.unused[scrapped:] {
		s.Animator.Dismiss(sl)
	}
	for _, sl := range s.unused[:scrapped] {
		s.Animator.Dismiss(sl)
	}
	clear(s.slots)
	clear(s.unused)
	s.slots, s.unused = s.slots[:0], s.unused[:0]
}
