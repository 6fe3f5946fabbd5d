package client

import (
	"slices"
	"time"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// A viewport is the core's state for one viewport.
type viewport struct {
	number uint32
	parent *viewport
	// These are as the server has accepted them: enough to open it again.
	size           *pb.Size
	config         *pb.ViewportConfig
	nesting        *pb.Parent
	list           *history
	opened, frozen bool

	closed, listGone bool
	// These are from config, copied since every scroll step reads them.
	axis     axis
	follows  bool
	overscan overscan

	scroller
	arrival      arrival
	measurements []*pb.Measurement
	measuredAt   time.Time
	// saved is the place to return to in a new session.
	saved *place
}

func (v *viewport) configure(config *pb.ViewportConfig) {
	v.config, v.axis, v.overscan = config, axis{config.GetHorizontal()}, overscanOf(config.GetOverscan())
	v.follows = config.GetFollowStart() || config.GetFollowEnd()
}

// extent is the viewport's size along its axis.
func (v *viewport) extent() int64 {
	return v.axis.length(Rect{Width: v.layout.width, Height: v.layout.height})
}

// distance returns how far out of view a slot's place is; below 0 it is in view.
func (v *viewport) distance(s *slot) int64 {
	start := v.axis.start(s.rect()) - v.offset
	return max(start-v.extent(), -start-v.axis.length(s.rect()))
}

func (v *viewport) inView(s *slot) bool { return s.itemIn(v.number) && v.distance(s) < 0 }

func (v *viewport) event(request *pb.SessionRequest) *event {
	request.Viewport = v.number
	return &event{request: request}
}

// change returns an event that runs accepted unless it is refused.
func (v *viewport) change(request *pb.SessionRequest, accepted func()) *event {
	e := v.event(request)
	e.answered = func(refusal error) {
		if refusal == nil {
			accepted()
		}
	}
	return e
}

func (c *core) viewport(number uint32) *viewport {
	for _, v := range c.viewports {
		if v.number == number {
			return v
		}
	}
	return nil
}

func (c *core) postTo(v *viewport, e *event) *Call {
	if v.closed {
		return c.failed(ErrClosed)
	}
	return c.post(e)
}

func (c *core) open(open *pb.Open) (*viewport, *Call) {
	open = &pb.Open{
		Size: open.GetSize(), Config: withOverscan(open.GetConfig(), open.GetSize()),
		Source: open.GetSource(), Start: open.GetStart(), Parent: open.GetParent(),
	}
	v := &viewport{number: c.nextViewport, size: open.GetSize(), nesting: open.GetParent()}
	v.configure(open.GetConfig())
	if v.nesting != nil {
		v.parent = c.viewport(v.nesting.GetViewport())
	}
	e := v.event(&pb.SessionRequest{Event: &pb.SessionRequest_Open{Open: open}})
	e.answered = func(refusal error) {
		if refusal != nil {
			c.drop(v)
			return
		}
		v.opened, v.list = true, c.historyOf(open.GetSource())
	}
	call := c.post(e)
	if call.err == nil {
		c.nextViewport++
		c.viewports = append(c.viewports, v)
	}
	return v, call
}

func (c *core) close(v *viewport) *Call {
	return c.postTo(v, v.change(&pb.SessionRequest{Event: &pb.SessionRequest_Close{Close: &pb.Close{}}}, func() { c.drop(v) }))
}

// drop forgets a viewport and those nested in it.
func (c *core) drop(v *viewport) {
	v.closed, v.list = true, nil
	for _, other := range c.viewports {
		other.closed = other.closed || other.parent != nil && other.parent.closed
	}
	c.viewports = slices.DeleteFunc(c.viewports, func(v *viewport) bool { return v.closed })
}

func (c *core) replace(v *viewport, r *pb.Replace) *Call {
	r = &pb.Replace{Config: r.GetConfig(), Source: r.GetSource(), KeepSlots: r.GetKeepSlots()}
	if r.GetConfig() != nil {
		r.Config = withOverscan(r.GetConfig(), v.size)
	}
	call := c.postTo(v, v.change(&pb.SessionRequest{Event: &pb.SessionRequest_Replace{Replace: r}}, func() {
		if r.GetConfig() != nil {
			v.configure(r.GetConfig())
		}
		if r.GetSource() != nil {
			v.list, v.listGone = c.historyOf(r.GetSource()), false
		}
	}))
	if r.GetSource() != nil && v.listGone && v.saved != nil && call.err == nil {
		c.post(v.returnEvent())
	}
	return call
}

// setFrozen makes good, at the thaw, any report that the freeze overtook.
func (v *viewport) setFrozen(frozen bool) {
	if v.frozen && !frozen && v.layout != nil && v.offset != v.layout.offset {
		v.changes++
	}
	v.frozen = frozen
}

func (c *core) notify(v *viewport, edits []*pb.Edit) *Call {
	notify := &pb.Notify{Edits: edits}
	return c.postTo(v, v.change(&pb.SessionRequest{Event: &pb.SessionRequest_Notify{Notify: notify}}, func() { v.list.add(notify) }))
}
