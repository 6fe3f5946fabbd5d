package client

import (
	"cmp"
	"slices"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// maxPayloads bounds the payloads kept for a renderer that is slow to ask.
// Beyond it the slot gets a full bind.
const maxPayloads = 64

// A mirror is the sum of the frames received. It knows nothing of time or of
// the client's own scrolling.
type mirror struct {
	slots   map[uint32]*slot
	layouts map[uint32]*layout
	focus   *pb.Focus
	// binds counts the binds received.
	binds uint64
}

// A layout is what the frames have said about one viewport. Every scroll step
// reads it, so it holds copies and no pointers to follow.
type layout struct {
	offset, reachBefore, reachAfter int64
	minOffset, maxOffset            int64
	width, height                   int32
	itemCount                       int64
	listVersion                     uint64
	truncated                       bool
}

func (l *layout) update(vf *pb.ViewportFrame) {
	l.offset, l.truncated = vf.GetOffset(), vf.GetTruncated()
	if r := vf.GetReach(); r != nil {
		l.reachBefore, l.reachAfter = r.GetBefore(), r.GetAfter()
	}
	if b := vf.GetBounds(); b != nil {
		l.minOffset, l.maxOffset, l.width, l.height = b.GetMinOffset(), b.GetMaxOffset(), b.GetWidth(), b.GetHeight()
		l.itemCount, l.listVersion = b.GetItemCount(), b.GetListVersion()
	}
}

// covered returns the lowest and highest offsets at which nothing is blank.
func (l *layout) covered() (lo, hi int64) {
	return l.offset - l.reachBefore, l.offset + l.reachAfter
}

func (l *layout) clamp(offset int64) int64 { return clamp(offset, l.minOffset, l.maxOffset) }

func (m *mirror) clear() {
	m.slots, m.layouts, m.focus = map[uint32]*slot{}, map[uint32]*layout{}, nil
}

// sorted returns the slots that keep accepts, by position and then number.
func (m *mirror) sorted(keep func(*slot) bool) []*slot {
	slots := make([]*slot, 0, len(m.slots))
	for _, s := range m.slots {
		if keep(s) {
			slots = append(slots, s)
		}
	}
	slices.SortFunc(slots, func(a, b *slot) int {
		return cmp.Or(cmp.Compare(a.position, b.position), cmp.Compare(a.number, b.number))
	})
	return slots
}

// apply adds a whole frame. After an error the mirror is of no more use.
func (m *mirror) apply(f *pb.SessionResponse) error {
	if f.GetSnapshot() {
		m.clear()
	}
	if err := m.remove(f); err != nil {
		return err
	}
	for _, vf := range f.GetViewports() {
		if err := m.update(vf); err != nil {
			return err
		}
	}
	for _, op := range f.GetOps() {
		if err := m.operate(op); err != nil {
			return err
		}
	}
	if f.GetFocus() != nil {
		m.focus = f.GetFocus()
	}
	for _, a := range f.GetPlan().GetAnimations() {
		if s := m.slots[a.GetSlot()]; s == nil || s.place == nil {
			return badFrame("animates slot %d, which is not placed", a.GetSlot())
		}
	}
	return nil
}

func (m *mirror) remove(f *pb.SessionResponse) error {
	for _, number := range f.GetDestroy() {
		if m.slots[number] == nil {
			return badFrame("destroys slot %d, which does not exist", number)
		}
		delete(m.slots, number)
	}
	for _, number := range f.GetHide() {
		s := m.slots[number]
		if s == nil || s.place == nil {
			return badFrame("hides slot %d, which is not placed", number)
		}
		s.hide()
		s.measured = nil // The server may drop a size that is out of view.
	}
	if f.GetResumed() {
		for _, s := range m.slots {
			s.hide()
		}
	}
	return nil
}

func (s *slot) hide() { s.place, s.animation = nil, nil }

func (m *mirror) update(vf *pb.ViewportFrame) error {
	number := vf.GetViewport()
	if vf.GetClosed() {
		m.forget(number)
		return nil
	}
	l := m.layouts[number]
	if l == nil {
		l = &layout{}
		m.layouts[number] = l
	}
	if l.update(vf); l.minOffset > l.maxOffset {
		return badFrame("gives viewport %d the bounds %d to %d", number, l.minOffset, l.maxOffset)
	}
	if len(vf.GetShifts()) > 0 {
		for _, s := range m.slots {
			if s.itemIn(number) {
				s.position = shifted(s.position, vf.GetShifts())
			}
		}
	}
	return nil
}

func (m *mirror) forget(viewport uint32) {
	delete(m.layouts, viewport)
	for _, s := range m.slots {
		if s.viewport == viewport {
			s.hide()
			s.stands = false
		}
	}
}

func shifted(position int64, shifts []*pb.Shift) int64 {
	for _, shift := range shifts {
		if position >= shift.GetFrom() && position-shift.GetFrom() < shift.GetCount() {
			return position + shift.GetBy()
		}
	}
	return position
}

func (m *mirror) operate(op *pb.SlotOp) error {
	number := op.GetSlot()
	s := m.slots[number]
	switch create := op.GetCreate(); {
	case number == 0:
		return badFrame("names slot 0")
	case create != nil && s != nil:
		return badFrame("creates slot %d, which exists", number)
	case create != nil:
		s = &slot{number: number, viewType: create.GetViewType()}
		m.slots[number] = s
	case s == nil:
		return badFrame("changes slot %d, which does not exist", number)
	}
	if op.GetBind() != nil {
		if err := m.bind(s, op.GetBind()); err != nil {
			return err
		}
	}
	if op.GetPlace() != nil {
		return m.place(s, op.GetPlace())
	}
	return nil
}

func (m *mirror) bind(s *slot, b *pb.Bind) error {
	partial := len(b.GetPayloads()) > 0
	if partial && s.bind.GetId() != b.GetId() {
		return badFrame("patches item %d in slot %d, which shows item %d", b.GetId(), s.number, s.bind.GetId())
	}
	m.binds++
	s.bind, s.patched, s.measured = b, m.binds, nil
	s.stands = s.stands && s.place != nil
	s.payloads = append(s.payloads, b.GetPayloads()...)
	if !partial || len(s.payloads) > maxPayloads {
		s.bound, s.payloads = m.binds, nil
	}
	return nil
}

func (m *mirror) place(s *slot, p *pb.Place) error {
	switch {
	case s.bind == nil:
		return badFrame("places slot %d, which is not bound", s.number)
	case m.layouts[p.GetViewport()] == nil:
		return badFrame("places slot %d in viewport %d, which is not open", s.number, p.GetViewport())
	case p.GetWidth() < 0 || p.GetHeight() < 0:
		return badFrame("gives slot %d the size %d×%d", s.number, p.GetWidth(), p.GetHeight())
	}
	s.place, s.position, s.animation = p, p.GetPosition(), nil
	s.viewport, s.stands = p.GetViewport(), !p.GetLeaving()
	return nil
}

// inherit carries over, from the mirror that a snapshot replaced, what only the
// client knows of each slot that still shows the same.
func (m *mirror) inherit(old *mirror) {
	for number, s := range m.slots {
		if was := old.slots[number]; was != nil && was.equal(s) {
			m.slots[number] = was
		}
	}
}
