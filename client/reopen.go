package client

import (
	"slices"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// A reopening holds a new session's frames back until it has caught up with
// the old one, so that the user sees none of the steps.
type reopening struct {
	// lastSeq is that of the last event that rebuilds the session.
	lastSeq uint64
	frames  []*pb.SessionResponse
}

// A place is an item and where on screen the user had it.
type place struct {
	id, position int64
	// screen is its distance from the viewport's top or left edge, at offset.
	screen, offset int64
	// reached is set when the server has gone to the item.
	reached bool
}

// reopen starts a new session and opens every viewport again. The first stream
// of all is the case in which there are none.
func (c *core) reopen() {
	for _, e := range c.kept {
		c.backlogBytes -= e.bytes
	}
	c.waiting, c.pending, c.recovery = slices.Concat(c.pending, c.waiting), nil, recovery{}
	c.transmit(&event{request: c.options.setup()})
	firstWith := map[*history]*viewport{}
	for _, v := range c.viewports {
		if v.opened {
			c.reopenViewport(v, firstWith)
		}
	}
	if focus := c.mirror.focus; focus.GetId() != 0 {
		if v := c.viewport(focus.GetViewport()); v != nil {
			c.transmit(v.event(setFocus(&pb.SetFocus{To: &pb.SetFocus_Item{Item: ID(focus.GetId())}})))
		}
	}
	for _, v := range c.viewports {
		c.savePlace(v)
		if v.saved != nil && v.list != nil && v.list.source != nil {
			c.transmit(v.returnEvent())
		}
		if v.frozen {
			c.transmit(v.event(freeze(true)))
		}
	}
	c.reopening = &reopening{lastSeq: c.seq}
}

// reopenViewport gives the list in an event of its own, so that the viewport
// stays open if the list has gone.
func (c *core) reopenViewport(v *viewport, firstWith map[*history]*viewport) {
	open := v.event(&pb.SessionRequest{Event: &pb.SessionRequest_Open{Open: &pb.Open{Size: v.size, Config: v.config, Parent: v.nesting}}})
	open.answered = func(refusal error) {
		if refusal != nil {
			c.drop(v)
		} else if v.list != nil && v.list.source == nil {
			v.list, v.listGone = nil, true
		}
	}
	c.transmit(open)
	list := v.list
	if list == nil || list.source == nil {
		return
	}
	send := func(request *pb.SessionRequest) {
		e := v.event(request)
		e.answered = func(refusal error) {
			if refusal != nil {
				c.loseList(list)
			}
		}
		c.transmit(e)
	}
	if first := firstWith[list]; first != nil {
		send(replaceList(sameAs(first.number)))
		return
	}
	firstWith[list] = v
	send(replaceList(list.source))
	for _, notify := range list.batches {
		send(&pb.SessionRequest{Event: &pb.SessionRequest_Notify{Notify: notify}})
	}
}

func replaceList(source *pb.Source) *pb.SessionRequest {
	return &pb.SessionRequest{Event: &pb.SessionRequest_Replace{Replace: &pb.Replace{Source: source}}}
}

// loseList empties the viewports of a list that could be made again only in
// part, or not at all.
func (c *core) loseList(list *history) {
	for _, v := range c.viewports {
		if v.list == list {
			v.list, v.listGone = nil, true
			empty := v.event(replaceList(Private()))
			c.waiting = slices.Insert(c.waiting, 0, empty)
		}
	}
}

func (c *core) savePlace(v *viewport) {
	if v.layout == nil || v.listGone {
		return
	}
	v.saved = nil
	if s := c.anchor(v); s != nil && !v.following() {
		v.saved = &place{id: s.bind.GetId(), position: s.position, screen: v.axis.start(s.rect()) - v.offset, offset: v.offset}
	}
}

// following reports whether the viewport rests at an end that it follows, which
// is also where it opens.
func (v *viewport) following() bool {
	start, end := pb.Bound_BOUND_MIN, pb.Bound_BOUND_MAX
	if v.config.GetReverse() != (v.config.GetRtl() && v.config.GetHorizontal()) {
		start, end = end, start
	}
	if v.config.GetFollowEnd() {
		return v.bound() == end || v.bound() == pb.Bound_BOUND_UNSPECIFIED && v.layout.minOffset == v.layout.maxOffset
	}
	return v.config.GetFollowStart() && !v.config.GetStackFromEnd() && v.bound() == start
}

// returnEvent goes to the saved item; restorePlace then sets the exact offset.
func (v *viewport) returnEvent() *event {
	saved := v.saved
	target := &pb.Target{Item: ID(saved.id), FallbackPosition: &saved.position}
	return v.change(scrollTo(target, false), func() { saved.reached = true })
}

func (c *core) restorePlace(v *viewport) {
	saved := v.saved
	if saved == nil || !saved.reached || v.listGone {
		return
	}
	v.saved = nil
	s := c.slotOf(v, saved.id)
	if s == nil {
		at := c.mirror.sorted(func(s *slot) bool { return s.itemIn(v.number) && s.position == saved.position })
		if len(at) == 0 {
			return
		}
		s = at[0]
	}
	if offset := v.layout.clamp(v.axis.start(s.rect()) - saved.screen); offset != v.offset {
		v.offset, v.urgent = offset, true
		v.changes++
	}
}

func (c *core) receiveReopened(f *pb.SessionResponse) ([]*pb.SessionResponse, error) {
	for _, r := range f.GetRefusals() {
		if err := refusalError(r); passing(r.GetReason()) || r.GetSeq() == c.pending[0].request.GetSeq() {
			return nil, err // The first event is the Setup.
		}
	}
	c.reopening.frames = append(c.reopening.frames, f)
	if f.GetSeq() < c.reopening.lastSeq {
		return nil, nil
	}
	frames := c.reopening.frames
	c.startAfresh()
	for _, f := range frames {
		if err := c.apply(f); err != nil {
			return nil, err
		}
	}
	for _, s := range c.mirror.slots {
		s.animation = nil
	}
	c.goOnline()
	return frames, nil
}

// startAfresh discards what the old session placed.
func (c *core) startAfresh() {
	if c.stats.Frames > 0 {
		c.stats.Reopens++
	}
	c.reopening = nil
	c.forgetStream()
	c.mirror.clear()
	for _, v := range c.viewports {
		if v.saved != nil && v.layout != nil && !v.listGone {
			v.saved.screen -= v.offset - v.saved.offset
		}
		v.scroller, v.measurements = scroller{}, nil
	}
}
