package server

import (
	"context"
	"sync/atomic"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/recyclerd/recyclerd/internal/budget"
	"github.com/recyclerd/recyclerd/internal/protocol/wire"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// heavyBytes is the size above which a request waits at the gate. Decoded, a
// message of empty items takes about 60 times its size, and CPU to match.
const heavyBytes = 16 << 10

// An inbound decodes one stream's requests. A heavy one keeps its place in the
// gate while it is handled, until leaveHeavyWork.
type inbound struct {
	ctx       context.Context
	gate      budget.Gate
	leaveGate atomic.Pointer[func()]

	// These pass one message through the gRPC codec. A nil into stands for a
	// SessionRequest, and is replaced by it.
	into proto.Message
	size int
	err  error
}

func (in *inbound) decode(data []byte, into proto.Message) error {
	if len(data) > heavyBytes {
		leave, err := in.gate.Enter(in.ctx)
		if err != nil {
			return err
		}
		in.leaveGate.Store(&leave)
	}
	// Unknown fields would be stored unchecked, and a later release might read them.
	if err := (proto.UnmarshalOptions{DiscardUnknown: true}).Unmarshal(data, into); err != nil {
		return wire.Invalid("", "the message is not a %s: %v", proto.MessageName(into).Name(), err)
	}
	return nil
}

// decodeEvent uses generated code only for a scroll. That code keeps unknown
// fields and does not check strings, which matters for what may be stored.
func (in *inbound) decodeEvent(data []byte) (*pb.SessionRequest, error) {
	if len(data) <= maxScrollBytes {
		if req := decodeScroll(data); req != nil {
			return req, nil
		}
	}
	req := &pb.SessionRequest{}
	return req, in.decode(data, req)
}

// heavyWork waits at the gate for work that a session finds to be heavy, unless
// the stream is through it already for a large request.
func (in *inbound) heavyWork() (done func()) {
	if in.leaveGate.Load() == nil {
		if leave, err := in.gate.Enter(in.ctx); err == nil {
			return leave
		}
	}
	return func() {}
}

// leaveHeavyWork gives up the place in the gate, if any. Call it before anything that
// waits for the client. It is safe for concurrent use.
func (in *inbound) leaveHeavyWork() {
	if leave := in.leaveGate.Load(); leave != nil && in.leaveGate.CompareAndSwap(leave, nil) {
		(*leave)()
	}
}

// receive reads a message with a gRPC stream's RecvMsg, and returns it with its
// size. Into is nil on a session's stream.
func (in *inbound) receive(recvMsg func(any) error, into proto.Message) (proto.Message, int, error) {
	in.leaveHeavyWork()
	in.into = into
	err := recvMsg(in)
	into, in.into = in.into, nil
	if err != nil {
		return nil, 0, typedReceiveError(err)
	}
	return into, in.size, in.err
}

// typedReceiveError gives a reason to a message that was too large. gRPC has
// already sent the client a bare RESOURCE_EXHAUSTED; this is for the counts.
func typedReceiveError(err error) error {
	if status.Code(err) == codes.ResourceExhausted {
		return wire.Refuse(pb.Reason_REASON_LIMIT_EXCEEDED, "", "%s (--max-message-bytes)", status.Convert(err).Message())
	}
	return err
}
