package server

import (
	"runtime"
	"testing"

	"google.golang.org/protobuf/proto"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// The short way for scrolls must give what package proto does, or leave it to that.
func FuzzDecodeScroll(f *testing.F) {
	for _, req := range []*pb.SessionRequest{
		{Seq: 7},
		{Seq: 7, Event: &pb.SessionRequest_Ping{Ping: &pb.Ping{}}},
		{Event: &pb.SessionRequest_ScrollBy{ScrollBy: &pb.ScrollBy{}}},
		{Viewport: 2, Event: &pb.SessionRequest_ScrollBy{ScrollBy: &pb.ScrollBy{Delta: -40}}},
		{Seq: 1000, Event: &pb.SessionRequest_Report{Report: &pb.Report{Offset: 90_000, Velocity: -2400, Epoch: 1}}},
	} {
		data, err := proto.Marshal(req)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
		f.Add(data[:len(data)-1])
		f.Add(append(data, data...))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		want := &pb.SessionRequest{}
		if proto.Unmarshal(data, want) != nil {
			return
		}
		got := decodeScroll(data)
		if got != nil && !proto.Equal(got, want) {
			t.Errorf("%x: got %v, want %v", data, got, want)
		}
		if got.GetScrollBy() != nil {
			scrollReuser{}.ReuseScroll(got)
		}
	})
}

func TestAScrollIsDecodedInOneAllocationOrNoneOnceReused(t *testing.T) {
	data, err := proto.Marshal(&pb.SessionRequest{Event: &pb.SessionRequest_ScrollBy{ScrollBy: &pb.ScrollBy{Delta: -40}}})
	if err != nil {
		t.Fatal(err)
	}
	// Two collections empty the pool of what other tests left.
	runtime.GC()
	runtime.GC()
	var got *pb.SessionRequest
	allocations := testing.AllocsPerRun(100, func() { got = decodeScroll(data) })
	if allocations != 1 || got.GetScrollBy().GetDelta() != -40 {
		t.Errorf("got %v in %v allocations", got, allocations)
	}
	if allocations := testing.AllocsPerRun(100, func() { scrollReuser{}.ReuseScroll(decodeScroll(data)) }); allocations != 0 {
		t.Errorf("a reused request took %v allocations", allocations)
	}
}

// The next event may be another client's.
func TestAReusedScrollKeepsNothingOfTheLast(t *testing.T) {
	used, err := proto.Marshal(&pb.SessionRequest{Seq: 9, Viewport: 3, Event: &pb.SessionRequest_ScrollBy{ScrollBy: &pb.ScrollBy{Delta: 1, CrossDelta: 2}}})
	if err != nil {
		t.Fatal(err)
	}
	const unknownField = "\xf8\x7f\x01"
	req := decodeScroll(append(used, unknownField...))
	scrollReuser{}.ReuseScroll(req)
	if want := (&pb.SessionRequest{Event: &pb.SessionRequest_ScrollBy{ScrollBy: &pb.ScrollBy{}}}); !proto.Equal(req, want) {
		t.Errorf("it still holds %v", req)
	}
}
