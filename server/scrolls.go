package server

import (
	"sync"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// maxScrollBytes is above the size of any scroll that has no unknown fields.
const maxScrollBytes = 128

// spareScrolls holds requests with nothing but an empty ScrollBy. One that was used a
// moment ago is still in the processor's cache, which new memory is not.
var spareScrolls = sync.Pool{New: func() any {
	all := new(struct {
		req   pb.SessionRequest
		event pb.SessionRequest_ScrollBy
		body  pb.ScrollBy
	})
	all.req.Event, all.event.ScrollBy = &all.event, &all.body
	return &all.req
}}

// decodeScroll returns nil for anything but a Report, or a ScrollBy that moves. A spare
// request has an empty ScrollBy before it is decoded into, so a message with no event
// cannot be told from a ScrollBy of no distance. Both are left to the general decoder.
func decodeScroll(data []byte) *pb.SessionRequest {
	req := spareScrolls.Get().(*pb.SessionRequest)
	if err := req.UnmarshalVT(data); err != nil {
		return nil
	}
	if by := req.GetScrollBy(); by.GetDelta() != 0 || by.GetCrossDelta() != 0 || req.GetReport() != nil {
		return req
	}
	return nil
}

// scrollReuser is the part of a session's stream that takes back ScrollBy events.
type scrollReuser struct{}

// ReuseScroll is called by the session once it has finished with the event.
func (scrollReuser) ReuseScroll(req *pb.SessionRequest) {
	event := req.Event
	*req.GetScrollBy() = pb.ScrollBy{}
	*req = pb.SessionRequest{Event: event}
	spareScrolls.Put(req)
}
