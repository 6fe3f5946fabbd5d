package client

import (
	"cmp"
	"slices"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// An arrival is what one frame does to a viewport, while it is being applied.
type arrival struct {
	// holds are the slots that could keep the view still, best first.
	holds []hold
	// displaced is what holding one of them added to the offset.
	displaced int64
	// overruled means that the user's scrolling won over a correction.
	overruled bool
}

// A hold is where an item was before a frame.
type hold struct {
	id, start, length int64
	// distance is how far out of view it was, or -1.
	distance int64
}

// holds returns the candidates for the client's own anchor: none while the one
// that the server held is in view.
func (c *core) holds(v *viewport, reflow *pb.Reflow) []hold {
	if reflow == nil || v.layout == nil {
		return nil
	}
	scrolls := func(s *slot) bool { return s.itemIn(v.number) && s.pinned(v.offset) == 0 }
	if s := c.mirror.slots[reflow.GetAnchorSlot()]; s != nil && scrolls(s) && v.inView(s) {
		return nil
	}
	var holds []hold
	for _, s := range c.mirror.sorted(scrolls) {
		if !slices.Contains(reflow.GetMoved(), s.number) {
			holds = append(holds, hold{s.bind.GetId(), v.axis.start(s.rect()), v.axis.length(s.rect()), max(v.distance(s), -1)})
		}
	}
	if reflow.GetTrailing() {
		slices.Reverse(holds)
	}
	slices.SortStableFunc(holds, func(a, b hold) int { return cmp.Compare(a.distance, b.distance) })
	return holds
}

// displacement returns how far the first hold that is still placed has moved. In
// view, one that changed size comes last, as holding it would push all those that
// were right. Out of view, it is held by the edge that faces the view.
func (c *core) displacement(v *viewport) int64 {
	var fallback int64
	found := false
	for _, h := range v.arrival.holds {
		s := c.slotOf(v, h.id)
		if s == nil {
			continue
		}
		moved, grown := v.axis.start(s.rect())-h.start, v.axis.length(s.rect())-h.length
		switch {
		case h.distance < 0 && grown == 0:
			return moved
		case found:
		case h.distance < 0:
			fallback, found = moved, true
		case h.start < v.offset:
			return moved + grown
		default:
			return moved
		}
	}
	return fallback
}

// slotOf returns the slot that shows an item, or nil.
func (c *core) slotOf(v *viewport, id int64) *slot {
	for _, s := range c.mirror.slots {
		if s.itemIn(v.number) && s.bind.GetId() == id {
			return s
		}
	}
	return nil
}

// follow decides, once the mirror has a frame, where that leaves the offset.
func (c *core) follow(vf *pb.ViewportFrame, f *pb.SessionResponse) {
	v := c.viewport(vf.GetViewport())
	if v == nil {
		return
	}
	if vf.GetClosed() {
		c.drop(v)
		return
	}
	first := v.layout == nil
	// A snapshot repeats the present epoch.
	newEpoch := vf.GetEpoch() != 0 && (!f.GetSnapshot() || vf.GetEpoch() != v.epoch)
	v.note(vf, c.mirror.layouts[v.number])
	switch {
	case vf.GetScroll() != nil && !first:
		c.startGlide(v, vf, newEpoch)
	case first || newEpoch:
		v.adopt(vf.GetOffset())
	case vf.GetCorrected() && !v.scrolled() && v.glide == nil:
		v.adopt(vf.GetOffset())
	default:
		c.keepStill(v, vf)
	}
	if offset := v.layout.clamp(v.offset); offset != v.offset {
		v.offset = offset
		v.changes++
	}
}

func (v *viewport) note(vf *pb.ViewportFrame, l *layout) {
	v.layout = l
	if vf.GetEpoch() != 0 {
		v.epoch = vf.GetEpoch()
	}
	if vf.GetReflow() != nil {
		v.revision = vf.GetReflow().GetRevision()
	}
	if vf.GetListGone() {
		v.list, v.listGone = nil, true
	}
}

// keepStill keeps what the user sees where it is, through a frame that was laid
// out for an offset that the user may have left.
func (c *core) keepStill(v *viewport, vf *pb.ViewportFrame) {
	if v.scrolled() || v.glide != nil {
		v.arrival.displaced = c.displacement(v)
		v.offset += v.arrival.displaced
	}
	v.arrival.overruled = vf.GetCorrected()
	switch {
	case v.glide != nil:
		v.glide.redirect(v.offset, v.arrival.displaced, vf.GetOffset(), c.now)
	case v.arrival.displaced != 0 || v.arrival.overruled:
		v.changes++
		v.urgent = true
	}
}
