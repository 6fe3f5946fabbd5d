package client_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/recyclerd/recyclerd/client"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

func TestARefusalIsTypedAndChangesNothing(t *testing.T) {
	u := newUser(t)
	v := u.show(nil, rows(1, 3))
	err := v.Notify(client.Remove(client.ID(1), 1), client.Remove(client.Position(1), 5)).Wait(u.ctx)
	if refusal, ok := errors.AsType[*client.Error](err); !ok ||
		refusal.Reason != pb.Reason_REASON_OUT_OF_RANGE || refusal.Field != "notify.edits[1].remove.count" {
		t.Errorf("got %#v", err)
	}
	u.equal(client.ReasonOf(v.Notify(client.Insert(nil, &pb.Item{Content: make([]byte, 5<<20)})).Wait(u.ctx)), "REASON_LIMIT_EXCEEDED")
	u.equal(client.ReasonOf(v.Replace(&pb.Replace{Source: client.Shared("\xff")}).Wait(u.ctx)), "REASON_INVALID_ARGUMENT")
	u.equal(client.ReasonOf(v.Resize(&pb.Size{Width: -1}).Wait(u.ctx)), "REASON_INVALID_ARGUMENT")
	u.equal(client.ReasonOf(v.ScrollTo(nil).Wait(u.ctx)), "REASON_INVALID_ARGUMENT")
	_, err = u.Open(u.ctx, &pb.Open{Source: client.Shared("missing")})
	u.equal(client.ReasonOf(err), "REASON_UNKNOWN_LIST")
	u.sees(v, "1@0 2@50 3@100")
	u.mended(0, 0)
}

func TestAScrollbarReachesEveryRow(t *testing.T) {
	u := newUser(t)
	v := u.show(nil, rows(1, 100_000_000))
	v.SetOffset(v.View().MinOffset + 2_500_000_010)
	u.sees(v, "50000001@-10 50000002@40 50000003@90 50000004@140 50000005@190")
	v.SetOffset(math.MaxInt64)
	u.sees(v, "99999997@0 99999998@50 99999999@100 100000000@150")
	u.equal(v.Scroll(math.MinInt64), "-4999999800")
	u.sees(v, "1@0 2@50 3@100 4@150")
}

func TestAContextEndsTheWaitButNotTheEvent(t *testing.T) {
	l := newLine(t)
	u := connect(t, l.conn, client.Options{})
	v := u.show(nil, rows(1, 3))
	ended, cancel := context.WithCancel(u.ctx)
	cancel()
	release := l.hold()
	call := v.Notify(client.Remove(client.ID(1), 1))
	_, connectErr := client.Connect(ended, l.conn, client.Options{})
	_, openErr := u.Open(ended, &pb.Open{})
	waitErr := call.Wait(ended)
	release()
	for _, err := range []error{connectErr, openErr, waitErr} {
		u.equal(errors.Is(err, context.Canceled), "true")
	}
	<-call.Done()
	u.sees(v, "2@0 3@50")
	u.eventually(func() any { return l.Metric("recyclerd_viewports") }, "1")
}

func TestAStrictSessionEndsAtARefusal(t *testing.T) {
	u := connect(t, newLine(t).conn, client.Options{Strict: true})
	u.equal(client.ReasonOf(u.show(nil).ScrollTo(to(7)).Wait(u.ctx)), "REASON_UNKNOWN_ID")
	<-u.Done()
	u.equal(client.ReasonOf(u.Close()), "REASON_UNKNOWN_ID")
}

func TestAFrameAboveTheMessageLimitArrivesWhole(t *testing.T) {
	u := newUser(t)
	content := bytes.Repeat([]byte("x"), 250<<10)
	slots := u.show(nil, &pb.Item{Id: 1, Count: 100, Size: 10, Content: content}).View().Slots
	u.equal(len(slots), "20")
	for _, s := range slots {
		u.equal(bytes.Equal(s.Content, content), "true")
	}
}

func TestCloseFreesTheSessionOnTheServer(t *testing.T) {
	l := newLine(t)
	u := connect(t, l.conn, client.Options{Resumable: true})
	v := u.show(nil, rows(1, 3))
	last := v.Notify(client.Insert(nil, rows(4, 1)))
	u.must(u.Close())
	u.must(last.Wait(u.ctx))
	u.equal(u.Err(), client.ErrClosed.Error())
	u.equal(v.ScrollBy(1, 0).Wait(u.ctx), client.ErrClosed.Error())
	u.eventually(func() any { return l.Metric("recyclerd_sessions") }, "0")
	u.must(u.Close())
}

// A stage is a Renderer that fails the test on a call that makes no sense.
type stage struct {
	*testing.T
	actors map[uint32]*actor
}

type actor struct {
	viewType uint32
	shows    string
	placed   *client.Slot
}

func shows(s client.Slot) string { return fmt.Sprintf("%d %q", s.ID, s.Content) }

func (st stage) actor(s client.Slot) *actor {
	a := st.actors[s.Number]
	if a == nil || a.viewType != s.ViewType {
		st.Fatalf("slot %d of type %d was not created", s.Number, s.ViewType)
	}
	return a
}

func (st stage) Create(s client.Slot) {
	if st.actors[s.Number] != nil {
		st.Fatalf("slot %d was created twice", s.Number)
	}
	st.actors[s.Number] = &actor{viewType: s.ViewType}
}

func (st stage) Bind(s client.Slot)    { st.actor(s).shows = shows(s) }
func (st stage) Place(s client.Slot)   { st.actor(s).placed = &s }
func (st stage) Hide(s client.Slot)    { st.actor(s).placed = nil }
func (st stage) Destroy(s client.Slot) { st.actor(s); delete(st.actors, s.Number) }
