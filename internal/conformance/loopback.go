package conformance

import (
	"context"
	"log/slog"
	"os"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/recyclerd/recyclerd/server"
)

// Loopback starts a server on free local ports, with its data in a temporary
// folder, and connects to it. Call stop when done.
func Loopback() (conn *grpc.ClientConn, stop func(), err error) {
	dir, err := os.MkdirTemp("", "recyclerd")
	if err != nil {
		return nil, nil, err
	}
	logger := slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelWarn}))
	s, err := server.Start(context.Background(), server.Config{Store: server.Store{DataDir: dir}, Logger: logger})
	if err != nil {
		os.RemoveAll(dir)
		return nil, nil, err
	}
	stopServer := func() {
		ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
		defer cancel()
		if err := s.Shutdown(ctx); err != nil {
			logger.Warn("stopping the server", "error", err)
		}
		os.RemoveAll(dir)
	}
	if conn, err = grpc.NewClient(s.GRPCAddr(), grpc.WithTransportCredentials(insecure.NewCredentials())); err != nil {
		stopServer()
		return nil, nil, err
	}
	return conn, func() { conn.Close(); stopServer() }, nil
}
