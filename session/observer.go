package session

import (
	"time"

	"github.com/recyclerd/recyclerd/engine"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// An Observer is told what sessions do, for metrics. It must be safe for
// concurrent use and must not block. Streams and bytes are for the transport to
// count.
type Observer interface {
	// Event reports an event handled by a Hub, whether applied or refused, and
	// the time that took, less building and sending its frame.
	Event(kind EventKind, took time.Duration)
	// Frame reports a frame and how many events it answers: 0 if it was not
	// asked for, and above 1 if frames were merged for a slow reader.
	Frame(events int)
	// Recycled reports the recycler's work since the last call, if there was any.
	Recycled(delta engine.Stats)
	// Refused reports a refusal, in a frame or as the end of a stream. A panic
	// is REASON_INTERNAL.
	Refused(reason pb.Reason)
	// Viewports reports a change in the number of open viewports.
	Viewports(delta int)
	// Resumed reports an attempt to resume, and why it failed:
	// REASON_UNSPECIFIED if it did not.
	Resumed(failure pb.Reason)
	// Checkpointed reports an attempt to store a checkpoint.
	Checkpointed(bytes int, took time.Duration, err error)
	// Detached reports a change in the number of broken sessions that are kept.
	Detached(delta int)
}

type noObserver struct{}

func (noObserver) Event(EventKind, time.Duration)         {}
func (noObserver) Frame(int)                              {}
func (noObserver) Recycled(engine.Stats)                  {}
func (noObserver) Refused(pb.Reason)                      {}
func (noObserver) Viewports(int)                          {}
func (noObserver) Resumed(pb.Reason)                      {}
func (noObserver) Checkpointed(int, time.Duration, error) {}
func (noObserver) Detached(int)                           {}
