package engine

import (
	"math"

	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// A Direction is physical.
type Direction uint8

// The directions.
const (
	Left Direction = iota + 1
	Up
	Right
	Down
)

func (d Direction) horizontal() bool { return d == Left || d == Right }

// MoveFocus moves the focus from the item that has it, into and out of nested
// viewports, and scrolls it into view. With nowhere to go, it stays. With no focus
// yet, this viewport's first focusable item takes it.
func (v *Viewport) MoveFocus(direction Direction) error {
	if direction < Left || direction > Down {
		return refuse(Invalid, "direction", "name a direction")
	}
	if v.closed {
		return nil
	}
	defer v.screen.trimPool()
	at, id := v.screen.focus.viewport, v.screen.focus.id
	if at == nil {
		if position, ok := v.firstFocusable(); ok {
			v.enter(position, 0)
		}
	}
	for ; at != nil && at.frozen == nil && at.count > 0; at, id = at.parent, at.host.Item {
		if position, ok := at.neighbour(id, direction); ok {
			at.enter(position, direction)
			break
		}
	}
	return nil
}

// neighbour finds the item that takes the focus from another in a direction.
func (v *Viewport) neighbour(id list.ID, direction Direction) (int, bool) {
	position, ok := v.list.Position(id)
	if !ok {
		return 0, false
	}
	if v.placedAt(position) == nil || position == v.header {
		v.reveal(position, false)
	}
	along := direction.horizontal() == v.axis.horizontal
	forward := direction == Right || direction == Down
	if along && v.axis.flipped || !along && v.axis.mirrored {
		forward = !forward
	}
	from := v.box(position)
	cells := v.fill(nil, v.surrounding(extent{from.Start, from.End}), v.maxSurrounding())
	v.touch() // Looking around may have improved the estimated bounds.
	if v.reflowed {
		from = v.box(position)
		defer v.moveTo(v.top)
	}
	best, lowest := gone, math.Inf(1)
	for _, cell := range cells {
		if cost, ok := focusCost(from, cell.Box, along, forward); ok && cost < lowest && v.takesFocus(cell.Position) {
			best, lowest = cell.Position, cost
		}
	}
	if best != gone || !along {
		return best, best != gone
	}
	return v.focusableBeyond(cells, position, forward)
}

func (v *Viewport) focusableBeyond(cells []layout.Cell, position int, forward bool) (int, bool) {
	first, last := position, position
	if len(cells) > 0 {
		first, last = min(first, cells[0].Position), max(last, cells[len(cells)-1].Position)
	}
	if forward && last+1 < v.count {
		return v.list.Find(last+1, list.Focusable)
	}
	if !forward && first > 0 {
		return v.list.FindBack(first-1, list.Focusable)
	}
	return 0, false
}

// focusCost reports whether a box lies in a direction from another, and how far it
// seems. Across the list, it must be alongside. A gap in the direction of travel
// weighs more than being off to one side, so no line is skipped.
func focusCost(from, to layout.Box, along, forward bool) (float64, bool) {
	fromWay, toWay := extent{from.Start, from.End}, extent{to.Start, to.End}
	fromSide, toSide := extent{int64(from.CrossStart), int64(from.CrossEnd)}, extent{int64(to.CrossStart), int64(to.CrossEnd)}
	if !along {
		if !fromWay.holds(&to) {
			return 0, false
		}
		fromWay, toWay, fromSide, toSide = fromSide, toSide, fromWay, toWay
	}
	gap := toWay.from - fromWay.to
	if !forward {
		gap = fromWay.from - toWay.to
	}
	aside := float64(toSide.from-fromSide.from+toSide.to-fromSide.to) / 2
	return math.Hypot(16*float64(gap), aside), gap >= 0
}

// entry returns where the focus enters a nested viewport that has a focusable
// item: where it last was, or else nearest to where it comes from.
func (v *Viewport) entry(from Rect, hadFocus bool, direction Direction) int {
	along := direction != 0 && direction.horizontal() == v.axis.horizontal
	if position, ok := v.list.Position(v.lastFocus); ok && !along && v.takesFocus(position) {
		return position
	}
	best, _ := v.firstFocusable()
	if !hadFocus {
		return best
	}
	view, shortest := v.view(), math.Inf(1)
	for _, sl := range v.placed {
		if view.holds(&sl.box) && v.takesFocus(sl.position) {
			if d := between(from, v.onScreen(sl.place.Rect)); d < shortest {
				best, shortest = sl.position, d
			}
		}
	}
	return best
}

// between is twice the distance between two rectangles' centres.
func between(a, b Rect) float64 {
	return math.Hypot(float64(2*(a.X-b.X)+int64(a.Width-b.Width)), float64(2*(a.Y-b.Y)+int64(a.Height-b.Height)))
}
