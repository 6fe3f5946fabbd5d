package client_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/recyclerd/recyclerd/client"
	"github.com/recyclerd/recyclerd/internal/conformance"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// A printer is a Renderer that says what it would do to its views.
type printer struct{}

func (printer) Create(s client.Slot)  { fmt.Println("create a view of type", s.ViewType) }
func (printer) Bind(s client.Slot)    { fmt.Printf("fill it with %q\n", s.Content) }
func (printer) Place(s client.Slot)   { fmt.Printf("show %q at %v\n", s.Content, s.Rect) }
func (printer) Hide(s client.Slot)    { fmt.Printf("hide %q\n", s.Content) }
func (printer) Destroy(s client.Slot) { fmt.Println("destroy a view of type", s.ViewType) }

// A program that keeps views renders whenever Changed fires.
func ExampleSession_Render() {
	session, view, done := openExample(&pb.Item{Size: 60, Content: []byte("one")}, &pb.Item{Size: 60, Content: []byte("two")})
	defer done()

	<-session.Changed()
	session.Render(printer{})
	view.Scroll(15)
	<-session.Changed()
	session.Render(printer{})
	// Output:
	// create a view of type 0
	// fill it with "one"
	// show "one" at {0 0 200 60}
	// create a view of type 0
	// fill it with "two"
	// show "two" at {0 60 200 60}
	// show "one" at {0 -15 200 60}
	// show "two" at {0 45 200 60}
}

// A batch with a bad edit is refused whole, and the error names the field.
func ExampleViewport_Notify() {
	_, view, done := openExample(&pb.Item{Id: 1, Count: 3, Size: 50})
	defer done()

	err := view.Notify(
		client.Insert(nil, &pb.Item{Id: 4, Size: 50}),
		client.Remove(client.Position(2), 9),
	).Wait(context.Background())
	if refusal, ok := errors.AsType[*client.Error](err); ok {
		fmt.Println(refusal.Reason, refusal.Field)
	}
	fmt.Println(view.View().ItemCount, "items")
	// Output:
	// REASON_OUT_OF_RANGE notify.edits[1].remove.count
	// 3 items
}

// The size of wrapped text is known only to the client.
func ExampleViewport_Measure() {
	session, view, done := openExample(
		&pb.Item{Size: 20, Estimated: true, Content: []byte("A message that is long enough to need three lines.")},
		&pb.Item{Size: 20, Estimated: true, Content: []byte("A reply.")},
	)
	defer done()

	for _, slot := range view.View().Slots {
		if slot.Unmeasured {
			lines := 1 + int32(len(slot.Content))*10/slot.Rest.Width
			view.Measure(slot, 20*lines)
		}
	}
	if err := session.Sync().Wait(context.Background()); err != nil {
		fmt.Println(err)
	}
	for _, slot := range view.View().Slots {
		fmt.Println(slot.Rest)
	}
	// Output:
	// {0 0 200 60}
	// {0 60 200 20}
}

// openExample shows items in a viewport of 200 by 100, on a server of its own.
func openExample(items ...*pb.Item) (session *client.Session, view *client.Viewport, done func()) {
	ctx := context.Background()
	conn, stop, err := conformance.Loopback()
	if err == nil {
		session, err = client.Connect(ctx, conn, client.Options{})
	}
	if err == nil {
		view, err = session.Open(ctx, &pb.Open{Size: &pb.Size{Width: 200, Height: 100}, Source: client.Private(items...)})
	}
	if err != nil {
		log.Fatal(err)
	}
	return session, view, func() { session.Close(); stop() }
}
