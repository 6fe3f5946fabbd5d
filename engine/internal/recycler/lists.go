package recycler

import "slices"

func pop[T any](stack *[]T) (top T, ok bool) {
	last := len(*stack) - 1
	if last < 0 {
		return top, false
	}
	top, (*stack)[last] = (*stack)[last], top
	*stack = (*stack)[:last]
	return top, true
}

func takeFirst(slots *[]*Slot) *Slot {
	s := *slots
	first := s[0]
	// These lists are mostly of two or three, for which copy costs more than it saves.
	for i := 1; i < len(s); i++ {
		s[i-1] = s[i]
	}
	*slots = s[:len(s)-1]
	return first
}

func takeAt(slots *[]*Slot, i int) *Slot {
	sl := (*slots)[i]
	*slots = slices.Delete(*slots, i, i+1)
	return sl
}

// without removes an element that may be in a slice, keeping the order.
func without[T comparable](elements []T, element T) []T {
	return slices.DeleteFunc(elements, func(e T) bool { return e == element })
}

// evict takes the slots that a test picks out of a list, and hands each on.
func evict(slots *[]*Slot, pick func(*Slot) bool, to func(*Slot)) {
	*slots = slices.DeleteFunc(*slots, func(sl *Slot) bool {
		picked := pick(sl)
		if picked {
			to(sl)
		}
		return picked
	})
}

func every(*Slot) bool { return true }

// indexAt searches slots that are in order of position.
func indexAt(slots []*Slot, position int) (int, bool) {
	return slices.BinarySearchFunc(slots, position, func(sl *Slot, p int) int { return sl.position - p })
}
