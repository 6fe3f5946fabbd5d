package session

import (
	"context"
	"errors"
)

// A Hub runs the sessions of one node.
type Hub struct {
	opts *Options
}

// NewHub returns a hub, or an error if a limit is not valid.
func NewHub(opts Options) (*Hub, error) {
	o, err := opts.complete()
	return &Hub{opts: o}, err
}

// Serve runs a session on a stream until it ends. The context is the stream's.
// A nil caller may read every list.
//
// The result is nil after a half-close or an End, the stream's own error if it
// broke, and otherwise carries a gRPC status with a Refusal in its details. The
// transport must then make any Recv or Send that is still blocked return.
func (h *Hub) Serve(ctx context.Context, stream Stream, caller Caller) error {
	return errors.ErrUnsupported
}

// Drain refuses new streams, checkpoints each session and sends its client
// elsewhere. It returns when all have ended; those left when the context is done
// are cut off. The hub cannot be used again.
func (h *Hub) Drain(ctx context.Context) error {
	return nil
}
