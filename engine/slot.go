package engine

import (
	"iter"

	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// Home is the one place where a slot is.
type Home uint8

// The homes.
const (
	homeless   Home = iota // destroyed, or on its way between two homes
	HomePlaced             // showing an item
	HomeHidden             // finishing an animation
	HomeCache
	HomeExtension
	HomePool
)

// slot is the engine's record of a Slot: what it should be, and what the
// renderer was last told. A frame is the difference.
//
// It fills four cache lines, and a scroll reads only the first two of a slot that
// does not enter. On a busy server each line read is a wait for memory.
type slot struct {
	// box is in content space, in list direction.
	box layout.Box
	// position is where the item is in the list, or gone.
	position int
	id       list.ID
	number   Slot
	// plan is the last that animates the slot. If it has yet to be sent, role and
	// from describe the slot's part.
	plan  uint32
	role  Role
	flags list.Flags
	home  Home
	// change is what happened to the item since the slot was last placed.
	change change
	// rebind, replace and payloads are what the renderer is owed.
	rebind, replace bool
	dirty           bool
	// retired marks the old half of a cross-fade, which matches no item.
	retired bool
	// fading marks a hidden slot that ends up invisible.
	fading     bool
	prefetched bool
	// relocated marks a slot whose item was moved in the list since the last frame.
	relocated bool
	// claimed marks a slot that Config.Extension chose to keep.
	claimed bool

	told     toldSlot
	bin      *bin
	viewport *Viewport
	content  string

	payloads []string
	place    Place
	from     Rect
}

// takeItem makes the slot stand for the item at a position of a viewport's list.
func (sl *slot) takeItem(v *Viewport, position int) {
	sl.viewport, sl.position, sl.change = v, position, unchanged
	sl.id, sl.flags, sl.content = v.items.Binding(position)
}

// gone is the position of an item that has left the list.
const gone = -1

type change uint8

const (
	unchanged change = iota
	changedInPart
	changedWhole
)

// toldSlot is a slot as the renderer has it.
type toldSlot struct {
	id                     list.ID
	content                string
	position               int32
	estimated, placeholder bool
	exists, placed         bool
}

// maxPayloads is the most that a partial bind carries before it becomes whole.
const maxPayloads = 32

func (sl *slot) oweWholeBind() { sl.rebind, sl.payloads = true, nil }

func (sl *slot) owePartialBind(payloads []string) {
	if sl.rebind || len(sl.payloads)+len(payloads) > maxPayloads {
		sl.oweWholeBind()
		return
	}
	sl.payloads = append(sl.payloads, payloads...)
}

func (sl *slot) owesBind() bool { return sl.rebind || len(sl.payloads) > 0 }

// seen reports whether the renderer has the slot on screen with this item. Only
// then is there anything to animate away.
func (sl *slot) seen() bool { return sl.told.placed && sl.told.id == sl.id }

// shows reports whether the slot can stand for an item as it is bound.
func (sl *slot) shows(id list.ID, viewType int) bool {
	return sl.id == id && sl.bin.viewType == viewType && !sl.retired
}

func (sl *slot) stopAnimating() { sl.role, sl.plan, sl.fading = 0, 0, false }

// slotTable numbers a screen's slots and remembers which of them changed.
type slotTable struct {
	// byNumber has a nil for each of the free numbers.
	byNumber []*slot
	free     []Slot
	// spare is a few records of destroyed slots, so that churn allocates nothing.
	spare     []*slot
	dirty     []*slot
	destroyed []Slot
	// placed is how many slots are in the windows of viewports.
	placed int
}

const maxSpareSlots = 8

func (t *slotTable) count() int { return len(t.byNumber) - len(t.free) }

func (t *slotTable) create(b *bin) *slot {
	sl, ok := pop(&t.spare)
	if !ok {
		sl = new(slot)
	}
	if sl.number, ok = pop(&t.free); !ok {
		t.byNumber = append(t.byNumber, nil)
		sl.number = Slot(len(t.byNumber))
	}
	sl.bin = b
	t.byNumber[sl.number-1] = sl
	return sl
}

func (t *slotTable) destroy(sl *slot) {
	if sl.told.exists {
		t.destroyed = append(t.destroyed, sl.number)
	}
	t.byNumber[sl.number-1] = nil
	t.free = append(t.free, sl.number)
	*sl = slot{dirty: sl.dirty}
	// A dirty record is always reused: between two frames far apart, the dirty
	// list would otherwise grow with each slot destroyed.
	if sl.dirty || len(t.spare) < maxSpareSlots {
		t.spare = append(t.spare, sl)
	}
}

// touch has the next frame look at a slot.
func (t *slotTable) touch(sl *slot) {
	if !sl.dirty {
		sl.dirty = true
		t.dirty = append(t.dirty, sl)
	}
}

// moved has the next frame place a slot again.
func (t *slotTable) moved(sl *slot) {
	sl.replace = true
	t.touch(sl)
}

// flushed starts a new frame.
func (t *slotTable) flushed() {
	t.dirty, t.destroyed = t.dirty[:0], t.destroyed[:0]
	if len(t.spare) > maxSpareSlots {
		clear(t.spare[maxSpareSlots:])
		t.spare = t.spare[:maxSpareSlots]
	}
}

func pop[T any](stack *[]T) (top T, ok bool) {
	last := len(*stack) - 1
	if last < 0 {
		return top, false
	}
	top, (*stack)[last] = (*stack)[last], top
	*stack = (*stack)[:last]
	return top, true
}

// SlotState says where a slot is, for inspectors and tests.
type SlotState struct {
	Slot     Slot
	Home     Home
	ViewType int
	// Viewport and ID are zero in the pool.
	Viewport ViewportID
	ID       list.ID
}

// Slots returns, in order of number, the slots that frames have created and not
// yet destroyed. Call it straight after [Screen.Frame].
func (s *Screen) Slots() iter.Seq[SlotState] {
	return func(yield func(SlotState) bool) {
		for _, sl := range s.slots.byNumber {
			if sl == nil || !sl.told.exists {
				continue
			}
			state := SlotState{Slot: sl.number, Home: sl.home, ViewType: sl.bin.viewType}
			if sl.viewport != nil {
				state.Viewport, state.ID = sl.viewport.id, sl.id
			}
			if !yield(state) {
				return
			}
		}
	}
}
