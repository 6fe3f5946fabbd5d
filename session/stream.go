package session

import pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"

// A Stream carries one session's messages. A gRPC server stream is one as it
// stands. Recv and Send may run at the same time, but neither with itself.
type Stream interface {
	// Recv returns io.EOF after a half-close, and another error once the stream
	// is broken.
	Recv() (*pb.SessionRequest, error)
	// Send may block for as long as the client does not read. It must not keep
	// the frame.
	Send(*pb.SessionResponse) error
}

// A scrollReuser is a [Stream] that wants each ScrollBy back once it has been handled.
type scrollReuser interface {
	ReuseScroll(*pb.SessionRequest)
}

// An Interrupter is a [Stream] that can be ended from another goroutine. Its
// session reads on the goroutine that calls [Hub.Serve] and needs no other.
type Interrupter interface {
	// Interrupt ends the stream with an error, or with OK if it is nil, after
	// the frames already sent. It makes any Recv and Send return, now and later.
	// It is called at most once, and Serve then returns the same error.
	Interrupt(err error)
}
