package recycler

import "github.com/recyclerd/recyclerd/engine/list"

// sentSlot is a slot as the renderer has it.
type sentSlot struct {
	id             list.ID
	content        string
	position       int32
	flags          list.Flags
	exists, placed bool
}

// Touch has the next frame look at a slot.
func (s *Slots) Touch(sl *Slot) {
	if !sl.dirty {
		sl.dirty = true
		s.dirty = append(s.dirty, sl)
	}
}

// PlaceAgain has the next frame send a slot's Place.
func (s *Slots) PlaceAgain(sl *Slot) {
	sl.owesPlace = true
	s.Touch(sl)
}

// OwesPlace reports whether the slot's Place will be sent in any case.
func (sl *Slot) OwesPlace() bool { return sl.owesPlace }

// OwesBind reports whether the slot will be bound whole in any case.
func (sl *Slot) OwesBind() bool { return sl.owesBind }

// MeasureAgain has the next frame that finds a slot placed ask for its size.
func (s *Slots) MeasureAgain(sl *Slot) {
	sl.owesMeasure = true
	s.Touch(sl)
}

// Changed reports whether the next frame has any slot to look at or to destroy.
func (s *Slots) Changed() bool { return len(s.dirty) > 0 || len(s.destroyed) > 0 }

// Dirty returns the slots that the next frame has to Send.
func (s *Slots) Dirty() []*Slot { return s.dirty }

// Destroyed returns the numbers that the next frame has to destroy.
func (s *Slots) Destroyed() []uint32 { return s.destroyed }

// Ops is a set of things that a frame does to a slot.
type Ops uint8

// The operations.
const (
	OpHide Ops = 1 << iota
	OpCreate
	OpBind
	OpPlace
	OpMeasure
)

// Send returns what a frame must do to a dirty slot, with the payloads of a partial
// bind, and records it as done.
func (s *Slots) Send(sl *Slot) (ops Ops, payloads []string) {
	sl.dirty = false
	shown := sl.home == HomePlaced || sl.home == HomeHidden
	if !shown && sl.sent.placed {
		ops |= OpHide
		sl.sent.placed = false
	}
	if sl.home == HomePlaced && (sl.owesMeasure || sl.owesPayloads) {
		// A whole bind asks by itself.
		if !sl.owesBind && sl.flags.Has(list.Estimated) {
			ops |= OpMeasure
		}
		sl.owesMeasure = false
	}
	// A bind that is owed waits until somebody could see it.
	if (sl.home == HomePlaced || sl.prefetched) && (sl.owesBind || sl.owesPayloads) {
		ops |= OpBind
		if sl.owesPayloads {
			payloads = sl.payloads
		}
		sl.markBound()
		s.counts.Binds++
	}
	if shown && (sl.owesPlace || !sl.sent.placed) {
		ops |= OpPlace
		sl.owesPlace, sl.sent.placed, sl.sent.position = false, true, int32(sl.position)
	}
	if ops&(OpBind|OpPlace) != 0 && !sl.sent.exists {
		ops |= OpCreate
		sl.sent.exists = true
		s.counts.Creates++
	}
	return ops, payloads
}

// markBound records that the renderer has the slot's item.
func (sl *Slot) markBound() {
	sl.owesBind = false
	sl.dropPayloads()
	sl.sent.id, sl.sent.content, sl.sent.flags = sl.id, sl.content, sl.flags
}

// Bound returns the item that the renderer has in the slot.
func (sl *Slot) Bound() (id list.ID, content string, flags list.Flags) {
	return sl.sent.id, sl.sent.content, sl.sent.flags
}

// Prefetched reports whether the slot was bound ahead of need.
func (sl *Slot) Prefetched() bool { return sl.prefetched }

// EndFrame follows the Send of each dirty slot.
func (s *Slots) EndFrame() {
	s.dirty = s.dirty[:0]
	if len(s.destroyed) > 0 || len(s.spare) > maxSpareSlots {
		s.forgetDestroyed()
	}
}

func (s *Slots) forgetDestroyed() {
	s.counts.Destroys += uint64(len(s.destroyed))
	s.destroyed = s.destroyed[:0]
	s.shrinkLists()
	if len(s.spare) > maxSpareSlots {
		clear(s.spare[maxSpareSlots:])
		s.spare = s.spare[:maxSpareSlots]
	}
}

// SendPositions follows edits. It passes to moved each placed slot whose item was
// itself moved. It passes to renumbered the old and the new position of each slot
// that stays as it is drawn, in rising order, and records the new one as sent.
func (r *Recycler) SendPositions(moved func(*Slot), renumbered func(was, now int)) {
	previous := noPosition
	for _, sl := range r.placed {
		if sl.moved {
			sl.moved = false
			moved(sl)
		}
		was := int(sl.sent.position)
		switch {
		case sl.owesPlace || !sl.sent.placed:
		case was <= previous:
			// Out of order, it could lie inside the range of another slot's shift.
			r.slots.PlaceAgain(sl)
		default:
			renumbered(was, sl.position)
			previous, sl.sent.position = was, int32(sl.position)
		}
	}
}
