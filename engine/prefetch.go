package engine

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/list"
)

// prefetch binds the items that come next in the direction of travel, nearest
// first. It runs once a frame, which is what holds it to its budget.
func (v *Viewport) prefetch() {
	placed, s := v.inWindow(), v.screen
	if len(placed) == 0 {
		return
	}
	next, step := placed[len(placed)-1].position+1, 1
	if v.travel.backward {
		next, step = placed[0].position-1, -1
	}
	wanted := func(position int) bool {
		ahead := (position - next) * step
		return ahead >= 0 && ahead < v.config.Prefetch.Items && position >= 0 && position < v.count
	}
	evict(&v.prefetched, func(sl *slot) bool { return !wanted(sl.position) }, s.recycle)
	budget := min(v.config.Prefetch.BindsPerFrame, s.config.MaxSlots-s.slots.count())
	for position := next; budget > 0 && wanted(position); position += step {
		item := v.items.Item(position)
		if position == v.header || item.Size == 0 && item.AspectRatio == 0 || v.hasBound(&item) {
			continue
		}
		sl := s.takeUnbound(item.ViewType)
		sl.home, sl.prefetched = HomeCache, true
		sl.takeItem(v, position)
		v.prefetched = append(v.prefetched, sl)
		s.slots.touch(sl)
		s.stats.Prefetches++
		budget--
	}
	s.trimPool()
}

func (v *Viewport) hasBound(item *list.Item) bool {
	for _, slots := range [...][]*slot{v.prefetched, v.cached, v.hidden, v.kept} {
		if slices.ContainsFunc(slots, func(sl *slot) bool { return sl.shows(item.ID, item.ViewType) }) {
			return true
		}
	}
	return false
}
