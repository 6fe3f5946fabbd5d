package session_test

import (
	"fmt"
	"log"
	"time"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
	"github.com/recyclerd/recyclerd/session"
)

func ExampleSession() {
	now := time.Now()
	s, err := session.New(session.Options{}, now)
	if err != nil {
		log.Fatal(err)
	}
	defer s.Close()

	rows := &pb.Items{Items: []*pb.Item{{Id: 1, Count: 1000, Size: 50}}}
	open := &pb.Open{Size: &pb.Size{Width: 320, Height: 100}, Source: &pb.Source{Kind: &pb.Source_Items{Items: rows}}}
	for _, event := range []*pb.SessionRequest{
		{Seq: 1, Event: &pb.SessionRequest_Open{Open: open}},
		{Seq: 2, Event: &pb.SessionRequest_ScrollBy{ScrollBy: &pb.ScrollBy{Delta: 50}}},
	} {
		if err := s.Handle(event, now); err != nil {
			fmt.Println("the session has ended:", err)
			return
		}
		for frame := s.Frame(now); frame != nil; frame = s.Frame(now) {
			for _, op := range frame.GetOps() {
				fmt.Printf("frame %d: item %d at y=%d\n", frame.GetSeq(), op.GetBind().GetId(), op.GetPlace().GetY())
			}
		}
	}
	// Output:
	// frame 1: item 1 at y=0
	// frame 1: item 2 at y=50
	// frame 2: item 3 at y=100
}
