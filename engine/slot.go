package engine

import (
	"iter"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/recycler"
	"github.com/recyclerd/recyclerd/engine/list"
)

// Home is the one place where a slot is.
type Home uint8

// The homes.
const (
	HomePlaced Home = iota + 1 // showing an item
	HomeHidden                 // finishing an animation
	HomeCache
	HomeExtension
	HomePool
)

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
		for sl := range s.slots.Created() {
			state := SlotState{Slot: Slot(sl.Number()), Home: Home(sl.Home()), ViewType: sl.ViewType()}
			if viewport, ok := sl.Viewport(); ok {
				state.Viewport, state.ID = ViewportID(viewport), sl.ID()
			}
			if !yield(state) {
				return
			}
		}
	}
}

// drawSlot works out a placed slot's Place from its box. It leaves the position out,
// as a change of that alone is sent as a Shift, and a header's travel to pinHeaders.
func (v *Viewport) drawSlot(sl *recycler.Slot) {
	rect, p := v.geo.RectIn(&sl.Box, sl.ViewType()), &sl.Place
	if sl.OwesPlace() && sl.OwesBind() && !sl.Flags().Has(list.Sticky) && !v.geo.Decorated() {
		// That is most slots that enter. Reading their old place would be a wait for memory.
		p.Rect, p.Divider, p.Sticky, p.Z = rect, geometry.Rect{}, geometry.Sticky{}, 0
		v.screen.slots.PlaceAgain(sl)
		return
	}
	changed, sameBreadth := p.Rect != rect, v.geo.Breadth(p.Rect) == v.geo.Breadth(rect)
	p.Rect = rect
	if sl.Flags().Has(list.Sticky) {
		changed, p.Z = changed || p.Z != 1, 1
	} else {
		changed, p.Z, p.Sticky = changed || p.Z != 0, 0, geometry.Sticky{}
	}
	if changed || sl.OwesPlace() {
		v.screen.slots.PlaceAgain(sl)
	}
	if sl.Flags().Has(list.Estimated) && !sl.OwesBind() && (!sl.OnScreen() || !sameBreadth) {
		v.askToMeasure(sl)
	}
	if v.geo.Decorated() || p.Divider != (geometry.Rect{}) {
		v.drawDivider(sl)
	}
}

func (v *Viewport) drawDivider(sl *recycler.Slot) {
	var divider geometry.Rect
	if !v.endsList(sl) {
		divider = v.geo.DividerAfter(sl.Box, sl.ViewType(), sl.Place.Rect)
	}
	if sl.Place.Divider != divider {
		sl.Place.Divider = divider
		v.screen.slots.PlaceAgain(sl)
	}
}

// endsList reports whether a slot is in the last line of items, which has no divider.
func (v *Viewport) endsList(sl *recycler.Slot) bool {
	if sl.Position() == v.recycler.OffscreenHeader() {
		return sl.Position() == v.geo.Count()-1
	}
	return v.geo.InLastLine(&sl.Box)
}
