package recycler

import (
	"cmp"
	"slices"
	"time"

	"github.com/recyclerd/recyclerd/engine/internal/ruler"
	"github.com/recyclerd/recyclerd/engine/list"
)

// pool holds the slots that no viewport has.
type pool struct {
	// recent is the one last searched for, or nil.
	recent *typePool
	// overfull says that some type may have more idle slots than its size.
	overfull bool
	now      time.Time
	// shrinkAt is when the types that follow their peak next give up the slots that
	// they have not needed. It is zero if none has any to spare.
	shrinkAt time.Time
	// types is sorted by view type, and has an entry for each type that has a slot.
	types []*typePool
}

// of returns the part for a view type, or nil.
func (p *pool) of(viewType int) *typePool {
	if t := p.recent; t != nil && t.viewType == viewType {
		return t
	}
	return p.search(viewType)
}

func (p *pool) search(viewType int) *typePool {
	i, ok := p.find(viewType)
	if !ok {
		return nil
	}
	p.recent = p.types[i]
	return p.recent
}

func (p *pool) find(viewType int) (int, bool) {
	if viewType < len(p.types) && p.types[viewType].viewType == viewType {
		return viewType, true
	}
	return slices.BinarySearchFunc(p.types, viewType, func(t *typePool, viewType int) int { return cmp.Compare(t.viewType, viewType) })
}

func (p *pool) removeMember(t *typePool) {
	t.members--
	if t.members == 0 {
		p.types, p.recent = without(p.types, t), nil
	}
}

func (s *Slots) poolFor(viewType int) *typePool {
	i, ok := s.pool.find(viewType)
	if !ok {
		size, named := s.limits.PoolSizes[viewType]
		if !named {
			size = s.limits.PoolSize
		}
		s.pool.types = slices.Insert(s.pool.types, i, newTypePool(viewType, size))
	}
	return s.pool.types[i]
}

// recycle puts a slot that has been taken out of its home into the pool. If the
// renderer has it bound to its item as that is now, the pool remembers which.
func (s *Slots) recycle(sl *Slot) {
	t, owner := sl.pool, sl.owner
	if !sl.isCurrent() {
		owner = nil
	}
	t.add(sl, owner)
	sl.StopAnimating()
	sl.dropPayloads()
	sl.home, sl.owner = HomePool, nil
	sl.retired, sl.prefetched, sl.claimed, sl.moved = false, false, false, false
	if sl.sent.placed {
		s.Touch(sl)
	}
	s.pool.overfull = s.pool.overfull || t.len() > t.size
}

// isCurrent reports whether the renderer has the slot bound to its item as it is.
func (sl *Slot) isCurrent() bool {
	return !sl.owesBind && !sl.owesPayloads && sl.change == unchanged && !sl.retired && sl.position != noPosition
}

// takeLastShowing ends a look-up with the pooled slot that still shows its item, or
// returns nil.
func (r *Recycler) takeLastShowing(position int, id list.ID, viewType int) *Slot {
	s := r.slots
	t := s.pool.of(viewType)
	if t == nil {
		return nil
	}
	at := t.indexOf(r, id)
	if at < 0 {
		return nil
	}
	s.counts.ended[Pool]++
	sl := t.take(at)
	// A bind is what makes a renderer measure an estimate.
	sl.owesBind, sl.owesPlace = r.items.Unmeasured(position), true
	if !sl.owesBind {
		s.counts.PoolReuses++
	}
	return sl
}

// takePooledOrNew ends a look-up that no slot with the item answered.
func (s *Slots) takePooledOrNew(viewType int) *Slot {
	t := s.pool.of(viewType)
	if t == nil || t.len() == 0 {
		s.counts.ended[created]++
		return s.create(viewType)
	}
	s.counts.ended[Pool]++
	sl := t.takeLeastUseful()
	sl.owesBind, sl.owesPlace = true, true
	return sl
}

// followPooled takes the pooled slots that show the viewport's items through edits.
func (r *Recycler) followPooled(delta *ruler.Delta) {
	r.forgetPooled(func(entry *pooled) bool {
		fate := delta.Track(entry.position, entry.id)
		entry.position = fate.Position
		return fate.Gone || fate.Changed || len(fate.Payloads) > 0
	})
}

// forgetPooled has the pool forget the items of the viewport that outdated picks.
func (r *Recycler) forgetPooled(outdated func(*pooled) bool) {
	for _, t := range r.slots.pool.types {
		idle := t.idle()
		for i := range idle {
			if idle[i].owner == r && outdated(&idle[i]) {
				idle[i].owner = nil
				t.unbound++
			}
		}
	}
}

func everyPooled(*pooled) bool { return true }

// pooledShowing returns the pooled slot that still shows an item, or nil.
func (r *Recycler) pooledShowing(id list.ID) *Slot {
	for _, t := range r.slots.pool.types {
		if i := t.indexOf(r, id); i >= 0 {
			return t.idle()[i].slot
		}
	}
	return nil
}

// BoundFor returns the viewport that may place the slot with no further bind: the one
// that has it or, in the pool, the one whose item it still shows.
func (sl *Slot) BoundFor() (viewport uint32, ok bool) {
	if sl.home != HomePool {
		return sl.Viewport()
	}
	for _, entry := range sl.pool.idle() {
		if entry.slot == sl && entry.owner != nil {
			return entry.owner.viewport, true
		}
	}
	return 0, false
}

// TrimPool destroys the slots that the pool has no room for. The engine calls it
// only when a call ends, so that one call never destroys a slot and then creates it.
func (s *Slots) TrimPool() {
	if s.pool.overfull {
		s.destroyOverflow()
	}
}

func (s *Slots) destroyOverflow() {
	p := &s.pool
	p.overfull = false
	// Backward, because destroying a type's last slot deletes its entry.
	for _, t := range slices.Backward(p.types) {
		if t.followsPeak && t.len() > t.size && p.shrinkAt.IsZero() {
			p.startQuietTime()
		}
		for !t.followsPeak && t.len() > t.size {
			s.counts.PoolOverflows++
			s.destroy(t.takeLeastUseful())
		}
	}
}

// QuietTime is how long a pool that follows its peak must have had no use for a slot
// before it destroys it. It looks that often, so a slot may wait twice as long.
const QuietTime = 20 * time.Second

func (p *pool) startQuietTime() {
	p.shrinkAt = p.now.Add(QuietTime)
	for _, t := range p.types {
		t.fewest = t.len()
	}
}

// Advance tells the pool the time, and destroys the slots that it has had no use for.
func (s *Slots) Advance(now time.Time) {
	p := &s.pool
	if p.now.IsZero() && !p.shrinkAt.IsZero() {
		p.shrinkAt = now.Add(QuietTime) // It began before the time was known.
	}
	p.now = now
	if !p.shrinkAt.IsZero() && !now.Before(p.shrinkAt) {
		s.destroyUnneeded()
	}
}

func (s *Slots) destroyUnneeded() {
	p := &s.pool
	for _, t := range slices.Backward(p.types) {
		for spare := t.fewest - t.size; t.followsPeak && spare > 0; spare-- {
			s.destroy(t.takeLeastUseful())
		}
		t.compact()
	}
	// TrimPool starts another quiet time if any are left to spare.
	p.shrinkAt, p.overfull = time.Time{}, true
}

// Deadline returns when Advance may next destroy a slot, if ever.
func (s *Slots) Deadline() (time.Time, bool) { return s.pool.shrinkAt, !s.pool.shrinkAt.IsZero() }
