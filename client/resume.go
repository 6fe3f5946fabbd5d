package client

import (
	"fmt"
	"hash/fnv"
	"slices"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// recovery is what the core keeps in order to survive a break.
type recovery struct {
	ticket *pb.Ticket
	// kept are the lasting events that are answered but not yet stored.
	kept       []*event
	durableSeq uint64
	// reopening is set while a new session is being made to look like the old.
	reopening *reopening
}

// lasting reports whether an event changes what a checkpoint holds.
func lasting(r *pb.SessionRequest) bool {
	switch r.GetEvent().(type) {
	case *pb.SessionRequest_Setup, *pb.SessionRequest_Open, *pb.SessionRequest_Close, *pb.SessionRequest_Notify,
		*pb.SessionRequest_Replace, *pb.SessionRequest_Resize, *pb.SessionRequest_Freeze:
		return true
	}
	return false
}

func (c *core) noteDurable(f *pb.SessionResponse) {
	if f.GetTicket() != nil {
		c.ticket = f.GetTicket()
	}
	c.durableSeq = max(c.durableSeq, f.GetDurableSeq())
	n := 0
	for ; n < len(c.kept) && c.kept[n].request.GetSeq() <= c.durableSeq; n++ {
		c.backlogBytes -= c.kept[n].bytes
	}
	c.kept = slices.Delete(c.kept, 0, n)
}

// connected starts a stream's first events: a resume, or else a new session.
func (c *core) connected() {
	if c.ticket == nil {
		c.reopen()
		return
	}
	resume := &pb.Resume{Token: c.ticket.GetToken(), SeenSeq: c.seenSeq}
	c.outbox = append(c.outbox, &pb.SessionRequest{Event: &pb.SessionRequest_Resume{Resume: resume}})
	for _, e := range slices.Concat(c.kept, c.pending) {
		c.outbox = append(c.outbox, e.request)
	}
	changes := map[*viewport]uint64{}
	for _, v := range c.viewports {
		changes[v] = v.changes
	}
	c.transmit(&event{
		request: &pb.SessionRequest{Event: &pb.SessionRequest_Rejoin{Rejoin: c.rejoin()}},
		answered: func(error) {
			for v, n := range changes {
				v.reported, v.known = n, n
			}
		},
	})
}

// disconnected sorts out the unanswered events. Lasting ones stay pending, to
// be sent again under their old seqs. Any other is undone by the Rejoin, so it
// waits to be sent anew, if it would still mean the same.
func (c *core) disconnected() {
	var pending, again []*event
	for i, e := range c.pending {
		switch {
		case e.bytes > 0 && c.reopening == nil:
			pending = append(pending, e)
		case e.call == nil:
			c.backlogBytes -= e.bytes
		case repeatable(e.request, c.pending[i+1:]):
			again = append(again, e)
		default:
			c.finish(e, nil, ErrInterrupted)
		}
	}
	c.waiting = slices.Concat(again, c.waiting)
	c.pending, c.outbox, c.online, c.reopening, c.parts = pending, nil, false, nil, parts{}
	for _, v := range c.viewports {
		v.told, v.toldSeq = nil, 0
	}
}

func repeatable(r *pb.SessionRequest, later []*event) bool {
	switch r.GetEvent().(type) {
	case *pb.SessionRequest_ScrollBy, *pb.SessionRequest_ScrollTo, *pb.SessionRequest_SetFocus:
		return !slices.ContainsFunc(later, func(e *event) bool { return e.bytes > 0 && e.request.GetViewport() == r.GetViewport() })
	}
	return !tiedToStream(r)
}

// tiedToStream reports whether an event speaks of something that a break ends.
func tiedToStream(r *pb.SessionRequest) bool {
	return r.GetFling() != nil || r.GetHitTest() != nil || r.GetPlanDone() != nil || r.GetRenew() != nil
}

// goOnline sends what waited for the session to be restored.
func (c *core) goOnline() {
	waiting := c.waiting
	c.online, c.waiting = true, nil
	for _, e := range waiting {
		if tiedToStream(e.request) {
			c.finish(e, nil, ErrInterrupted)
		} else {
			c.dispatch(e)
		}
	}
}

// forgetStream drops the numbers that start again on a new stream.
func (c *core) forgetStream() {
	c.plan = 0
	for _, v := range c.viewports {
		v.epoch, v.revision = 1, 0
		if v.glide != nil {
			v.stopGlide()
		}
	}
}

// checkReplayed fails if the server refuses an edit that it had accepted
// before the break. To go on would be to lose that edit in silence.
func (c *core) checkReplayed(f *pb.SessionResponse) error {
	if !f.GetResumed() {
		return nil
	}
	for _, e := range c.kept {
		if err := refusalOf(f, e.request.GetSeq()); err != nil && e.request.GetNotify() != nil {
			return fmt.Errorf("%w: %w", errNotResumed, err)
		}
	}
	return nil
}

func (c *core) rejoin() *pb.Rejoin {
	rejoin := &pb.Rejoin{Focus: c.mirror.focus}
	for _, v := range c.viewports {
		if v.layout != nil {
			rejoin.Viewports = append(rejoin.Viewports, c.heldViewport(v))
		}
	}
	for _, s := range c.mirror.sorted(func(*slot) bool { return true }) {
		held := &pb.HeldSlot{Slot: s.number, ViewType: s.viewType, Viewport: s.viewport}
		if s.stands {
			digest := fnv.New64a()
			digest.Write(s.bind.GetContent())
			held.Id, held.Digest = s.bind.GetId(), digest.Sum64()
		}
		rejoin.Slots = append(rejoin.Slots, held)
	}
	return rejoin
}

func (c *core) heldViewport(v *viewport) *pb.HeldViewport {
	held := &pb.HeldViewport{Viewport: v.number, Offset: v.offset, Bound: v.bound()}
	if s := c.anchor(v); s != nil {
		r := s.rect()
		held.AnchorId, held.AnchorPosition = s.bind.GetId(), s.position
		held.AnchorRect = &pb.Rect{X: r.X, Y: r.Y, Width: r.Width, Height: r.Height}
	}
	for _, s := range c.mirror.sorted(func(s *slot) bool { return s.stands && s.viewport == v.number && s.measured != nil }) {
		held.Measurements = append(held.Measurements, s.measured)
	}
	v.measurements = nil
	return held
}

// anchor returns the first item in view or else the nearest, and a sticky one
// only if there is no other.
func (c *core) anchor(v *viewport) *slot {
	var best *slot
	var bestCost int64
	for _, s := range c.mirror.sorted(func(s *slot) bool { return s.itemIn(v.number) }) {
		cost := max(v.distance(s), -1)
		if s.place.GetSticky() != nil {
			cost += 1 << 60
		}
		if best == nil || cost < bestCost {
			best, bestCost = s, cost
		}
	}
	return best
}
