package engine

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/list"
)

// An Extension is an application's own cache level. Its methods must not call
// the engine.
type Extension interface {
	// Keep is offered each slot that leaves the window, and reports whether to
	// hold it back from the cache and the pool.
	Keep(slot Slot, item list.Item) bool
	// Find returns the kept slot that should show an item, or 0. A slot of
	// another view type is ignored, and one bound to another item is rebound.
	Find(item list.Item) Slot
	// Forget says that a slot is no longer kept: it is in use again, its item
	// has gone, or there was no room for it.
	Forget(slot Slot)
}

// MaxKept is how many slots a viewport keeps for keep-alive items and its
// Extension together. Past it, the oldest goes to the pool.
const MaxKept = 128

// keep moves a slot to the extension level if anything wants it there.
func (v *Viewport) keep(sl *slot) bool {
	if !sl.flags.Has(list.KeepAlive) && sl.id != v.focusedItem() {
		if v.config.Extension == nil || !v.config.Extension.Keep(sl.number, v.items.Item(sl.position)) {
			return false
		}
		sl.claimed = true
	}
	sl.home = HomeExtension
	if v.kept = append(v.kept, sl); len(v.kept) > MaxKept {
		oldest := v.kept[0]
		if oldest.id == v.focusedItem() {
			oldest = v.kept[1]
		}
		v.kept = without(v.kept, oldest)
		v.drop(oldest)
	}
	return true
}

func (v *Viewport) takeKept(item *list.Item) *slot {
	own := func(sl *slot) bool { return sl.id == item.ID }
	// A kept slot is of no more use once its item has another view type.
	evict(&v.kept, func(sl *slot) bool { return own(sl) && !sl.shows(item.ID, item.ViewType) }, v.drop)
	i := slices.IndexFunc(v.kept, own)
	if i < 0 && v.config.Extension != nil {
		chosen, focused := v.config.Extension.Find(*item), v.focusedItem()
		i = slices.IndexFunc(v.kept, func(sl *slot) bool {
			return sl.number == chosen && sl.claimed && sl.bin.viewType == item.ViewType && sl.id != focused
		})
	}
	if i < 0 {
		return nil
	}
	sl := v.kept[i]
	v.kept = slices.Delete(v.kept, i, i+1)
	v.forget(sl)
	if !own(sl) {
		sl.oweWholeBind()
		sl.replace = true
	}
	return sl
}

func (v *Viewport) forget(sl *slot) {
	if sl.claimed {
		sl.claimed = false
		v.config.Extension.Forget(sl.number)
	}
}

// drop sends a slot to the pool, whoever wanted it.
func (v *Viewport) drop(sl *slot) {
	v.forget(sl)
	v.screen.recycle(sl)
}

// dropUnwanted lets go of a slot that was kept only for a focus that has left.
func (v *Viewport) dropUnwanted() {
	focused := v.focusedItem()
	evict(&v.kept, func(sl *slot) bool {
		return !sl.claimed && !sl.flags.Has(list.KeepAlive) && sl.id != focused
	}, v.drop)
}
