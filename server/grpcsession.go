package server

import (
	"context"
	"slices"

	"google.golang.org/grpc"
	"google.golang.org/grpc/status"

	"github.com/recyclerd/recyclerd/internal/node/metrics"
	"github.com/recyclerd/recyclerd/internal/node/quota"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// registerLayoutService leaves out the generated stream type, which would only
// add a step to each message.
func (s *Server) registerLayoutService() {
	service := pb.LayoutService_ServiceDesc
	service.Streams = slices.Clone(service.Streams)
	service.Streams[0].Handler = func(_ any, stream grpc.ServerStream) error { return s.serveSession(stream) }
	s.grpc.RegisterService(&service, nil)
}

func (s *Server) serveSession(stream grpc.ServerStream) error {
	ctx := stream.Context()
	caller, err := s.admit(grpcCredentials(ctx), quota.Sessions)
	if err != nil {
		return s.refused(err)
	}
	g := &grpcSession{stream: stream, requestCounter: requestCounter{s, caller.account}, out: newOutbound()}
	g.in.ctx, g.in.gate = ctx, s.gate
	s.metrics.Started(metrics.GRPC)
	defer g.end()
	g.caller = sessionCaller{caller, &g.in, s.monitor}
	return s.hub.Serve(ctx, g, &g.caller)
}

// grpcSession is a session.Stream and a session.Interrupter.
type grpcSession struct {
	scrollReuser
	stream grpc.ServerStream
	requestCounter
	out    outbound
	caller sessionCaller
	in     inbound
}

func (g *grpcSession) Recv() (*pb.SessionRequest, error) {
	message, size, err := g.in.receive(g.stream.RecvMsg, nil)
	req, _ := message.(*pb.SessionRequest)
	return g.take(req, size, err)
}

func (g *grpcSession) Send(frame *pb.SessionResponse) error {
	size, err := g.out.send(g.stream, frame)
	if err == nil {
		g.server.metrics.Sent(size)
	}
	return err
}

func (g *grpcSession) Interrupt(err error) { interrupt(g.in.ctx, err) }

func (g *grpcSession) end() {
	g.in.leaveHeavyWork()
	g.server.metrics.Ended(metrics.GRPC)
	account := g.account
	g.out.whenSent(func() { account.Release(quota.Sessions) })
}

// A statusWriter ends a stream from outside its handler: the status follows what
// was sent, and a blocked Recv or Send returns. grpc-go's streams have this
// method but do not promise it; TestShutdownEndsQuietStreams fails without it.
type statusWriter interface {
	WriteStatus(*status.Status) error
}

func interrupt(ctx context.Context, err error) {
	if stream, ok := grpc.ServerTransportStreamFromContext(ctx).(statusWriter); ok {
		_ = stream.WriteStatus(status.Convert(err)) // It fails only if the stream is gone.
	}
}
