package session

import (
	"math"
	"slices"
	"sync"
	"time"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/internal/protocol/wire"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// quietInterval is the least time between two frames that nobody asked for and
// that change no slot.
const quietInterval = 100 * time.Millisecond

// A frameBuffer is the memory that a frame is built in. Sessions own none, so
// that an idle one is small.
type frameBuffer struct {
	diff    *engine.Frame
	encoder wire.Encoder
}

func newFrameBuffer() *frameBuffer { return &frameBuffer{diff: new(engine.Frame)} }

// diffs serves Session.Frame. Its caller keeps the encoder's memory, but not the diff's.
var diffs = sync.Pool{New: func() any { return new(engine.Frame) }}

// Frame returns the next message for the client, or nil if there is none. Call
// it until it returns nil: after Handle, at the Deadline, and when a shared list
// has changed. Calling it less often merges frames. The message is the caller's,
// but the content in it must not be changed.
func (s *Session) Frame(now time.Time) *pb.SessionResponse {
	s.updateSources(now)
	diff := diffs.Get().(*engine.Frame)
	defer diffs.Put(diff)
	return s.frame(&frameBuffer{diff: diff}, now)
}

// frame is Frame without updateSources, in a buffer that must stay untouched until
// the frame's last part has been sent.
func (s *Session) frame(buf *frameBuffer, now time.Time) *pb.SessionResponse {
	if s.out.parts != nil {
		return s.out.nextPart()
	}
	if s.journal.replaying() {
		return nil
	}
	s.screen.Advance(now)
	s.innerLists.sync(now)
	for _, v := range s.viewports {
		v.source.placed(v.engine)
	}
	if s.memory.retained > 0 && !s.ended {
		_ = s.memory.chargeScreen() // Time and earlier frames may have freed some.
	}
	if !s.due(now) {
		return nil
	}
	if s.out.snapshot {
		s.out.parts = s.snapshot(buf, now)
		return s.out.nextPart()
	}
	s.screen.Frame(buf.diff)
	frame := s.complete(buf.encoder.Encode(buf.diff), now)
	if !wire.MayNeedSplit(frame) && wire.SurelyWithin(frame, s.setup.GetMaxMessageBytes()) {
		return frame
	}
	s.out.parts = s.split(frame)
	return s.out.nextPart()
}

// split returns the messages of a frame.
func (s *Session) split(frame *pb.SessionResponse) []*pb.SessionResponse {
	if limit := s.setup.GetMaxMessageBytes(); limit != 0 {
		return wire.SplitWithin(frame, int(min(limit, math.MaxInt32)))
	}
	return wire.Split(frame)
}

// snapshot returns the messages of a snapshot. A difference that is waiting goes
// first, so that a client can check what it has against the snapshot.
func (s *Session) snapshot(buf *frameBuffer, now time.Time) (parts []*pb.SessionResponse) {
	s.out.snapshot = false
	if s.screen.Changed() || s.out.extra.GetResumed() {
		s.screen.Frame(buf.diff)
		s.out.events-- // the snapshot's own
		diff := s.complete(new(wire.Encoder).Encode(buf.diff), now)
		s.out.pending().GoAway, s.out.events = diff.GoAway, 1
		diff.Seq, diff.GoAway = s.out.seqBefore, nil
		parts = s.split(diff)
	}
	s.screen.Snapshot(buf.diff)
	frame := buf.encoder.Encode(buf.diff)
	frame.Snapshot = true
	return append(parts, s.split(s.complete(frame, now))...)
}

// due decides whether to send a frame now.
func (s *Session) due(now time.Time) bool {
	if !s.out.empty() || s.screen.Urgent() || slices.ContainsFunc(s.viewports, (*viewport).hasStatusToSend) {
		return true
	}
	if !s.screen.Changed() || now.Before(s.out.quietUntil) {
		return false
	}
	s.out.quietUntil = now.Add(quietInterval)
	return true
}

func (v *viewport) hasStatusToSend() bool {
	return v.mustSendGone() || v.unsentStatus() != nil || v.drag.mustSendEnd()
}

// mustSendGone reports whether the next frame must say that the list is gone. A
// frozen viewport goes on showing what it has, so it says so at the thaw.
func (v *viewport) mustSendGone() bool { return v.goneUnsent && !v.frozen }

// complete adds the outbox and the session's own fields to the screen's difference.
func (s *Session) complete(frame *pb.SessionResponse, now time.Time) *pb.SessionResponse {
	s.opts.Observer.Frame(s.out.events)
	s.innerLists.announce(frame)
	s.out.emptyInto(frame)
	if s.share.Busy() {
		s.busy.announce(frame, now)
	}
	for _, v := range s.viewports {
		if v.mustSendGone() || v.gone && frame.Snapshot {
			v.sendGone(frame)
		}
		v.sendStatus(frame)
		v.sendDrag(frame)
	}
	s.sendLines(frame)
	s.sendMatches(frame)
	stats := s.screen.TakeStats()
	if stats != (engine.Stats{}) {
		s.opts.Observer.Recycled(stats)
	}
	if s.setup.GetInspect() {
		if s.out.inspector == nil {
			s.out.inspector = new(wire.Inspector)
		}
		frame.Inspection = s.out.inspector.Inspect(s.screen, stats)
	}
	return frame
}

func (v *viewport) sendGone(frame *pb.SessionResponse) {
	v.goneUnsent = false
	for _, state := range frame.Viewports {
		if state.Viewport == v.id && !state.Closed {
			state.ListGone = true
			return
		}
	}
	frame.Viewports = append(frame.Viewports, &pb.ViewportFrame{Viewport: v.id, ListGone: true})
}

// Deadline is when Frame may next have a message that no event asked for, or zero.
func (s *Session) Deadline() time.Time {
	if s.journal.replaying() {
		return time.Time{}
	}
	deadline := s.innerLists.deadline()
	if at, ok := s.screen.Deadline(); ok {
		deadline = earlier(deadline, at)
	}
	if s.screen.Changed() {
		deadline = earlier(deadline, s.out.quietUntil)
	}
	return deadline
}

// earlier takes the zero time for never.
func earlier(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}
