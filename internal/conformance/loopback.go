package conformance

import (
	"net"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
	"github.com/recyclerd/recyclerd/session"
)

// Loopback serves LayoutService over gRPC on a free local port, with no store,
// and connects to it. Call stop when done.
func Loopback() (conn *grpc.ClientConn, stop func(), err error) {
	hub, err := session.NewHub(session.Options{})
	if err != nil {
		return nil, nil, err
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, nil, err
	}
	conn, err = grpc.NewClient(listener.Addr().String(), grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		listener.Close()
		return nil, nil, err
	}
	server := grpc.NewServer()
	pb.RegisterLayoutServiceServer(server, layoutService{hub: hub})
	go server.Serve(listener) //nolint:errcheck // if it fails, so does every call
	return conn, func() { conn.Close(); server.Stop() }, nil
}

type layoutService struct {
	pb.UnimplementedLayoutServiceServer
	hub *session.Hub
}

func (s layoutService) Session(stream pb.LayoutService_SessionServer) error {
	return s.hub.Serve(stream.Context(), stream, nil)
}
