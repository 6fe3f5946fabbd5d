package session

import (
	"slices"
	"sync"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// maxInbox is how many events may wait. The reader applies them past that.
const maxInbox = 64

// An inbox holds the events that a stream's reader has left for a worker, so that
// the reader can go on to those that may supersede them. Whoever next takes the
// driver's lock for an event or a frame applies them first.
type inbox struct {
	mu sync.Mutex
	// first is nil if there are none. rest is a pointer to keep an inbox small.
	first *pb.SessionRequest
	rest  *[]*pb.SessionRequest
}

// put adds an event, unless the inbox is full.
func (in *inbox) put(req *pb.SessionRequest) bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	switch {
	case in.first == nil:
		in.first = req
	case in.rest == nil:
		in.rest = &[]*pb.SessionRequest{req}
	case len(*in.rest) == maxInbox-1:
		return false
	default:
		*in.rest = append(*in.rest, req)
	}
	return true
}

// takeAll empties the inbox, and appends its events to into.
func (in *inbox) takeAll(into []*pb.SessionRequest) []*pb.SessionRequest {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.first != nil {
		into = append(into, in.first)
	}
	if in.rest != nil {
		into = append(into, *in.rest...)
	}
	in.first, in.rest = nil, nil
	return into
}

// holdsOnlyResizes reports whether there are events, and all are resizes.
func (in *inbox) holdsOnlyResizes() bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	other := func(req *pb.SessionRequest) bool { return !isResize(req) }
	return isResize(in.first) && (in.rest == nil || !slices.ContainsFunc(*in.rest, other))
}

func isResize(req *pb.SessionRequest) bool { return req.GetResize() != nil }
