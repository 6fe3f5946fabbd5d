package recycler

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// A Request asks for a slot for a cell. [Recycler.Assign] fills in the rest.
type Request struct {
	*layout.Cell
	Slot *Slot
	// ID and ViewType may be left out if the scrap is Still.
	ID       list.ID
	ViewType int
}

// Requests returns a request for each cell, in space if that has the room.
func Requests(space []Request, cells []layout.Cell) []Request {
	if cap(space) < len(cells) {
		space = make([]Request, len(cells))
	}
	space = space[:len(cells)]
	for i := range space {
		space[i].Cell, space[i].Slot = &cells[i], nil
	}
	return space
}

// Assign gives each request a slot. The requests are in order of position, and
// scrap is nil in a plain scroll.
//
// Slots that are already bound are taken first, so that what leaves cannot push
// them out of the cache. Then release is called to let go of what leaves. The rest of
// the pool comes last, so that it can hand out the slots that have just left.
func (r *Recycler) Assign(requests []Request, scrap *Scrap, release func()) {
	ended := &r.slots.counts.ended
	afterReset := scrap != nil && scrap.AfterReset
	first := 0
	if scrap != nil && scrap.Still && !afterReset {
		// In most such passes AttachedScrap answers every request, one after another.
		first = scrap.takeUnchanged(requests)
		ended[AttachedScrap] += uint64(first)
	}
	for i := first; i < len(requests); i++ {
		q := &requests[i]
		var had *Slot
		if scrap != nil {
			had = scrap.take(q.Position)
		}
		if had != nil && had.change == unchanged {
			q.ID, q.ViewType = had.id, had.pool.viewType
		} else {
			q.ID, q.ViewType, _ = r.items.Key(q.Position)
		}
		switch {
		case had != nil && r.retireChanged(had, scrap, i, q.ViewType):
			// ChangedScrap: the old slot served pre-layout alone, which counted it.
			// The item goes on to the pool for a new one.
		case had != nil && !afterReset:
			q.Slot = had
			ended[AttachedScrap]++
		case had == nil && len(r.hidden) > 0 && r.takeHidden(q):
			ended[Hidden]++
		case !afterReset && r.takeCached(q):
			ended[Cache]++
		case had != nil:
			q.Slot = had
			ended[StableID]++
		case afterReset && r.takeCached(q):
			ended[StableID]++
		case len(r.kept) > 0 && r.takeKept(q):
			ended[Kept]++
		case had == nil:
			// Pool, for a slot that still shows the item.
			q.Slot = r.takeLastShowing(q.Position, q.ID, q.ViewType)
		}
	}
	release()
	if cap(r.slots.dirty) == 0 {
		r.slots.reserve(len(requests))
	}
	// Pool, for any slot, or else a new one.
	for i := first; i < len(requests); i++ {
		if q := &requests[i]; q.Slot == nil {
			q.Slot = r.slots.takePooledOrNew(q.ViewType)
		}
	}
}

// retireChanged reports whether the slot that an item had can no longer show it,
// because the item cross-fades or has another view type. It then sends the slot away.
func (r *Recycler) retireChanged(sl *Slot, scrap *Scrap, request, viewType int) bool {
	fits := viewType == sl.pool.viewType
	switch {
	case !scrap.Still && scrap.Animator.Matched(request, sl, sl.change == changedWhole || !fits):
		sl.retired = true
		r.Hide(sl, sl.Place.Rect)
		return true
	case !fits:
		sl.retired = true
		r.Release(sl)
		return true
	}
	return false
}

func (r *Recycler) takeHidden(q *Request) bool {
	i := indexShowing(r.hidden, q)
	if i < 0 {
		return false
	}
	q.Slot = takeAt(&r.hidden, i)
	q.Slot.Animation.ComeBack()
	return true
}

func (r *Recycler) takeCached(q *Request) bool {
	if i := indexShowing(r.cached, q); i >= 0 {
		q.Slot = takeAt(&r.cached, i)
		return true
	}
	i := indexShowing(r.prefetched, q)
	if i < 0 {
		return false
	}
	q.Slot = takeAt(&r.prefetched, i)
	q.Slot.prefetched = false
	r.slots.counts.PrefetchesUsed++
	return true
}

// indexShowing returns the index of the slot that can answer a request as it is bound, or -1.
func indexShowing(slots []*Slot, q *Request) int {
	for i, sl := range slots {
		if sl.shows(q.ID, q.ViewType) {
			return i
		}
	}
	return -1
}

// HasBound reports whether a slot that is not placed is bound to an item.
func (r *Recycler) HasBound(id list.ID, viewType int) bool {
	for _, slots := range [...][]*Slot{r.prefetched, r.cached, r.hidden, r.kept} {
		if slices.ContainsFunc(slots, func(sl *Slot) bool { return sl.shows(id, viewType) }) {
			return true
		}
	}
	return false
}

// SlotOf returns the slot in which the renderer has an item or is about to, or nil.
func (r *Recycler) SlotOf(id list.ID) *Slot {
	for _, slots := range [...][]*Slot{r.placed, r.kept, r.hidden, r.cached} {
		for _, sl := range slots {
			if sl.id == id && !sl.retired && (sl.home == HomePlaced || sl.sent.id == id) {
				return sl
			}
		}
	}
	return nil
}

// LastPlace returns where an item that still has a slot was last drawn, or nil.
func (r *Recycler) LastPlace(id list.ID) *Place {
	for _, slots := range [...][]*Slot{r.placed, r.cached, r.kept, r.hidden} {
		if i := slices.IndexFunc(slots, func(sl *Slot) bool { return sl.id == id }); i >= 0 {
			return &slots[i].Place
		}
	}
	if sl := r.pooledShowing(id); sl != nil {
		return &sl.Place
	}
	return nil
}
