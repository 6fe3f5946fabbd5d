package session

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// A driver runs a session on a stream. Its reader never sends, so a client that
// is slow to read holds up only the worker in pump, while the reader goes on
// applying events and the session's differences merge.
type driver struct {
	hub    *Hub
	stream Stream
	ctx    context.Context

	kicks  atomic.Int32 // requests for a pump that no pump has yet begun to serve
	queued *driver      // the next in the workers' queue
	// handed is a scroll that the reader has left for the pump. Whoever next takes
	// the lock for an event or a frame applies it first.
	handed atomic.Pointer[pb.SessionRequest]

	ending  atomic.Bool // no further event is applied
	muted   atomic.Bool // no further frame is built
	spoiled atomic.Bool // no further checkpoint is stored
	fenced  atomic.Bool
	// flushed, once set, hears whether the last frame was sent.
	flushed atomic.Pointer[chan bool]
	result  error // set before done is closed
	done    chan struct{}

	mu      sync.Mutex
	core    Session
	keeper  *keeper   // nil unless the session is resumable
	begun   bool      // an event has come
	heard   time.Time // when the last one did
	expires time.Time // of the bearer token
	alarm   alarm
}

func newDriver(ctx context.Context, hub *Hub, stream Stream, caller Caller) (*driver, error) {
	now := time.Now()
	d := &driver{hub: hub, stream: stream, ctx: ctx, done: make(chan struct{}), heard: now, expires: caller.Expires()}
	return d, d.core.init(hub.opts, caller, d, now)
}

func (d *driver) run() error {
	d.mu.Lock()
	d.setAlarm(time.Now())
	d.mu.Unlock()
	if _, ok := d.stream.(Interrupter); ok {
		d.read()
	} else {
		go d.read()
	}
	<-d.done
	return d.result
}

func (d *driver) read() {
	defer d.rescue()
	for !d.ending.Load() {
		req, err := d.stream.Recv()
		if err != nil {
			d.handle(nil)
			d.hangUp(err)
			return
		}
		// With no frame under way, one worker takes a scroll and its frame together,
		// and so fetches the session's memory once.
		if kindOf(req).scrolls() && d.kicks.Load() == 0 {
			d.handed.Store(req)
		} else {
			d.handle(req)
		}
		d.kick()
	}
}

// handle applies the scroll that was handed over and then req, either of which
// may be nil.
func (d *driver) handle(req *pb.SessionRequest) {
	now := time.Now()
	d.mu.Lock()
	defer d.mu.Unlock()
	defer d.rescue() // before the lock is free for anyone to see a broken core
	d.take(d.handed.Swap(nil), now)
	d.take(req, now)
}

func (d *driver) take(req *pb.SessionRequest, now time.Time) {
	if req == nil || d.ending.Load() {
		return
	}
	kind := kindOf(req)
	err := d.apply(kind, req, now)
	d.begun, d.heard = true, now
	d.hub.opts.Observer.Event(kind, time.Since(now))
	switch {
	case err != nil && d.core.setup.GetStrict() && !d.core.journal.replaying():
		d.end(err, flush)
	case err != nil:
		// Half a resume must not replace the checkpoint that it began from.
		d.spoiled.Store(true)
		d.end(err, abruptly)
	case d.core.ended:
		d.end(nil, forGood)
	case kind == kindRenew || kind.lasting() || kind == kindResume:
		d.noteLasting(now)
	}
}

func (d *driver) apply(kind EventKind, req *pb.SessionRequest, now time.Time) error {
	if kind == kindResume && !d.begun {
		return d.resume(req, now)
	}
	return d.core.handle(kind, req, now)
}

// noteLasting follows an event that may have moved one of the session's times.
func (d *driver) noteLasting(now time.Time) {
	if d.keeper == nil && d.core.journal != nil {
		d.startKeeping(now)
	}
	d.expires = d.core.caller.Expires()
	d.setAlarm(now)
}

func (d *driver) kick() {
	if d.kicks.Add(1) == 1 {
		d.hub.workers.add(d)
	}
}

// pump sends frames until every kick is served. Only one runs at a time.
func (d *driver) pump(buf *frameBuffer) {
	for kicks := d.kicks.Load(); kicks > 0; kicks = d.kicks.Add(-kicks) {
		d.send(buf)
	}
}

// send sends the messages of one frame, if there is one.
func (d *driver) send(buf *frameBuffer) {
	defer d.rescue()
	for more := true; more; {
		var message *pb.SessionResponse
		var last bool
		if message, more, last = d.next(buf); message != nil {
			if err := d.stream.Send(message); err != nil {
				d.end(err, abruptly)
				return
			}
		}
		if last {
			d.mute(true)
		}
	}
}

// next returns a message to send or nil, whether more are built already, and
// whether it is the stream's last.
func (d *driver) next(buf *frameBuffer) (message *pb.SessionResponse, more, last bool) {
	now := time.Now()
	d.mu.Lock()
	defer d.mu.Unlock()
	defer d.rescue()
	if d.take(d.handed.Swap(nil), now); d.muted.Load() {
		return nil, false, false
	}
	message = d.core.frame(buf, now)
	if deadline := d.core.Deadline(); !deadline.IsZero() {
		d.ringBy(deadline, now)
	}
	last = d.flushed.Load() != nil && (message == nil || d.core.out.empty())
	return message, d.core.out.parts != nil, last
}

func (d *driver) storeContext() (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithTimeout(d.ctx, storeTimeout)
	stop := context.AfterFunc(d.hub.alive, cancel)
	return ctx, func() {
		stop()
		cancel()
	}
}
