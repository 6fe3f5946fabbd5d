package chaos

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/grpc"

	"github.com/recyclerd/recyclerd/client"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

const (
	// patience bounds anything that waits for the cluster to recover.
	patience = 3 * time.Minute
	// pace spaces each worker's steps.
	pace = 30 * time.Millisecond
	// seedItems is the run that every list starts with.
	seedItems = 500
)

func seedRun() *pb.Item { return &pb.Item{Id: 1, Count: seedItems, Size: 50, Content: []byte("seed")} }

// A worker takes steps until it is told to stop, and always finishes the one it
// has begun.
type worker struct {
	name  string
	steps atomic.Int64
	step  func(ctx context.Context) error
}

func (w *worker) run(t *testing.T, stop <-chan struct{}) {
	for {
		select {
		case <-stop:
			return
		case <-time.After(pace):
		}
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		err := w.step(ctx)
		cancel()
		if err != nil {
			t.Errorf("%s, step %d: %v", w.name, w.steps.Load(), err)
			return
		}
		w.steps.Add(1)
	}
}

func sharedList(conn *grpc.ClientConn, name string) client.SharedList {
	return client.NewLists(conn, client.ListsOptions{RetryFor: patience}).Named(name)
}

// A ledger is a list that several producers write, and what they were told.
type ledger struct {
	name      string
	producers []*producer
}

// A producer adds items that have no id, so a write that took effect twice would
// not be refused: it would show.
type producer struct {
	worker
	list   client.SharedList
	random *rand.Rand
	// acknowledged has each write's version, and the items that it added.
	acknowledged map[uint64]write
}

type write struct {
	front bool
	item  *pb.Item
}

func (l *ledger) addProducer(conn *grpc.ClientConn, random *rand.Rand) *worker {
	p := &producer{list: sharedList(conn, l.name), random: random, acknowledged: map[uint64]write{}}
	p.name, p.step = fmt.Sprintf("producer %d of %s", len(l.producers)+1, l.name), p.write
	l.producers = append(l.producers, p)
	return &p.worker
}

func (p *producer) write(ctx context.Context) error {
	w := write{front: p.random.IntN(2) == 0, item: &pb.Item{Size: 20 + p.random.Int32N(60), Content: fmt.Append(nil, p.name, ": ", p.steps.Load())}}
	var at *pb.Ref
	if w.front {
		at = client.Position(0)
	}
	edits := []*pb.Edit{client.Insert(at, w.item)}
	if p.steps.Load()%40 == 5 {
		// This takes the batch past NATS's limit on a message, and leaves no trace.
		ballast := &pb.Item{Content: bytes.Repeat([]byte{'b'}, 220<<10)}
		edits = append(edits, client.Insert(client.Position(0), ballast, ballast, ballast, ballast, ballast), client.Remove(client.Position(0), 5))
	}
	info, err := p.list.Apply(ctx, edits...)
	if _, twice := p.acknowledged[info.GetVersion()]; err == nil && twice {
		err = fmt.Errorf("version %d was acknowledged for two writes", info.GetVersion())
	}
	p.acknowledged[info.GetVersion()] = w
	return err
}

// expected replays the acknowledgements in the order of their versions, which must
// be every version there is.
func (l *ledger) expected(t *testing.T) (items []*pb.Item, version uint64) {
	t.Helper()
	writes := map[uint64]write{}
	for _, p := range l.producers {
		for version, w := range p.acknowledged {
			if _, twice := writes[version]; twice {
				t.Fatalf("version %d of %s was acknowledged to two producers", version, l.name)
			}
			writes[version] = w
		}
	}
	var front, back []*pb.Item
	for version = 1; version <= uint64(len(writes)); version++ {
		switch w, ok := writes[version+1]; {
		case !ok:
			t.Fatalf("version %d of %s was acknowledged to nobody", version+1, l.name)
		case w.front:
			front = append(front, w.item)
		default:
			back = append(back, w.item)
		}
	}
	slices.Reverse(front)
	return slices.Concat(front, slices.Repeat([]*pb.Item{seedRun()}, seedItems), back), version
}

// check compares the list, as one node has it, with the acknowledgements.
func (l *ledger) check(t *testing.T, node *member) {
	t.Helper()
	want, version := l.expected(t)
	list := sharedList(dial(t, node), l.name)
	position := 0
	for {
		resp, err := list.Read(t.Context(), client.Position(int64(position)), 1<<30)
		if err != nil || resp.GetList().GetVersion() != version || int(resp.GetList().GetItemCount()) != len(want) {
			t.Fatalf("%s has %v (%v), want %d items at version %d", node.name, resp.GetList(), err, len(want), version)
		}
		if position == len(want) {
			return
		}
		for _, got := range resp.GetItems() {
			if w := want[position]; got.GetSize() != w.GetSize() || !bytes.Equal(got.GetContent(), w.GetContent()) {
				t.Fatalf("%s has %v at position %d of %s, want %v", node.name, got, position, l.name, w)
			}
			position += max(1, int(got.GetCount()))
		}
	}
}
