package engine

import "slices"

// recycler is the slots that belong to one viewport. Each list but placed is
// oldest first.
type recycler struct {
	// placed is in order of position.
	placed     []*slot
	hidden     []*slot
	cached     []*slot
	prefetched []*slot
	kept       []*slot
	// interleaved says that placed may not also be in order of its boxes' starts and
	// ends, so a scroll cannot stop looking at the first slot that stays.
	interleaved bool
}

// maxHidden bounds the slots that wait for a renderer which is slow to finish
// its plans. Past it, the oldest animation is cut short.
const maxHidden = 512

// takeBound looks for a slot that already shows an item, in the levels below the
// scrap. It returns nil if the look-up has to go on to the pool.
func (v *Viewport) takeBound(e *entrant) (*slot, Level) {
	if sl := takeShowing(&v.hidden, e); sl != nil {
		sl.comeBack()
		return sl, LevelHidden
	}
	if sl := takeShowing(&v.cached, e); sl != nil {
		return sl, LevelCache
	}
	if sl := takeShowing(&v.prefetched, e); sl != nil {
		sl.prefetched = false
		v.screen.stats.PrefetchesUsed++
		return sl, LevelCache
	}
	if len(v.kept) == 0 {
		return nil, LevelPool
	}
	item := v.items.Item(e.Position)
	return v.takeKept(&item), LevelExtension
}

func takeShowing(slots *[]*slot, e *entrant) *slot {
	for i, sl := range *slots {
		if sl.shows(e.id, e.viewType) {
			*slots = slices.Delete(*slots, i, i+1)
			return sl
		}
	}
	return nil
}

func takeOldest(slots *[]*slot) *slot {
	sl := (*slots)[0]
	*slots = append((*slots)[:0], (*slots)[1:]...)
	return sl
}

// leave takes a slot whose item scrolled out of the window.
func (v *Viewport) leave(sl *slot) {
	if !v.screen.plans.playing(sl.plan) || !sl.seen() {
		v.release(sl)
		return
	}
	if sl.role != 0 {
		sl.role = RoleDisappear
	}
	v.hide(sl, sl.place.Rect)
}

// hide keeps a slot on screen, standing for no item, until its plan is done.
func (v *Viewport) hide(sl *slot, rest Rect) {
	sl.home = HomeHidden
	sl.place = Place{Rect: rest, Sticky: sl.place.Sticky, Viewport: v.id, Leaving: true, Z: -1}
	v.screen.slots.moved(sl)
	if v.hidden = append(v.hidden, sl); len(v.hidden) > maxHidden {
		v.release(takeOldest(&v.hidden))
	}
}

// release takes a slot off screen, to the best home that it qualifies for.
func (v *Viewport) release(sl *slot) {
	s := v.screen
	sl.stopAnimating()
	s.slots.touch(sl)
	switch {
	case sl.position == gone || sl.retired:
		s.recycle(sl)
	case v.keep(sl):
	case sl.change != unchanged || v.dormant:
		s.recycle(sl)
	default:
		sl.home = HomeCache
		v.cached = append(v.cached, sl)
		v.trimCache()
	}
}

func (v *Viewport) trimCache() {
	for len(v.cached) > v.config.CacheSize {
		v.screen.recycle(takeOldest(&v.cached))
	}
}

// evict takes the slots that a test picks out of a list, and hands each on.
func evict(slots *[]*slot, pick func(*slot) bool, to func(*slot)) {
	*slots = slices.DeleteFunc(*slots, func(sl *slot) bool {
		picked := pick(sl)
		if picked {
			to(sl)
		}
		return picked
	})
}

func every(*slot) bool { return true }

// vacate hands on every slot but the kept ones.
func (v *Viewport) vacate(to func(*slot)) {
	v.screen.slots.placed -= len(v.placed)
	for _, slots := range []*[]*slot{&v.cached, &v.prefetched, &v.hidden, &v.placed} {
		evict(slots, every, to)
	}
	v.window, v.header = extent{}, gone
}

// giveUp takes out a slot that is neither placed nor focused, if there is one.
func (v *Viewport) giveUp() *slot {
	focused := v.focusedItem()
	for _, slots := range []*[]*slot{&v.prefetched, &v.cached, &v.hidden, &v.kept} {
		for i, sl := range *slots {
			if sl.id != focused || sl.retired {
				*slots = slices.Delete(*slots, i, i+1)
				v.forget(sl)
				return sl
			}
		}
	}
	return nil
}

// budget is how many items the viewport's window may hold. One slot is set aside
// for the focus, and one for a sticky header that has scrolled away.
func (v *Viewport) budget() int {
	s := v.screen
	budget := s.config.MaxSlots - (s.slots.placed - len(v.placed)) - 1
	if v.hasHeaders {
		budget--
	}
	return max(budget, 0)
}
