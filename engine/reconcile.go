package engine

import (
	"fmt"
	"hash/fnv"
	"io"
	"slices"

	"github.com/recyclerd/recyclerd/engine/list"
)

// A HeldSlot is a slot that a renderer got from another screen.
type HeldSlot struct {
	Slot     Slot
	ViewType int
	// Viewport is where it was last placed.
	Viewport ViewportID
	// ID is the item that it is bound to, or 0.
	ID list.ID
	// Digest is the 64-bit FNV-1a of the content that it is bound to.
	Digest uint64
}

// Reconcile takes over a renderer's slots and focus, before the screen's first
// frame. The renderer takes every slot off screen; that frame then places all
// that shows, and binds only the slots whose item differs.
func (s *Screen) Reconcile(held []HeldSlot, focus Focus) error {
	if err := validateHeld(held); err != nil {
		return err
	}
	if slices.ContainsFunc(s.viewports, func(v *Viewport) bool { return v.told.known }) {
		return refuse(WrongState, "", "the screen has already made a frame")
	}
	if v := s.Viewport(focus.Viewport); v != nil && v.list != nil {
		if position, ok := v.list.Position(focus.ID); ok && v.list.At(position).Flags.Has(list.Focusable) {
			s.setFocus(v, focus.ID)
		}
	}
	s.renumber(s.adopt(held))
	s.trimPool()
	return nil
}

func validateHeld(held []HeldSlot) error {
	if len(held) > MaxSlots {
		return refuse(LimitExceeded, "slots", "%d slots; the limit is %d", len(held), MaxSlots)
	}
	seen := make(map[Slot]bool, len(held))
	for i, h := range held {
		if h.Slot == 0 || seen[h.Slot] {
			return refuse(Invalid, fmt.Sprintf("slots[%d].slot", i), "slot %d is 0 or named twice", h.Slot)
		}
		seen[h.Slot] = true
	}
	return nil
}

// adopt pairs held slots with the screen's own, and has the rest destroyed. It
// returns the numbers that the renderer knows the pairs by.
func (s *Screen) adopt(held []HeldSlot) map[*slot]Slot {
	numbers := make(map[*slot]Slot, len(held))
	spare := make(map[int][]Slot)
	for _, h := range held {
		switch sl := s.counterpart(h, numbers); {
		case sl != nil:
			numbers[sl] = h.Slot
			if sl.told.exists = true; digest(sl.content) == h.Digest {
				sl.tellBind()
			}
		case int(h.Slot) <= s.config.MaxSlots:
			spare[h.ViewType] = append(spare[h.ViewType], h.Slot)
		default:
			s.slots.destroyed = append(s.slots.destroyed, h.Slot)
		}
	}
	for _, sl := range s.slots.byNumber {
		if sl != nil && sl.home == HomePlaced && !sl.told.exists {
			same := spare[sl.bin.viewType]
			numbers[sl], sl.told.exists = pop(&same)
			spare[sl.bin.viewType] = same
		}
	}
	for _, same := range spare {
		s.slots.destroyed = append(s.slots.destroyed, same...)
	}
	slices.Sort(s.slots.destroyed)
	return numbers
}

// counterpart returns the screen's slot for a held one's item. For an unchanged
// item that is out of view but should keep its slot, it makes one.
func (s *Screen) counterpart(h HeldSlot, taken map[*slot]Slot) *slot {
	v := s.Viewport(h.Viewport)
	if v == nil || v.count == 0 || int(h.Slot) > s.config.MaxSlots {
		return nil
	}
	position, ok := v.list.Position(h.ID)
	if !ok {
		return nil
	}
	item := v.items.Item(position)
	if item.ViewType != h.ViewType {
		return nil
	}
	if sl := v.placedAt(position); sl != nil {
		if taken[sl] != 0 {
			return nil
		}
		return sl
	}
	wanted := item.Flags.Has(list.KeepAlive) || item.ID == v.focusedItem()
	if !wanted || digest(item.Content) != h.Digest || v.hasBound(&item) || len(v.kept) == MaxKept || s.slots.count() >= s.config.MaxSlots {
		return nil
	}
	sl := s.takeUnbound(item.ViewType)
	sl.takeItem(v, position)
	v.keep(sl)
	return sl
}

// renumber gives slots the numbers in a map, and the others the lowest left.
func (s *Screen) renumber(numbers map[*slot]Slot) {
	t := &s.slots
	slots := slices.DeleteFunc(t.byNumber, func(sl *slot) bool { return sl == nil })
	size := len(slots)
	for _, number := range numbers {
		size = max(size, int(number))
	}
	t.byNumber, t.free = make([]*slot, size), nil
	for _, sl := range slots {
		if sl.number = numbers[sl]; sl.number != 0 {
			t.byNumber[sl.number-1] = sl
		}
	}
	for i, sl := range slices.Backward(t.byNumber) {
		if sl == nil {
			t.free = append(t.free, Slot(i+1))
		}
	}
	for _, sl := range slots {
		if sl.number == 0 {
			sl.number, _ = pop(&t.free)
			t.byNumber[sl.number-1] = sl
		}
	}
}

func digest(content string) uint64 {
	h := fnv.New64a()
	_, _ = io.WriteString(h, content) // a hash's Write never fails
	return h.Sum64()
}
