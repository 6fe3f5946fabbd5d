package session

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// A driver runs a session on a stream. Its reader never sends, so a client that
// is slow to read holds up only the worker that is sending, while the reader goes on
// applying events and the session's differences merge.
type driver struct {
	// These are all that the reader touches for a scroll, and share a cache line.
	hub           *Hub
	stream        Stream
	frameRequests atomic.Int32 // those that no worker has begun to serve yet
	ending        atomic.Bool  // no further event is applied
	queued        *driver      // the next in the workers' queue
	inbox         inbox

	background    atomic.Int32
	framesStopped atomic.Bool // no further frame is built
	// flushed, once set, is told whether the last frame was sent.
	flushed atomic.Pointer[chan bool]

	mu           sync.Mutex
	begun        bool        // an event has come
	lastEvent    time.Time   // when the last one did
	resizes      *resizePace // nil until there is one
	core         Session
	checkpointer *checkpointer // nil unless the session is resumable
	expires      time.Time     // of the bearer token
	timer        deadlineTimer

	// The rest is not under mu.
	ctx                context.Context
	checkpointsStopped atomic.Bool // no further checkpoint is stored
	fenced             atomic.Bool
	result             error // set before done is closed
	done               chan struct{}
}

func newDriver(ctx context.Context, hub *Hub, stream Stream, caller Caller) (*driver, error) {
	now := time.Now()
	d := &driver{hub: hub, stream: stream, ctx: ctx, done: make(chan struct{}), lastEvent: now, expires: caller.Expires()}
	return d, d.core.init(hub.opts, caller, d, now)
}

func (d *driver) run() error {
	d.mu.Lock()
	d.setTimer(time.Now())
	d.mu.Unlock()
	if _, ok := d.stream.(Interrupter); ok {
		d.read()
	} else {
		go d.read()
	}
	<-d.done
	return d.result
}

// yieldEvery is how many events a reader applies before it lets others run. One
// whose client never pauses would otherwise keep a processor for 10 ms at a time.
const yieldEvery = 32

func (d *driver) read() {
	defer d.recoverPanic()
	for applied := 0; !d.ending.Load(); {
		req, err := d.stream.Recv()
		if err != nil {
			d.handle(nil)
			d.endInput(err)
			return
		}
		if !d.leaveForWorker(req) {
			d.handle(req)
			applied++
		}
		d.requestFrame()
		if applied == yieldEvery {
			applied = 0
			runtime.Gosched()
		}
	}
}

// leaveForWorker puts an event in the inbox if a later one may supersede it. It
// also does so for a scroll when no frame is under way: one worker then takes the
// scroll and its frame, so the session's memory is loaded into one cache, once.
func (d *driver) leaveForWorker(req *pb.SessionRequest) bool {
	kind := kindOf(req)
	return (kind.mergeable() || kind == kindScrollBy && d.frameRequests.Load() == 0) && d.inbox.put(req)
}

// handle applies the inbox and then req, which may be nil.
func (d *driver) handle(req *pb.SessionRequest) {
	now := time.Now()
	d.mu.Lock()
	defer d.mu.Unlock()
	defer d.recoverPanic() // while the lock is held, so that nobody sees a broken core
	d.applyInbox(now)
	if req != nil && !d.ending.Load() {
		d.take(req, nil, now)
	}
}

// applyInbox applies the events that wait, less those that are superseded.
func (d *driver) applyInbox(now time.Time) {
	var room [4]*pb.SessionRequest
	events := d.inbox.takeAll(room[:0])
	if len(events) == 0 || d.ending.Load() {
		return
	}
	if slices.ContainsFunc(events, isResize) {
		if d.resizes == nil {
			d.resizes = new(resizePace)
		}
		defer d.core.beginWork(d.resizes.cost)()
		now = time.Now()
		defer func() { d.resizes.record(time.Since(now), time.Now()) }()
	}
	for i, req := range events {
		d.take(req, events[i+1:], now)
	}
}

// take applies one event, and acts on what it did to the session. Once the stream
// is ending it takes only those that finish a merge.
func (d *driver) take(req *pb.SessionRequest, later []*pb.SessionRequest, now time.Time) {
	if d.ending.Load() && len(d.core.skipped) == 0 {
		return
	}
	kind := kindOf(req)
	err := d.apply(kind, req, later, now)
	d.begun, d.lastEvent = true, now
	d.hub.opts.Observer.Event(kind, time.Since(now))
	if stream, ok := d.stream.(scrollReuser); ok && kind == kindScrollBy {
		stream.ReuseScroll(req)
	}
	switch {
	case err != nil && d.core.setup.GetStrict() && !d.core.journal.replaying():
		d.end(err, endAfterFlush)
	case err != nil:
		// Half a resume must not replace the checkpoint that it began from.
		d.checkpointsStopped.Store(true)
		d.end(err, endAbruptly)
	case d.core.ended:
		d.end(nil, endForGood)
	case kind == kindRenew || kind.lasting() || kind == kindResume:
		d.updateDeadlines(now)
	}
}

func (d *driver) apply(kind EventKind, req *pb.SessionRequest, later []*pb.SessionRequest, now time.Time) error {
	if kind == kindResume && !d.begun {
		return d.resume(req, now)
	}
	return d.core.handle(kind, req, later, now)
}

// updateDeadlines runs after an event that may have moved one of the session's deadlines.
func (d *driver) updateDeadlines(now time.Time) {
	if d.checkpointer == nil && d.core.journal != nil {
		d.startCheckpoints(now)
	}
	d.expires = d.core.caller.Expires()
	d.setTimer(now)
}

func (d *driver) requestFrame() {
	if d.frameRequests.Add(1) == 1 {
		d.hub.workers.add(d)
	}
}

// sendFrames sends frames until every request for one is served. Only one runs at a time.
func (d *driver) sendFrames(buf *frameBuffer) {
	for frameRequests := d.frameRequests.Load(); frameRequests > 0; frameRequests = d.frameRequests.Add(-frameRequests) {
		d.send(buf)
	}
}

// send sends the messages of one frame, if there is one.
func (d *driver) send(buf *frameBuffer) {
	defer d.recoverPanic()
	for more := true; more; {
		var message *pb.SessionResponse
		var last bool
		message, more, last = d.next(buf)
		if message != nil {
			if err := d.stream.Send(message); err != nil {
				d.end(err, endAbruptly)
				return
			}
		}
		if last {
			d.stopFrames(true)
		}
	}
}

// next returns a message to send or nil, whether more are built already, and
// whether it is the stream's last.
func (d *driver) next(buf *frameBuffer) (message *pb.SessionResponse, more, last bool) {
	now := time.Now()
	d.mu.Lock()
	defer d.mu.Unlock()
	defer d.recoverPanic()
	if d.resizes != nil && now.Before(d.resizes.notBefore) && d.inbox.holdsOnlyResizes() {
		d.fireBy(d.resizes.notBefore, now)
	} else {
		d.applyInbox(now)
	}
	if d.framesStopped.Load() {
		return nil, false, false
	}
	message = d.frame(buf, now)
	if deadline := d.core.Deadline(); !deadline.IsZero() {
		d.fireBy(deadline, now)
	}
	last = d.flushed.Load() != nil && (message == nil || d.core.out.empty())
	return message, d.core.out.parts != nil, last
}

// frame is the core's, with the latest versions of its lists if it is this
// session's turn for them.
func (d *driver) frame(buf *frameBuffer, now time.Time) *pb.SessionResponse {
	if d.core.out.parts != nil || !d.takeBackgroundTurn() {
		return d.core.frame(buf, now)
	}
	start := time.Now()
	d.core.updateSources(now)
	message := d.core.frame(buf, now)
	d.hub.pacer.Spent(time.Since(start))
	return message
}

func (d *driver) storeContext() (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithTimeout(d.ctx, storeTimeout)
	stop := context.AfterFunc(d.hub.alive, cancel)
	return ctx, func() {
		stop()
		cancel()
	}
}
