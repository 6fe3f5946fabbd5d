package engine

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/internal/recycler"
	"github.com/recyclerd/recyclerd/engine/list"
)

// Changed reports whether the next frame would say anything.
func (s *Screen) Changed() bool { return len(s.touched) > 0 || s.Urgent() }

// Urgent reports whether the next frame would change what the user sees or what
// the renderer must do. If not, it holds only bounds and positions, and can wait.
func (s *Screen) Urgent() bool {
	return s.slots.Changed() || len(s.closed) > 0 ||
		slices.ContainsFunc(s.touched, (*Viewport).urgent) || s.currentFocus() != s.focus.sent
}

// Frame overwrites f with all that changed since the last frame, reusing its
// slices. It compares states and keeps no log, so however many calls lie between
// two frames, the second is no larger than a snapshot and the slots to discard.
func (s *Screen) Frame(f *Frame) {
	s.shareSlots()
	// Prefetching only here is what holds it to its budget for a frame.
	for _, v := range s.touched {
		if p := &v.config.Prefetch; p.Items > 0 && v.outbox.pending.scrolled {
			v.recycler.Prefetch(p.Items, p.BindsPerFrame, v.scrolling.backward)
		}
	}
	s.endCall()
	if s.focus.local != nil {
		s.updateRests()
	}
	f.Destroy, f.Hide, f.Viewports, f.Ops = f.Destroy[:0], f.Hide[:0], f.Viewports[:0], f.Ops[:0]
	f.Plan.ID, f.Plan.Animations = 0, f.Plan.Animations[:0]
	for _, number := range s.slots.Destroyed() {
		f.Destroy = append(f.Destroy, Slot(number))
	}
	for _, id := range s.closed {
		f.addViewport(id).Closed = true
	}
	for _, v := range s.touched {
		v.write(f.addViewport(v.id))
	}
	s.closed, s.touched = s.closed[:0], s.touched[:0]
	s.writeSlots(f)
	if s.focus.local != nil {
		s.writeRests(f)
	}
	f.HasFocus, f.Focus, f.FocusContext = false, Focus{}, FocusContext{}
	if s.focus.viewport != nil || s.focus.sent != (Focus{}) {
		s.writeFocus(f)
	}
}

func (f *Frame) addViewport(id ViewportID) *ViewportFrame {
	if len(f.Viewports) == cap(f.Viewports) {
		f.Viewports = slices.Grow(f.Viewports, 1)
	}
	f.Viewports = f.Viewports[:len(f.Viewports)+1]
	vf := &f.Viewports[len(f.Viewports)-1]
	shifts, moved := vf.Shifts[:0], vf.Reflow.Moved[:0]
	*vf = ViewportFrame{}
	vf.Viewport, vf.Shifts, vf.Reflow.Moved = id, shifts, moved
	return vf
}

func (s *Screen) writeSlots(f *Frame) {
	animated := false
	for _, sl := range s.slots.Dirty() {
		animated = animated || sl.Animation.Role != 0
		ops, payloads := s.slots.Send(sl)
		if ops&recycler.OpHide != 0 {
			f.Hide = append(f.Hide, Slot(sl.Number()))
		}
		if ops&^recycler.OpHide != 0 {
			if op := f.addOp(sl, ops); payloads != nil {
				op.Bind.Payloads = payloads
			}
		}
	}
	if animated {
		s.writePlan(&f.Plan)
	}
	s.slots.EndFrame()
}

func (f *Frame) addOp(sl *recycler.Slot, ops recycler.Ops) *SlotOp {
	f.Ops = append(f.Ops, SlotOp{})
	op := &f.Ops[len(f.Ops)-1]
	op.Slot, op.ViewType, op.HasCreate = Slot(sl.Number()), sl.ViewType(), ops&recycler.OpCreate != 0
	op.Measure = ops&recycler.OpMeasure != 0
	if ops&recycler.OpBind != 0 {
		id, content, flags := sl.Bound()
		b := &op.Bind
		op.HasBind, b.ID, b.Content = true, id, content
		b.Estimated, b.Placeholder, b.Deferrable = flags.Has(list.Estimated), flags.Has(list.Placeholder), sl.Prefetched()
		b.KeepAlive = flags.Has(list.KeepAlive)
	}
	if ops&recycler.OpPlace != 0 {
		viewport, _ := sl.Viewport()
		p, from := &op.Place, &sl.Place
		p.Rect, p.Divider, p.Sticky, p.Z = Rect(from.Rect), Rect(from.Divider), Sticky(from.Sticky), from.Z
		op.HasPlace, p.Viewport, p.Leaving = true, ViewportID(viewport), sl.Home() == recycler.HomeHidden
		if !p.Leaving {
			p.Position = sl.Position()
		}
	}
	return op
}

// Snapshot is [Screen.Frame] for a renderer that has nothing: it describes every
// viewport and every slot.
func (s *Screen) Snapshot(f *Frame) {
	s.closed = s.closed[:0]
	for _, v := range s.viewports {
		v.resendAll()
	}
	s.Frame(f)
	for i := range f.Viewports {
		f.Viewports[i].Shifts = f.Viewports[i].Shifts[:0]
	}
	f.Destroy, f.Hide, f.Ops = f.Destroy[:0], f.Hide[:0], f.Ops[:0]
	f.HasFocus = f.Focus != Focus{}
	for sl := range s.slots.Created() {
		ops := recycler.OpCreate | recycler.OpBind
		if home := sl.Home(); home == recycler.HomePlaced || home == recycler.HomeHidden {
			ops |= recycler.OpPlace
		}
		f.addOp(sl, ops)
	}
	if s.focus.local != nil {
		s.writeRests(f)
	}
}
