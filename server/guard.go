package server

import (
	"context"
	"errors"
	"runtime/debug"
	"slices"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/recyclerd/recyclerd/internal/node/access"
	"github.com/recyclerd/recyclerd/internal/node/quota"
	"github.com/recyclerd/recyclerd/internal/protocol/wire"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// A guard registers services whose calls are admitted, counted, survive a panic,
// and find their grant with access.From. Their streams end when the grant
// expires or the node drains.
//
// It wraps handlers because an interceptor runs only after an unauthenticated client's message
// has been decoded.
type guard struct {
	*grpc.Server
	node *Server
	// credentialsOf is nil for a service that is open to all.
	credentialsOf func(context.Context) clientCredentials
}

func (g guard) RegisterService(service *grpc.ServiceDesc, impl any) {
	wrapped := *service
	wrapped.Methods, wrapped.Streams = slices.Clone(service.Methods), slices.Clone(service.Streams)
	for i, m := range service.Methods {
		wrapped.Methods[i].Handler = g.unary(m.Handler)
	}
	for i, s := range service.Streams {
		wrapped.Streams[i].Handler = g.stream(s.Handler)
	}
	g.Server.RegisterService(&wrapped, impl)
}

func (g guard) unary(handler grpc.MethodHandler) grpc.MethodHandler {
	return func(impl any, ctx context.Context, recvMsg func(any) error, _ grpc.UnaryServerInterceptor) (reply any, err error) {
		err = g.call(ctx, func(in *inbound, out *outbound) error {
			answer, err := handler(impl, in.ctx, func(m any) error { return receive(in, recvMsg, m) }, nil)
			if err == nil {
				reply, _, err = out.load(answer.(proto.Message))
			}
			return err
		})
		return reply, err
	}
}

func (g guard) stream(handler grpc.StreamHandler) grpc.StreamHandler {
	return func(impl any, stream grpc.ServerStream) error {
		return g.call(stream.Context(), func(in *inbound, out *outbound) error {
			ctx, cancel := context.WithCancelCause(in.ctx)
			defer cancel(nil)
			end := func(cause error) {
				cancel(cause)
				interrupt(ctx, cause)
			}
			defer context.AfterFunc(g.node.serving, func() { end(errDraining) })()
			if expires := access.From(ctx).Expires; !expires.IsZero() {
				defer time.AfterFunc(time.Until(expires), func() { end(access.ErrExpired) }).Stop()
			}
			err := handler(impl, &guardedStream{ServerStream: stream, ctx: ctx, in: in, out: out})
			if cause, ok := errors.AsType[*wire.Error](context.Cause(ctx)); ok && err != nil {
				return cause
			}
			return err
		})
	}
}

func (g guard) call(ctx context.Context, handle func(*inbound, *outbound) error) (err error) {
	method, _ := grpc.Method(ctx)
	defer func(start time.Time) {
		if fault := recover(); fault != nil {
			g.node.log.Error("a call panicked", "method", method, "panic", fault, "stack", string(debug.Stack()))
			err = wire.Refuse(pb.Reason_REASON_INTERNAL, "", "the server has a fault; see its log")
		}
		err = g.count(ctx, err)
		g.node.metrics.Called(method, time.Since(start), err)
	}(time.Now())

	caller, err := g.admit(ctx)
	if err != nil {
		return err
	}
	in, out := &inbound{ctx: access.NewContext(ctx, caller.grant), gate: g.node.gate}, new(newOutbound())
	defer in.leaveHeavyWork()
	defer out.whenSent(func() { caller.account.Release(quota.Calls) })
	return handle(in, out)
}

// admit counts the calls that are open to all apart, so that unauthenticated
// clients cannot use up the limit of the others.
func (g guard) admit(ctx context.Context) (*caller, error) {
	if g.credentialsOf != nil {
		return g.node.admit(g.credentialsOf(ctx), quota.Calls)
	}
	account, err := g.node.healthLedger.Admit("", quota.Calls)
	return &caller{grant: &access.Grant{}, account: account}, err
}

// count tells a refusal from a client that hung up, and counts it.
func (g guard) count(ctx context.Context, err error) error {
	if err == nil {
		return nil
	}
	if _, ok := errors.AsType[*wire.Error](err); ok {
		return g.node.refused(err)
	}
	if ctx.Err() != nil {
		return status.FromContextError(ctx.Err()).Err()
	}
	if len(status.Convert(err).Details()) > 0 {
		return g.node.refused(err)
	}
	return err
}

func receive(in *inbound, recvMsg func(any) error, m any) error {
	_, _, err := in.receive(recvMsg, m.(proto.Message))
	return err
}

type guardedStream struct {
	grpc.ServerStream
	ctx context.Context
	in  *inbound
	out *outbound
}

func (s *guardedStream) Context() context.Context { return s.ctx }
func (s *guardedStream) RecvMsg(m any) error      { return receive(s.in, s.ServerStream.RecvMsg, m) }

func (s *guardedStream) SendMsg(m any) error {
	s.in.leaveHeavyWork()
	_, err := s.out.send(s.ServerStream, m.(proto.Message))
	return err
}
