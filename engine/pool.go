package engine

import (
	"cmp"
	"slices"
)

// pool holds a screen's unbound slots.
type pool struct {
	// bins is sorted by view type, and has one for each type that has a slot.
	bins []*bin
	// overfull says that some bin may hold more than its size. Bins are trimmed
	// only when a call ends, so that it never destroys a slot and then creates it.
	overfull bool
}

// A bin is the pool's part for one view type.
type bin struct {
	viewType int
	size     int
	idle     []*slot
	// members counts the slots of this type, in any home.
	members int
}

func (s *Screen) binFor(viewType int) *bin {
	bins := s.pool.bins
	if viewType < len(bins) && bins[viewType].viewType == viewType {
		return bins[viewType]
	}
	i, found := slices.BinarySearchFunc(bins, viewType, func(b *bin, t int) int { return cmp.Compare(b.viewType, t) })
	if !found {
		size, named := s.config.PoolSizes[viewType]
		if !named {
			size = s.config.PoolSize
		}
		s.pool.bins = slices.Insert(bins, i, &bin{viewType: viewType, size: size})
	}
	return s.pool.bins[i]
}

// takeUnbound ends a look-up that no bound slot answered: in the pool, or with a
// new slot.
func (s *Screen) takeUnbound(viewType int) *slot {
	sl, ok := pop(&s.binFor(viewType).idle)
	if ok {
		s.lookups.ended[LevelPool]++
	} else {
		s.lookups.ended[levelCreate]++
		s.makeRoom()
		b := s.binFor(viewType)
		b.members++
		sl = s.slots.create(b)
	}
	sl.rebind, sl.replace = true, true
	return sl
}

// recycle puts a slot that is in no home into the pool.
func (s *Screen) recycle(sl *slot) {
	sl.stopAnimating()
	sl.home, sl.viewport, sl.payloads = HomePool, nil, nil
	sl.retired, sl.prefetched, sl.claimed, sl.relocated = false, false, false, false
	if sl.told.placed {
		s.slots.touch(sl)
	}
	b := sl.bin
	b.idle = append(b.idle, sl)
	s.pool.overfull = s.pool.overfull || len(b.idle) > b.size
}

func (s *Screen) trimPool() {
	if !s.pool.overfull {
		return
	}
	s.pool.overfull = false
	// Backward, because destroying a type's last slot deletes its bin.
	for _, b := range slices.Backward(s.pool.bins) {
		for len(b.idle) > b.size {
			sl, _ := pop(&b.idle)
			s.stats.PoolOverflows++
			s.destroy(sl)
		}
	}
}

// destroy ends a slot that is in no home.
func (s *Screen) destroy(sl *slot) {
	if sl.bin.members--; sl.bin.members == 0 {
		s.pool.bins = without(s.pool.bins, sl.bin)
	}
	s.slots.destroy(sl)
}

// makeRoom destroys the least useful slot if there may be no more. Viewports keep
// to their budgets, so at the limit there is always one that is not placed.
func (s *Screen) makeRoom() {
	if s.slots.count() < s.config.MaxSlots {
		return
	}
	for _, b := range s.pool.bins {
		if sl, ok := pop(&b.idle); ok {
			s.destroy(sl)
			return
		}
	}
	for _, v := range s.viewports {
		if sl := v.giveUp(); sl != nil {
			s.destroy(sl)
			return
		}
	}
}
