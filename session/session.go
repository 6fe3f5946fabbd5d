package session

import (
	"context"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/internal/budget"
	"github.com/recyclerd/recyclerd/internal/protocol/wire"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// A Session is one client's viewports. It starts no goroutine and reads no
// clock, and is not safe for concurrent use.
type Session struct {
	// The fields that a scroll reads come first, so that it reads few cache lines.
	opts      *Options
	screen    *engine.Screen
	viewports []*viewport // in order of opening, so parents come first
	// firstViewport backs viewports while there is one, which spares a cache miss.
	firstViewport [1]*viewport
	setup         *pb.Setup // nil until there is one
	journal       *journal  // nil unless the session is resumable
	// innerLists is nil until a config has some.
	innerLists *innerLists
	// text is nil until a config has a style.
	text       *sessionText
	highlights highlights
	share      budget.Share
	// outdated says that a source may have a version that is not laid out yet.
	outdated atomic.Bool
	opened   bool // it is too late for a Setup
	ended    bool
	// hasTurn says that heavy work is under way, so that work within it need not wait.
	hasTurn bool
	// skipped is the superseded events whose successors are still to be applied.
	skipped []*pb.SessionRequest
	rate    rate.Limiter // not a pointer, to spare each event a cache miss
	memory  memoryAccount
	out     outbox

	busy   busyState
	caller Caller
	host   host
}

// A host is what drives a session.
type host interface {
	// requestBackgroundFrame asks for calls of updateSources and frame, when there
	// is time for them. Any goroutine may call it.
	requestBackgroundFrame()
	// storeContext bounds one call to a store.
	storeContext() (context.Context, context.CancelFunc)
}

// manualHost is the host of a session whose user decides when to ask for frames.
type manualHost struct{}

func (manualHost) requestBackgroundFrame() {}

func (manualHost) storeContext() (context.Context, context.CancelFunc) {
	return context.WithCancel(context.Background())
}

// New returns a session for a program to drive by itself, as a simulation does.
// It cannot be resumable: that takes a [Hub].
func New(opts Options, now time.Time) (*Session, error) {
	opts.Checkpoints = nil
	o, err := opts.complete()
	if err != nil {
		return nil, err
	}
	s := new(Session)
	return s, s.init(o, anonymousCaller{}, manualHost{}, now)
}

func (s *Session) init(opts *Options, caller Caller, host host, now time.Time) (err error) {
	s.opts, s.caller, s.host = opts, caller, host
	s.viewports, s.share = s.firstViewport[:0], budget.Unlimited{}
	if share, ok := caller.(budget.Share); ok {
		s.share = share
	}
	s.rate = *rate.NewLimiter(rate.Limit(opts.Limits.EventRate), opts.Limits.EventBurst)
	s.memory = memoryAccount{session: s}
	s.screen, err = s.newScreen(nil, now)
	return err
}

func (s *Session) newScreen(setup *pb.Setup, now time.Time) (*engine.Screen, error) {
	config, err := wire.ScreenConfig(setup)
	if err != nil {
		return nil, err
	}
	config.MaxNesting = s.opts.Limits.Nesting
	config.MaxSlots, err = wire.Slots(setup, s.opts.Limits.Slots)
	if err != nil {
		return nil, err
	}
	screen, err := engine.NewScreen(config)
	if err == nil {
		screen.Advance(now)
	}
	return screen, err
}

// Handle applies an event, or queues its refusal for the next frame. An error
// ends the session: it carries a gRPC status with the Refusal in its details.
// The session may keep parts of the request, and does not change it.
func (s *Session) Handle(req *pb.SessionRequest, now time.Time) error {
	s.updateSources(now)
	return s.handle(kindOf(req), req, nil, now)
}

// handle is Handle for an event that has others waiting behind it, which may
// supersede it. They must be handled next.
func (s *Session) handle(kind EventKind, req *pb.SessionRequest, later []*pb.SessionRequest, now time.Time) error {
	if s.ended {
		return wire.Refuse(pb.Reason_REASON_WRONG_STATE, "", "the session has ended")
	}
	s.screen.Advance(now)
	if !kind.routine() {
		s.updateSources(now)
	}
	if err := s.admit(kind, req, later, now); err != nil {
		s.applySkipped(req.GetViewport(), now)
		refusal := refusalOf(req, err)
		if s.setup.GetStrict() || s.journal.abortsResume(kind, refusal) {
			s.count(kind, refusal)
			s.ended = true
			return refusal
		}
		s.refuse(kind, refusal)
	}
	if kind != kindScrollBy && kind != kindReport {
		_ = s.memory.chargeScreen() // A debt refuses later events.
	}
	s.out.seq = req.GetSeq()
	s.out.events++
	return nil
}

// admit applies an event if it is in order, within the rate and not superseded.
func (s *Session) admit(kind EventKind, req *pb.SessionRequest, later []*pb.SessionRequest, now time.Time) error {
	replayed := s.journal.replayed()
	fresh, err := s.journal.order(kind, req.GetSeq())
	if !fresh {
		return err
	}
	if !replayed && !s.rate.AllowN(now, 1) {
		return wire.Refuse(pb.Reason_REASON_RATE_LIMITED, "",
			"events are coming faster than %d a second (--max-event-rate, --max-event-burst)", s.opts.Limits.EventRate)
	}
	if len(later) > 0 && s.superseded(req, later) {
		s.skip(req)
		return nil
	}
	if err := s.apply(kind, req, now); err != nil {
		return err
	}
	s.forgetSkipped(req.GetViewport())
	return nil
}

func refusalOf(req *pb.SessionRequest, err error) *wire.Error {
	refusal := wire.AsError(err)
	refusal.Seq = req.GetSeq()
	return refusal
}

// refuse queues a refusal for the next frame.
func (s *Session) refuse(kind EventKind, refusal *wire.Error) {
	s.count(kind, refusal)
	s.out.refuse(refusal.Refusal())
}

// count tells the observer and the journal of a refusal.
func (s *Session) count(kind EventKind, refusal *wire.Error) {
	s.opts.Observer.Refused(refusal.Reason)
	s.journal.refused(kind, refusal)
}

// updateSources gives each viewport the latest version of its list.
func (s *Session) updateSources(now time.Time) {
	if s.outdated.Load() && s.outdated.Swap(false) {
		s.screen.Advance(now)
		for _, v := range s.viewports {
			v.update()
		}
		_ = s.memory.chargeScreen() // A debt refuses later events.
	}
}

// wake is called from any goroutine when a source has a new version.
func (s *Session) wake() {
	if !s.outdated.Load() {
		s.outdated.Store(true)
	}
	s.host.requestBackgroundFrame()
}

// Close releases the session's lists. It cannot be used again.
func (s *Session) Close() {
	s.ended = true
	s.dropViewports(func(*viewport) bool { return true })
	s.memory.releaseScreen()
}
