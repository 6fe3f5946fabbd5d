package recycler

import (
	"math"
	"slices"

	"github.com/recyclerd/recyclerd/engine/list"
)

const (
	// AutoPoolSize is the size of a pool that keeps every slot until it has had no
	// use for it for a QuietTime, and leastPoolSize of them for good.
	AutoPoolSize  = math.MinInt32
	leastPoolSize = 5
)

// A typePool is the pool's part for one view type.
type typePool struct {
	viewType int
	// size is how many idle slots it keeps for good.
	size int
	// entries[first:] are the idle slots, oldest first.
	entries []pooled
	first   int
	// unbound counts those that show no item which could come back.
	unbound int
	// members counts the slots of this type, in any home.
	members int

	followsPeak bool
	// fewest is the least number of idle slots in this quiet time.
	fewest int
}

// pooled is an idle slot, and the item that it still shows unless owner is nil.
type pooled struct {
	slot     *Slot
	owner    *Recycler
	id       list.ID
	position int
}

func newTypePool(viewType, size int) *typePool {
	if size == AutoPoolSize {
		return &typePool{viewType: viewType, size: leastPoolSize, followsPeak: true}
	}
	return &typePool{viewType: viewType, size: size}
}

func (t *typePool) idle() []pooled { return t.entries[t.first:] }

func (t *typePool) len() int { return len(t.entries) - t.first }

// add takes a slot, which still shows its item in owner unless that is nil.
func (t *typePool) add(sl *Slot, owner *Recycler) {
	// Moving the entries down only when half are gone keeps each take constant in time.
	if len(t.entries) == cap(t.entries) && t.first >= t.len() {
		t.entries, t.first = slices.Delete(t.entries, 0, t.first), 0
	}
	t.entries = append(t.entries, pooled{})
	entry := &t.entries[len(t.entries)-1]
	entry.slot, entry.owner, entry.id, entry.position = sl, owner, sl.id, sl.position
	if owner == nil {
		t.unbound++
	}
}

// indexOf returns the index in idle of the slot that shows a viewport's item, or -1.
func (t *typePool) indexOf(owner *Recycler, id list.ID) int {
	idle := t.idle()
	for i := range idle {
		if idle[i].id == id && idle[i].owner == owner {
			return i
		}
	}
	return -1
}

// take removes the slot at an index in idle.
func (t *typePool) take(i int) *Slot {
	idle := t.idle()
	sl := idle[i].slot
	if idle[i].owner == nil {
		t.unbound--
	}
	if i > 0 {
		copy(idle[1:], idle[:i])
	}
	idle[0].slot, idle[0].owner = nil, nil
	t.first++
	if t.first == len(t.entries) {
		t.entries, t.first = t.entries[:0], 0
	}
	t.fewest = min(t.fewest, t.len())
	return sl
}

// takeLeastUseful removes a slot that shows no item, or else the one that left
// longest ago. There must be one.
func (t *typePool) takeLeastUseful() *Slot {
	i := 0
	for t.unbound > 0 && t.entries[t.first+i].owner != nil {
		i++
	}
	return t.take(i)
}

// compact gives back the memory of slots that have gone.
func (t *typePool) compact() { t.entries, t.first = slices.Clone(t.idle()), 0 }
