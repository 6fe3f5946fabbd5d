package client

import (
	"slices"

	"google.golang.org/protobuf/proto"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// maxFrameBytes bounds a frame that comes in parts.
const maxFrameBytes = 1 << 30

// parts joins the messages of a frame that was too large for one.
type parts struct {
	frame *pb.SessionResponse
	bytes int
}

// add returns the whole frame once message completes it.
func (p *parts) add(message *pb.SessionResponse) (*pb.SessionResponse, error) {
	if p.frame == nil && !message.GetPartial() {
		return message, nil
	}
	if p.bytes += proto.Size(message); p.bytes > maxFrameBytes {
		return nil, badFrame("its parts come to more than %d bytes", maxFrameBytes)
	}
	if p.frame == nil {
		p.frame = &pb.SessionResponse{}
	}
	proto.Merge(p.frame, message)
	if message.GetPartial() {
		return nil, nil
	}
	whole := p.frame
	whole.Partial, *p = false, parts{}
	return whole, nil
}

// receive takes one message from the stream and returns the frames that it
// applied. After an error the stream must be dropped.
func (c *core) receive(message *pb.SessionResponse) ([]*pb.SessionResponse, error) {
	f, err := c.parts.add(message)
	switch {
	case f == nil:
		return nil, err
	case f.GetSeq() > c.seq:
		return nil, badFrame("answers event %d, but the last one sent is %d", f.GetSeq(), c.seq)
	case c.reopening != nil:
		return c.receiveReopened(f)
	}
	if err := c.apply(f); err != nil {
		return nil, err
	}
	if f.GetResumed() {
		c.stats.Resumes++
		c.goOnline()
	}
	return []*pb.SessionResponse{f}, nil
}

func (c *core) apply(f *pb.SessionResponse) error {
	c.stats.Frames++
	if err := c.checkReplayed(f); err != nil {
		return err
	}
	if f.GetResumed() {
		c.forgetStream()
	}
	interrupted := c.interrupted(f.GetPlan())
	for _, vf := range f.GetViewports() {
		if v := c.viewport(vf.GetViewport()); v != nil {
			v.arrival = arrival{holds: c.holds(v, vf.GetReflow())}
		}
	}
	verify := c.settle(f)
	before := c.mirror
	if err := c.mirror.apply(f); err != nil {
		return err
	}
	if f.GetSnapshot() {
		c.mirror.inherit(&before)
		verify(before.differsFrom(&c.mirror))
	}
	for _, vf := range f.GetViewports() {
		c.follow(vf, f)
	}
	c.startPlan(f.GetPlan(), interrupted)
	for _, v := range c.viewports {
		v.arrival = arrival{}
		c.restorePlace(v)
	}
	c.noteDurable(f)
	return nil
}

// settle finishes the events that a frame answers. It returns a function that
// gives the Snapshot calls among them their result.
func (c *core) settle(f *pb.SessionResponse) (verify func(error)) {
	c.seenSeq, c.planAskedBy = max(c.seenSeq, f.GetSeq()), nil
	n := 0
	for n < len(c.pending) && c.pending[n].request.GetSeq() <= f.GetSeq() {
		n++
	}
	var snapshots []*Call
	for _, e := range c.pending[:n] {
		if e.request.GetSnapshot() != nil && e.call != nil {
			snapshots = append(snapshots, e.call)
		}
		c.settleEvent(e, f)
	}
	c.pending = slices.Delete(c.pending, 0, n)
	return func(difference error) {
		for _, call := range snapshots {
			call.err = difference
		}
	}
}

func (c *core) settleEvent(e *event, f *pb.SessionResponse) {
	// The answer to a lasting event may have waited for a list to load.
	if e.request.GetSeq() == f.GetSeq() && (e.bytes == 0 || e.request.GetSetup() != nil) && !f.GetResumed() {
		c.roundTrip.add(c.now.Sub(e.sent))
	}
	if asksForPlan(e.request) {
		c.planAskedBy = e.request
	}
	err := refusalOf(f, e.request.GetSeq())
	if e.answered != nil {
		e.answered(err)
	}
	if e.bytes > 0 && err == nil && c.options.Resumable {
		c.kept = append(c.kept, e)
	} else {
		c.backlogBytes -= e.bytes
	}
	if err == nil && f.GetDroppedReplies() > 0 && !hasAnswer(f, e.request.GetSeq()) {
		err = ErrReplyDropped
	}
	c.finish(e, f, err)
}

func refusalOf(f *pb.SessionResponse, seq uint64) error {
	for _, r := range f.GetRefusals() {
		if r.GetSeq() == seq {
			return refusalError(r)
		}
	}
	return nil
}

func hasAnswer(f *pb.SessionResponse, seq uint64) bool {
	return slices.ContainsFunc(f.GetAnswers(), func(a *pb.Answer) bool { return a.GetSeq() == seq })
}
