package client

import (
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// quietTime is how long a stream may be silent before the client shows the
// server that it is still there.
const quietTime = 30 * time.Second

// A core is the whole client but for goroutines, clock and network. Its driver
// calls advance with the time, then any other methods, then sendDue; it sends
// what is in outbox, releases the calls in finished, and comes back by due.
type core struct {
	options  Options
	now      time.Time
	outbox   []*pb.SessionRequest
	finished []*Call

	mirror       mirror
	viewports    []*viewport // in order of opening, so parents come first
	nextViewport uint32
	roundTrip    roundTrip
	budget       budget
	// plan is the last one that the server has yet to be told is done.
	plan    uint32
	planEnd time.Time
	// planAskedBy is the last event that the frame being applied answers and that
	// asks for a scroll plan, or nil.
	planAskedBy *pb.SessionRequest
	parts       parts

	// online is false from a break until the session is restored. Meanwhile
	// events stay in waiting; once sent they are pending until answered.
	online           bool
	waiting, pending []*event
	backlogBytes     int
	seq, seenSeq     uint64
	lastSent         time.Time
	recovery
	stats Stats
	// err is why the session has ended.
	err error
}

// An event is a request and what to do about its answer.
type event struct {
	request *pb.SessionRequest
	call    *Call
	sent    time.Time
	// bytes is the size of a lasting event, and 0 for any other.
	bytes int
	// answered, if set, runs before the answering frame is applied.
	answered func(refusal error)
}

func newCore(options Options, now time.Time) *core {
	c := &core{options: options, now: now}
	c.mirror.clear()
	return c
}

func (c *core) advance(now time.Time) {
	c.now = now
	for _, v := range c.viewports {
		v.play(now)
	}
}

// post sends an event for the user, now or as soon as there is a stream.
func (c *core) post(e *event) *Call {
	call := newCall()
	e.call = call
	c.weigh(e)
	if err := c.admit(e); err != nil {
		c.backlogBytes -= e.bytes
		c.finish(e, nil, err)
	} else {
		c.dispatch(e)
	}
	return call
}

// weigh adds a lasting event to the backlog, once.
func (c *core) weigh(e *event) {
	if e.bytes == 0 && lasting(e.request) {
		e.bytes = proto.Size(e.request)
		c.backlogBytes += e.bytes
	}
}

func (c *core) dispatch(e *event) {
	if !c.online {
		c.waiting = append(c.waiting, e)
		return
	}
	if e.request.GetRenew() == nil && e.request.GetPlanDone() == nil {
		c.catchUp()
	}
	c.transmit(e)
}

// transmit numbers an event and puts it in the outbox.
func (c *core) transmit(e *event) {
	c.weigh(e)
	c.seq++
	// An earlier stream may still be reading the request.
	if e.request.GetSeq() != 0 {
		e.request = &pb.SessionRequest{Viewport: e.request.GetViewport(), Event: e.request.GetEvent()}
	}
	e.request.Seq, e.sent, c.lastSent = c.seq, c.now, c.now
	c.pending = append(c.pending, e)
	c.outbox = append(c.outbox, e.request)
}

func (c *core) finish(e *event, frame *pb.SessionResponse, err error) {
	if e.call != nil {
		e.call.seq, e.call.frame, e.call.err = e.request.GetSeq(), frame, err
		c.finished = append(c.finished, e.call)
		e.call = nil
	}
}

// failed returns a call that ends with err.
func (c *core) failed(err error) *Call {
	call := newCall()
	c.finish(&event{call: call}, nil, err)
	return call
}

// end fails every call, present and future.
func (c *core) end(err error) {
	if c.err != nil {
		return
	}
	for _, e := range slices.Concat(c.pending, c.waiting) {
		c.finish(e, nil, err)
	}
	c.err, c.online, c.pending, c.waiting, c.outbox, c.recovery = err, false, nil, nil, nil, recovery{}
}

// canSend says whether the core may add events of its own.
func (c *core) canSend() bool { return c.online && len(c.pending) < maxBacklog }

// sendDue sends the events whose time has come.
func (c *core) sendDue() {
	if !c.canSend() {
		return
	}
	for _, v := range c.viewports {
		if c.reached(c.measureDue(v)) {
			c.sendMeasurements(v)
		}
		if c.reached(c.reportDue(v)) {
			c.report(v)
		}
	}
	if c.reached(c.planDue()) {
		c.finishPlan()
	}
	if c.reached(c.lastSent.Add(quietTime)) {
		c.transmit(&event{request: ping()})
	}
}

// due returns when sendDue next has work, if nothing else happens first.
func (c *core) due() time.Time {
	if !c.canSend() {
		return never
	}
	due := earliest(c.planDue(), c.lastSent.Add(quietTime))
	for _, v := range c.viewports {
		due = earliest(due, earliest(c.measureDue(v), c.reportDue(v)))
	}
	return due
}

func ping() *pb.SessionRequest {
	return &pb.SessionRequest{Event: &pb.SessionRequest_Ping{Ping: &pb.Ping{}}}
}

// never is later than any deadline.
var never = time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC)

func (c *core) reached(deadline time.Time) bool { return !c.now.Before(deadline) }

func earliest(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}

func latest(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
