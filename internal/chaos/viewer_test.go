package chaos

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"google.golang.org/grpc"

	"github.com/recyclerd/recyclerd/client"
	"github.com/recyclerd/recyclerd/internal/testenv"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// A viewer is a resumable session that scrolls a shared list and edits a private one.
type viewer struct {
	worker
	ledger          *ledger
	random          *rand.Rand
	session         *client.Session
	shared, private *client.Viewport
	// notes is what the private list should hold.
	notes []*pb.Item
}

func newViewer(t *testing.T, name string, conn *grpc.ClientConn, l *ledger, random *rand.Rand) *viewer {
	t.Helper()
	session, err := client.Connect(t.Context(), conn, client.Options{Resumable: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = session.Close() })
	open := func(source *pb.Source) *client.Viewport {
		v, err := session.Open(t.Context(), &pb.Open{Size: &pb.Size{Width: 400, Height: 600}, Source: source})
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
	v := &viewer{ledger: l, random: random, session: session, shared: open(client.Shared(l.name)), private: open(client.Private())}
	v.name, v.step = name, v.act
	return v
}

func (v *viewer) act(ctx context.Context) error {
	switch v.random.IntN(12) {
	case 0:
		v.shared.ScrollTo(&pb.Target{Item: client.Position(v.random.Int64N(5))})
	case 1:
		// No id, so that a replay which took effect twice would show.
		note := &pb.Item{Size: 30, Content: fmt.Append(nil, "note ", len(v.notes))}
		v.notes = append(v.notes, note)
		return v.private.Notify(client.Insert(nil, note)).Wait(ctx)
	case 2:
		// A step is not done until a server has answered, as a scroll's would be.
		if err := v.session.Sync().Wait(ctx); !errors.Is(err, client.ErrInterrupted) {
			return err
		}
	default:
		v.shared.Scroll(v.random.Int64N(900) - 350)
	}
	return v.session.Err()
}

// check is for when the producers have stopped.
func (v *viewer) check(t *testing.T) {
	t.Helper()
	items, version := v.ledger.expected(t)
	testenv.Eventually(t, func() error {
		if err := v.session.Sync().Wait(t.Context()); err != nil {
			return err
		}
		if err := v.session.Verify(t.Context()); errors.Is(err, client.ErrBadFrame) {
			t.Fatalf("%s: %v", v.name, err)
		} else if err != nil {
			return err
		}
		if view := v.shared.View(); view.ItemCount != int64(len(items)) || view.Blank > 0 {
			return fmt.Errorf("%s has %d items and %d blank pixels, want the %d of version %d", v.name, view.ItemCount, view.Blank, len(items), version)
		}
		return nil
	})
	v.checkSlots(t, v.shared, items)
	for position := 0; position < len(v.notes); position += 20 {
		if err := v.private.ScrollTo(&pb.Target{Item: client.Position(int64(position))}).Wait(t.Context()); err != nil {
			t.Fatalf("%s lost notes: %v", v.name, err)
		}
		v.checkSlots(t, v.private, v.notes)
	}
	if stats := v.session.Stats(); stats.Reopens > 0 {
		t.Errorf("%s had to start afresh %d times", v.name, stats.Reopens)
	}
}

func (v *viewer) checkSlots(t *testing.T, viewport *client.Viewport, want []*pb.Item) {
	t.Helper()
	view := viewport.View()
	if view.ItemCount != int64(len(want)) || len(view.Slots) < min(len(want), 8) {
		t.Fatalf("%s shows %d slots of %d items, want %d items", v.name, len(view.Slots), view.ItemCount, len(want))
	}
	for _, slot := range view.Slots {
		if !slot.Leaving && !bytes.Equal(slot.Content, want[slot.Position].GetContent()) {
			t.Fatalf("%s shows %q at position %d, want %q", v.name, slot.Content, slot.Position, want[slot.Position].GetContent())
		}
	}
}
