package client

import (
	"context"
	"errors"
	"io"
	"testing"
	"testing/synctest"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// A deadEnd is a connection whose first stream answers the Setup and then ends
// with an error, as does every later one, at once.
type deadEnd struct {
	grpc.ClientConnInterface
	grpc.ClientStream
	err      error
	attempts []time.Time
	answered bool
}

func (d *deadEnd) NewStream(context.Context, *grpc.StreamDesc, string, ...grpc.CallOption) (grpc.ClientStream, error) {
	d.attempts = append(d.attempts, time.Now())
	return d, nil
}

func (*deadEnd) SendMsg(any) error { return nil }

func (d *deadEnd) RecvMsg(m any) error {
	if d.answered {
		time.Sleep(time.Millisecond)
		return d.err
	}
	d.answered, m.(*pb.SessionResponse).Seq = true, 1
	return nil
}

// attemptsUntilClosed returns when a session tried streams in ten minutes.
func attemptsUntilClosed(t *testing.T, err error) []time.Time {
	conn := &deadEnd{err: err}
	synctest.Test(t, func(t *testing.T) {
		s, err := Connect(t.Context(), conn, Options{})
		if err != nil {
			t.Fatal(err)
		}
		time.Sleep(10 * time.Minute)
		s.Close()
	})
	return conn.attempts
}

func TestReconnectsBackOffWithJitter(t *testing.T) {
	attempts := attemptsUntilClosed(t, io.EOF)
	waits, ceiling := map[time.Duration]bool{}, firstBackoff
	for i := 1; i < len(attempts); i++ {
		wait := attempts[i].Sub(attempts[i-1]) - time.Millisecond
		if wait >= ceiling {
			t.Fatalf("wait %d was %v; the ceiling is %v", i, wait, ceiling)
		}
		waits[wait], ceiling = true, min(2*ceiling, maxBackoff)
	}
	// The mean wait is five seconds, so about 125 are expected, all different.
	if len(attempts) > 200 || len(waits) < 60 {
		t.Errorf("%d attempts with %d different waits", len(attempts), len(waits))
	}
}

func TestWhichEndingsAreRetried(t *testing.T) {
	const once, twice, always = 1, 2, 3
	refusal := func(reason pb.Reason) error {
		s, err := status.New(codes.Unknown, reason.String()).WithDetails(&pb.Refusal{Reason: reason})
		if err != nil {
			t.Fatal(err)
		}
		return s.Err()
	}
	for err, want := range map[error]int{
		status.Error(codes.Unavailable, "lost"):             always,
		status.Error(codes.Internal, "reset by a proxy"):    always,
		refusal(pb.Reason_REASON_DRAINING):                  always,
		refusal(pb.Reason_REASON_STORE_UNAVAILABLE):         always,
		refusal(pb.Reason_REASON_RATE_LIMITED):              always,
		refusal(pb.Reason_REASON_IDLE):                      always,
		refusal(pb.Reason_REASON_UNAUTHENTICATED):           twice,
		refusal(pb.Reason_REASON_FENCED):                    once,
		refusal(pb.Reason_REASON_INTERNAL):                  once,
		status.Error(codes.ResourceExhausted, "too large"):  once,
		status.Error(codes.Canceled, "the conn was closed"): once,
		errors.New("unknown"):                               once,
	} {
		if got := min(len(attemptsUntilClosed(t, err)), always); got != want {
			t.Errorf("%v: got %d, want %d", err, got, want)
		}
	}
}
