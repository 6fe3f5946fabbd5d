// Package recycler decides which of the renderer's views, called slots, shows
// which item.
//
// A screen has one [Slots], with the pool and the counts, and each viewport has a
// [Recycler], with its placed, hidden, cached and kept slots. A slot is in exactly
// one of those homes between calls. [Recycler.Assign] is the look-up.
//
// The package knows nothing of anchors, scrolling or layouts: it is told which
// cells need slots and which slots have left.
package recycler

import (
	"github.com/recyclerd/recyclerd/engine/internal/animation"
	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/ruler"
	"github.com/recyclerd/recyclerd/engine/list"
)

// A Recycler holds the slots of one viewport. It must not be copied once used.
type Recycler struct {
	slots *Slots
	items *ruler.Ruler

	// placed is in order of position. The other lists are oldest first.
	placed     []*Slot
	hidden     []*Slot
	cached     []*Slot
	prefetched []*Slot
	kept       []*Slot

	// header is the position of the offscreen header, or noPosition.
	header    int
	focused   list.ID
	cacheSize int
	extension Extension
	viewport  uint32
	// interleaved says that placed may not also be in order of its boxes' starts and
	// ends, so a scroll cannot stop looking at the first slot that stays.
	interleaved bool
	attached    bool
}

// maxHidden bounds the slots that wait for a renderer which is slow to finish
// its plans. Past it, the oldest animation is cut short.
const maxHidden = 512

// Init prepares the zero value. The recycler is detached, and slots does not know
// of it until Open.
func (r *Recycler) Init(slots *Slots, items *ruler.Ruler) {
	r.slots, r.items, r.header = slots, items, noPosition
}

// Open makes the recycler one of its screen's.
func (r *Recycler) Open(viewport uint32) {
	r.viewport = viewport
	r.slots.recyclers = append(r.slots.recyclers, r)
}

// Close sends every slot to the pool, and undoes Open.
func (r *Recycler) Close() {
	r.vacate(r.drop)
	evict(&r.kept, every, r.drop)
	r.forgetPooled(everyPooled)
	r.SetFocused(0)
	r.slots.recyclers = without(r.slots.recyclers, r)
}

// DestroyAll destroys every slot that the viewport has.
func (r *Recycler) DestroyAll() {
	destroy := func(sl *Slot) {
		r.unclaim(sl)
		r.slots.destroy(sl)
	}
	r.vacate(destroy)
	evict(&r.kept, every, destroy)
	r.forgetPooled(everyPooled)
}

// Configure sets the size of the cache and the extension, which may be nil.
// Prefetched slots go to the pool.
func (r *Recycler) Configure(cacheSize int, extension Extension) {
	r.cacheSize, r.extension = cacheSize, extension
	for len(r.cached) > cacheSize {
		r.slots.recycle(takeFirst(&r.cached))
	}
	evict(&r.prefetched, every, r.slots.recycle)
	// Under another config an estimate may have another true size.
	r.forgetPooled(func(entry *pooled) bool { return entry.slot.flags.Has(list.Estimated) })
}

// Attached reports whether the viewport may place slots. A nested viewport may not
// while the item that holds it has no slot.
func (r *Recycler) Attached() bool { return r.attached }

// Attach lets the viewport place slots.
func (r *Recycler) Attach() { r.attached = true }

// Detach sends every slot to the pool, less those that something keeps.
func (r *Recycler) Detach() {
	r.attached = false
	r.vacate(r.Release)
}

// vacate hands on every slot but the kept ones.
func (r *Recycler) vacate(to func(*Slot)) {
	r.slots.placed -= len(r.placed)
	for _, slots := range []*[]*Slot{&r.cached, &r.prefetched, &r.hidden, &r.placed} {
		evict(slots, every, to)
	}
	r.header = noPosition
}

// Budget returns how many slots the viewport may place. One is set aside for the
// focus, and one for each row that holds it.
func (r *Recycler) Budget() int {
	return r.slots.limits.MaxSlots - (r.slots.placed - len(r.placed)) - max(1, r.slots.focused)
}

// leave takes a slot whose item scrolled out of the window.
func (r *Recycler) leave(sl *Slot) {
	if !r.slots.plans.Playing(sl.Animation.Plan) || !sl.OnScreen() {
		r.Release(sl)
		return
	}
	if sl.Animation.Role != 0 {
		sl.Animation.Role = animation.Disappear
	}
	r.Hide(sl, sl.Place.Rect)
}

// Hide keeps a slot that is in no home on screen, standing for no item, until its
// plan is done. It comes to rest at a rectangle.
func (r *Recycler) Hide(sl *Slot, rest geometry.Rect) {
	sl.home = HomeHidden
	sl.Place = Place{Rect: rest, Sticky: sl.Place.Sticky, Z: -1}
	r.slots.PlaceAgain(sl)
	r.hidden = append(r.hidden, sl)
	if len(r.hidden) > maxHidden {
		r.Release(takeFirst(&r.hidden))
	}
}

// Release takes a slot that is in no home off screen, to the best home that it
// qualifies for.
func (r *Recycler) Release(sl *Slot) {
	sl.StopAnimating()
	r.slots.Touch(sl)
	switch {
	case sl.position == noPosition || sl.retired:
		r.slots.recycle(sl)
	case r.mayKeep(sl) && r.keep(sl):
	case sl.change != unchanged || !r.attached:
		r.slots.recycle(sl)
	default:
		sl.home = HomeCache
		r.cached = append(r.cached, sl)
		if len(r.cached) > r.cacheSize {
			r.slots.recycle(takeFirst(&r.cached))
		}
	}
}

// takeSpare takes out a slot that is neither placed nor focused, if there is one.
func (r *Recycler) takeSpare() *Slot {
	for _, slots := range []*[]*Slot{&r.prefetched, &r.cached, &r.hidden, &r.kept} {
		for i, sl := range *slots {
			if sl.id != r.focused || sl.retired {
				r.unclaim(takeAt(slots, i))
				return sl
			}
		}
	}
	return nil
}

// Animating reports whether any slot is hidden.
func (r *Recycler) Animating() bool { return len(r.hidden) > 0 }

// FollowEdits takes every slot to its item's position in a new list.
func (r *Recycler) FollowEdits(delta *ruler.Delta) {
	follow(r.placed, delta)
	r.followUnplaced(delta)
}

// FollowShift is FollowEdits for edits that only push the placed items along.
func (r *Recycler) FollowShift(delta *ruler.Delta, by int) {
	for _, sl := range r.placed {
		sl.position += by
	}
	r.followUnplaced(delta)
}

func (r *Recycler) followUnplaced(delta *ruler.Delta) {
	r.followPooled(delta)
	for _, slots := range [...][]*Slot{r.hidden, r.cached, r.prefetched, r.kept} {
		follow(slots, delta)
	}
	// A cached slot that would need a bind is worth no more than one in the pool.
	outdated := func(sl *Slot) bool { return sl.change != unchanged }
	evict(&r.cached, outdated, r.slots.recycle)
	evict(&r.prefetched, outdated, r.slots.recycle)
	evict(&r.kept, func(sl *Slot) bool { return sl.position == noPosition }, r.drop)
}

func follow(slots []*Slot, delta *ruler.Delta) {
	for _, sl := range slots {
		if sl.position == noPosition || sl.retired {
			continue
		}
		if now, ok := delta.Pushed(sl.position); ok {
			sl.position = now
			continue
		}
		fate := delta.Track(sl.position, sl.id)
		sl.follow(&fate)
	}
}
