package recycler

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/list"
)

// Extension is the engine's exported interface of that name, with slots as numbers.
type Extension interface {
	Keep(slot uint32, item list.Item) bool
	Find(item list.Item) uint32
	Forget(slot uint32)
}

// MaxKept is how many slots a viewport keeps. Past it, the oldest goes to the pool.
const MaxKept = 128

// SetFocused names the item whose slot is kept wherever it scrolls, or 0.
func (r *Recycler) SetFocused(id list.ID) {
	if r.focused != 0 {
		r.slots.focused--
	}
	if id != 0 {
		r.slots.focused++
	}
	r.focused = id
}

// DropUnfocused lets go of a slot that was kept only for a focus that has left.
func (r *Recycler) DropUnfocused() {
	evict(&r.kept, func(sl *Slot) bool { return !sl.claimed && !r.mustKeep(sl) }, r.drop)
}

// DropClaimed takes back the slots that the extension keeps.
func (r *Recycler) DropClaimed() {
	evict(&r.kept, func(sl *Slot) bool { return sl.claimed }, r.drop)
}

// mustKeep reports whether a slot stays with its item whatever the extension says.
func (r *Recycler) mustKeep(sl *Slot) bool { return sl.flags.Has(list.KeepAlive) || sl.id == r.focused }

func (r *Recycler) mayKeep(sl *Slot) bool { return r.extension != nil || r.mustKeep(sl) }

// keep moves a slot that it mayKeep to the extension level, if anything wants it there.
func (r *Recycler) keep(sl *Slot) bool {
	if !r.mustKeep(sl) {
		if !r.extension.Keep(sl.number, r.items.Item(sl.position)) {
			return false
		}
		sl.claimed = true
	}
	sl.home = HomeExtension
	r.kept = append(r.kept, sl)
	if len(r.kept) > MaxKept {
		oldest := r.kept[0]
		if oldest.id == r.focused {
			oldest = r.kept[1]
		}
		r.kept = without(r.kept, oldest)
		r.drop(oldest)
	}
	return true
}

func (r *Recycler) takeKept(q *Request) bool {
	own := func(sl *Slot) bool { return sl.id == q.ID }
	// A kept slot is of no more use once its item has another view type.
	evict(&r.kept, func(sl *Slot) bool { return own(sl) && !sl.shows(q.ID, q.ViewType) }, r.drop)
	i := slices.IndexFunc(r.kept, own)
	if i < 0 && r.extension != nil {
		chosen := r.extension.Find(r.items.Item(q.Position))
		i = slices.IndexFunc(r.kept, func(sl *Slot) bool {
			return sl.number == chosen && sl.claimed && sl.pool.viewType == q.ViewType && sl.id != r.focused
		})
	}
	if i < 0 {
		return false
	}
	sl := takeAt(&r.kept, i)
	r.unclaim(sl)
	if !own(sl) {
		sl.oweWholeBind()
		sl.owesPlace = true
	}
	q.Slot = sl
	return true
}

func (r *Recycler) unclaim(sl *Slot) {
	if sl.claimed {
		sl.claimed = false
		r.extension.Forget(sl.number)
	}
}

// drop sends a slot to the pool, whoever wanted it.
func (r *Recycler) drop(sl *Slot) {
	r.unclaim(sl)
	r.slots.recycle(sl)
}
