package client

import (
	"context"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// A Call is an event on its way to the server. It may be ignored.
type Call struct {
	done  chan struct{}
	seq   uint64
	frame *pb.SessionResponse
	err   error
}

func newCall() *Call { return &Call{done: make(chan struct{})} }

// Done is closed when the call has succeeded or failed.
func (c *Call) Done() <-chan struct{} { return c.done }

// Wait returns nil once the event's frame is in the mirror, or an [*Error] if
// the server refused it. Ending ctx stops the wait, but not the event.
func (c *Call) Wait(ctx context.Context) error {
	_, err := c.Frame(ctx)
	return err
}

// Frame is Wait that also returns the frame. One frame may answer several events.
func (c *Call) Frame(ctx context.Context) (*pb.SessionResponse, error) {
	select {
	case <-c.done:
		return c.frame, c.err
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

func (c *Call) answer(ctx context.Context) (*pb.Answer, error) {
	frame, err := c.Frame(ctx)
	if err != nil {
		return nil, err
	}
	for _, a := range frame.GetAnswers() {
		if a.GetSeq() == c.seq {
			return a, nil
		}
	}
	return nil, badFrame("no answer to event %d", c.seq)
}
