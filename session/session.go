// Package session holds one client's state: events in, frames out.
package session

import (
	"errors"
	"time"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// A Session is one client's viewports. It starts no goroutine and reads no
// clock, and is not safe for concurrent use.
type Session struct {
	opts *Options
}

// New returns a session for a program to drive by itself, as a simulation does.
// It cannot be resumable: that takes a [Hub].
func New(opts Options, now time.Time) (*Session, error) {
	o, err := opts.complete()
	return &Session{opts: o}, err
}

// Handle applies an event, or queues its refusal for the next frame. An error
// ends the session.
func (s *Session) Handle(req *pb.SessionRequest, now time.Time) error {
	return errors.ErrUnsupported
}

// Frame returns the next message for the client, or nil if there is none. Call
// it until it returns nil: after Handle, at the Deadline, and when a shared list
// has changed. Calling it less often merges frames.
func (s *Session) Frame(now time.Time) *pb.SessionResponse { return nil }

// Deadline is when Frame may next have something to say unasked, or zero.
func (s *Session) Deadline() time.Time { return time.Time{} }

// Close releases the session's lists.
func (s *Session) Close() {}
