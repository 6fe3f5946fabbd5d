package engine

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// A section's header stays placed after its box has left the window. The
// renderer draws it at the leading edge wherever that box is, so it is parked at
// any spot before the window, and its true box is never looked up.
const (
	// parkingDistance lets the user scroll back far before it is parked again.
	parkingDistance = 1 << 20
	// endlessTravel is for a header whose successor is not yet placed.
	endlessTravel = 1 << 52
)

// headerBefore returns the header of the section that starts before a position,
// or gone.
func (v *Viewport) headerBefore(first int) int {
	header, ok := v.list.FindBack(first, list.Sticky)
	if !ok || header == first || v.items.At(header).LengthAt(v.axis.cross) == 0 {
		return gone
	}
	return header
}

// parked returns a cell before w for the header. It keeps the spot that the
// header's slot has, if there is one and it will do.
func (v *Viewport) parked(w extent, sl *slot) layout.Cell {
	item := v.items.At(v.header)
	length := int64(item.LengthAt(v.axis.cross))
	box := layout.Box{End: w.from - parkingDistance, CrossEnd: v.axis.cross}
	if sl != nil && sl.box.End <= w.from {
		box.End = sl.box.End
	}
	if item.Cross > 0 {
		box.CrossEnd = item.Cross
	}
	box.Start = box.End - length
	return layout.Cell{Position: v.header, Box: box}
}

// followHeader settles, before a plain scroll to w, which header stays placed. It
// returns the entering cells, with or without that header's as need be.
func (v *Viewport) followHeader(cells []layout.Cell, w extent) []layout.Cell {
	was, first := v.header, v.count
	if i := slices.IndexFunc(v.inWindow(), func(sl *slot) bool { return w.holds(&sl.box) }); i >= 0 {
		first = v.inWindow()[i].position
	}
	for _, cell := range cells {
		first = min(first, cell.Position)
	}
	if v.header = gone; first < v.count {
		v.header = v.headerBefore(first)
	}
	if was != gone && was != v.header {
		cells = v.unpark(cells)
	}
	if v.header == gone {
		return cells
	}
	sl := v.placedAt(v.header)
	if sl == nil {
		return slices.Insert(cells, 0, v.parked(w, nil))
	}
	sl.box = v.parked(w, sl).Box
	v.placeSlot(sl)
	return cells
}

// unpark returns a parked header to its own cell if that is entering, and
// otherwise releases it.
func (v *Viewport) unpark(cells []layout.Cell) []layout.Cell {
	sl := v.placed[0]
	i := slices.IndexFunc(cells, func(c layout.Cell) bool { return c.Position == sl.position })
	if i < 0 {
		v.screen.slots.placed--
		v.release(takeOldest(&v.placed))
		return cells
	}
	sl.box = cells[i].Box
	v.placeSlot(sl)
	return slices.Delete(cells, i, i+1)
}

// pinHeaders tells each placed header how far it may travel before the next one
// pushes it off.
func (v *Viewport) pinHeaders() {
	var next *slot
	for _, sl := range slices.Backward(v.placed) {
		if !sl.flags.Has(list.Sticky) {
			continue
		}
		travel := int64(endlessTravel)
		if next != nil {
			travel = next.box.Start - sl.box.End
		}
		if pin := (Sticky{FromOffset: v.axis.offsetAt(sl.box.Start), Travel: v.axis.flip(travel)}); pin != sl.place.Sticky {
			sl.place.Sticky = pin
			v.screen.slots.moved(sl)
		}
		next = sl
	}
}

func (v *Viewport) placedAt(position int) *slot {
	if i, ok := indexAt(v.placed, position); ok {
		return v.placed[i]
	}
	return nil
}

// indexAt searches slots that are in order of position.
func indexAt(slots []*slot, position int) (int, bool) {
	return slices.BinarySearchFunc(slots, position, func(sl *slot, p int) int { return sl.position - p })
}
