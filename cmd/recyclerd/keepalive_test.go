package main

import (
	"context"
	"io"
	"net"
	"testing"
	"testing/synctest"
	"time"

	"golang.org/x/net/http2"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

func TestACallFailsWhenItsServerGoesSilent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		greetThenVanish := func(context.Context, string) (net.Conn, error) {
			near, far := net.Pipe()
			go func() { _ = http2.NewFramer(far, nil).WriteSettings() }()
			go func() { _, _ = io.Copy(io.Discard, far) }()
			return near, nil
		}
		conn, err := (&dialFlags{Addr: "127.0.0.1:1"}).dial(grpc.WithContextDialer(greetThenVanish))
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
		defer cancel()
		if _, err := pb.NewListServiceClient(conn).ListLists(ctx, &pb.ListListsRequest{}); status.Code(err) != codes.Unavailable {
			t.Errorf("got %v, want the connection given up", err)
		}
	})
}
