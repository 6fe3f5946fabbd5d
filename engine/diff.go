package engine

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/list"
)

// Changed reports whether the next frame would say anything.
func (s *Screen) Changed() bool { return len(s.touched) > 0 || s.Urgent() }

// Urgent reports whether the next frame would change what the user sees or what
// the renderer must do. If not, it holds only bounds and positions, and can wait.
func (s *Screen) Urgent() bool {
	return len(s.slots.dirty) > 0 || len(s.slots.destroyed) > 0 || len(s.closed) > 0 ||
		slices.ContainsFunc(s.touched, (*Viewport).urgent) || s.currentFocus() != s.focus.told
}

// Frame overwrites f with all that changed since the last frame, reusing its
// slices. It compares states and keeps no log, so however many calls lie between
// two frames, the second is no larger than a snapshot and the slots to discard.
func (s *Screen) Frame(f *Frame) {
	for _, v := range s.touched {
		if v.news.travelled && v.config.Prefetch.Items > 0 {
			v.prefetch()
		}
	}
	f.Destroy = append(f.Destroy[:0], s.slots.destroyed...)
	f.Hide, f.Viewports, f.Ops = f.Hide[:0], f.Viewports[:0], f.Ops[:0]
	f.Plan.ID, f.Plan.Animations = 0, f.Plan.Animations[:0]
	s.stats.Destroys += uint64(len(f.Destroy))
	for _, id := range s.closed {
		f.addViewport(id).Closed = true
	}
	for _, v := range s.touched {
		v.write(f.addViewport(v.id))
	}
	s.closed, s.touched = s.closed[:0], s.touched[:0]
	s.writeSlots(f)
	f.Focus = s.currentFocus()
	f.HasFocus, s.focus.told = f.Focus != s.focus.told, f.Focus
}

func (f *Frame) addViewport(id ViewportID) *ViewportFrame {
	f.Viewports = slices.Grow(f.Viewports, 1)[:len(f.Viewports)+1]
	vf := &f.Viewports[len(f.Viewports)-1]
	shifts, moved := vf.Shifts[:0], vf.Reflow.Moved[:0]
	*vf = ViewportFrame{}
	vf.Viewport, vf.Shifts, vf.Reflow.Moved = id, shifts, moved
	return vf
}

func (s *Screen) writeSlots(f *Frame) {
	animated := false
	for _, sl := range s.slots.dirty {
		sl.dirty = false
		if sl.home != homeless {
			s.writeSlot(f, sl)
			animated = animated || sl.role != 0
		}
	}
	if animated {
		s.writePlan(&f.Plan)
	}
	s.slots.flushed()
}

func (s *Screen) writeSlot(f *Frame, sl *slot) {
	shown := sl.home == HomePlaced || sl.home == HomeHidden
	if !shown && sl.told.placed {
		f.Hide = append(f.Hide, sl.number)
		sl.told.placed = false
	}
	// A bind that is owed waits until somebody could see it.
	bind := (sl.home == HomePlaced || sl.prefetched) && sl.owesBind()
	place := shown && (sl.replace || !sl.told.placed)
	if !bind && !place {
		return
	}
	f.Ops = append(f.Ops, SlotOp{})
	op := &f.Ops[len(f.Ops)-1]
	op.Slot, op.ViewType = sl.number, sl.bin.viewType
	if !sl.told.exists {
		op.HasCreate, sl.told.exists = true, true
		s.stats.Creates++
	}
	if bind {
		payloads := sl.payloads
		sl.tellBind()
		sl.writeBind(op)
		op.Bind.Payloads = payloads
		s.stats.Binds++
	}
	if place {
		sl.replace, sl.told.placed, sl.told.position = false, true, int32(sl.position)
		sl.writePlace(op)
	}
}

// tellBind records that the renderer has the slot's item.
func (sl *slot) tellBind() {
	sl.rebind, sl.payloads = false, nil
	sl.told.id, sl.told.content = sl.id, sl.content
	sl.told.estimated, sl.told.placeholder = sl.flags.Has(list.Estimated), sl.flags.Has(list.Placeholder)
}

func (sl *slot) writeBind(op *SlotOp) {
	b, told := &op.Bind, &sl.told
	op.HasBind, b.ID, b.Content = true, told.id, told.content
	b.Estimated, b.Placeholder, b.Deferrable = told.estimated, told.placeholder, sl.prefetched
}

func (sl *slot) writePlace(op *SlotOp) {
	op.HasPlace, op.Place = true, sl.place
	if !sl.place.Leaving {
		op.Place.Position = sl.position
	}
}

// Snapshot is [Screen.Frame] for a renderer that has nothing: it describes every
// viewport and every slot.
func (s *Screen) Snapshot(f *Frame) {
	s.closed = s.closed[:0]
	for _, v := range s.viewports {
		v.touch()
		v.told.known, v.news.epoch, v.news.reflow = false, true, true
	}
	s.Frame(f)
	for i := range f.Viewports {
		f.Viewports[i].Shifts = f.Viewports[i].Shifts[:0]
	}
	f.Destroy, f.Hide, f.Ops = f.Destroy[:0], f.Hide[:0], f.Ops[:0]
	f.HasFocus = f.Focus != Focus{}
	for _, sl := range s.slots.byNumber {
		if sl == nil || !sl.told.exists {
			continue
		}
		op := SlotOp{Slot: sl.number, HasCreate: true, ViewType: sl.bin.viewType}
		sl.writeBind(&op)
		if sl.told.placed {
			sl.writePlace(&op)
		}
		f.Ops = append(f.Ops, op)
	}
}
