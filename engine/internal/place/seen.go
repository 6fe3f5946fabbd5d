package place

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/list"
)

// seenItems tells the items that the user has had time to look at from those that
// have just entered the view.
type seenItems struct {
	// scrolled says that the user has scrolled since the last jump.
	scrolled bool
	// outdated says that the last scroll, which started at from, is not yet in ids.
	outdated bool
	// entry is the end of the view at which unmeasured items may have scrolled in.
	entry follow
	from  int64
	ids   []list.ID
}

func (s *seenItems) scrolledFrom(top int64) { s.scrolled, s.outdated, s.from = true, true, top }

// reset makes whatever is next in view count as seen.
func (s *seenItems) reset() { *s = seenItems{ids: s.ids[:0]} }

// update works out ids before a pass changes what is in view.
func (s *seenItems) update(inView []viewItem, view geometry.Extent) {
	switch {
	case s.outdated:
		s.outdated, s.entry = false, followEnd
		if view.From < s.from {
			s.entry = followStart
		}
		s.take(inView, geometry.Extent{From: s.from, To: s.from + view.To - view.From})
	case len(s.ids) == 0:
		s.take(inView, view)
	}
}

func (s *seenItems) take(inView []viewItem, within geometry.Extent) {
	s.ids = s.ids[:0]
	for i := range inView {
		if within.Overlaps(&inView[i].Box) {
			s.ids = append(s.ids, inView[i].id)
		}
	}
}

// mark sets entered on the items that have not been seen. If none in view has been,
// the user has jumped, and they are all as good as seen.
func (s *seenItems) mark(inView []viewItem, view geometry.Extent) {
	s.update(inView, view)
	// Mostly the same items are still in view, in the same order.
	same := 0
	for ; same < min(len(inView), len(s.ids)) && inView[same].id == s.ids[same]; same++ {
		inView[same].entered = false
	}
	anySeen, others := same > 0, s.ids[same:]
	if same < len(inView) {
		slices.Sort(others)
	}
	for i := same; i < len(inView); i++ {
		_, seen := slices.BinarySearch(others, inView[i].id)
		inView[i].entered, anySeen = !seen, anySeen || seen
	}
	if anySeen {
		return
	}
	s.take(inView, view)
	s.scrolled, s.entry = false, followNothing
	for i := range inView {
		inView[i].entered = false
	}
}
