package server

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"google.golang.org/grpc"
	"google.golang.org/grpc/mem"
	"google.golang.org/protobuf/proto"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

const (
	// frameRoom holds most frames. It must be over 1 KiB, or gRPC would not give
	// the buffer back.
	frameRoom = 2 << 10
	// trackEvery is how many bytes may be sent without a tracked buffer.
	trackEvery = 1 << 10
)

var frameBuffers = sync.Pool{New: func() any { return new(make([]byte, 0, frameRoom)) }}

// encode returns a buffer to pass to recycle.
func encode(message proto.Message) (buffer *[]byte, err error) {
	buffer = frameBuffers.Get().(*[]byte)
	if frame, ok := message.(*pb.SessionResponse); ok {
		*buffer, err = encodeFrame(*buffer, frame, frame.SizeVT())
	} else {
		*buffer, err = proto.MarshalOptions{}.MarshalAppend((*buffer)[:0], message)
	}
	return buffer, err
}

// encodeFrame encodes a frame of a known size, into room if it fits.
func encodeFrame(room []byte, frame *pb.SessionResponse, size int) ([]byte, error) {
	data := slices.Grow(room[:0], size)[:size]
	_, err := frame.MarshalToSizedBufferVT(data)
	return data, err
}

func recycle(buffer *[]byte) {
	if cap(*buffer) == frameRoom {
		frameBuffers.Put(buffer)
	}
}

// An outbound encodes one gRPC stream's messages, and knows when gRPC has let go
// of them.
//
// gRPC keeps what a client has not read even after the handler has returned, for
// as long as the connection lasts. So a session or call keeps its place in the
// limits until then, or a client could pile up unread messages without bound.
type outbound struct {
	// untracked is the bytes sent since the last tracked buffer. Streams are
	// written in order, so one tracked buffer being released means that those before it were too.
	untracked int
	tracker   *tracker
}

func newOutbound() outbound { return outbound{tracker: new(tracker)} }

// load encodes a message for SendMsg, and returns its size.
func (out *outbound) load(message proto.Message) (p *envelope, size int, err error) {
	p = new(envelope)
	if frame, ok := message.(*pb.SessionResponse); ok && len(frame.Ops) <= 1 {
		if size := frame.SizeVT(); out.mayGoUntracked(size) {
			data, err := encodeFrame(p.room[:], frame, size)
			out.loadUntracked(p, data)
			return p, size, err
		}
	}
	buffer, err := encode(message)
	if err != nil {
		return nil, 0, err
	}
	size = len(*buffer)
	if out.mayGoUntracked(size) {
		out.loadUntracked(p, append(p.room[:0], *buffer...))
		recycle(buffer)
		return p, size, nil
	}
	out.untracked = 0
	out.tracker.held.Add(1)
	p.slice[0] = mem.NewBuffer(buffer, out.tracker)
	return p, size, nil
}

func (out *outbound) mayGoUntracked(size int) bool { return out.untracked+size < trackEvery }

func (out *outbound) loadUntracked(p *envelope, data []byte) {
	out.untracked += len(data) + 1 // so that empty messages count too
	p.data, p.slice[0] = data, &p.data
}

func (out *outbound) send(stream grpc.ServerStream, message proto.Message) (size int, err error) {
	p, size, err := out.load(message)
	if err != nil {
		return 0, err
	}
	return size, stream.SendMsg(p)
}

// An envelope is all that gRPC needs to carry a scroll step's frame, in one allocation.
type envelope struct {
	slice [1]mem.Buffer
	data  mem.SliceBuffer
	room  [104]byte // fills the allocator's size class of 144 bytes
}

// A tracker is the mem.BufferPool of one stream's tracked buffers.
type tracker struct {
	// held counts the tracked buffers with gRPC, less one once the stream ends.
	held    atomic.Int32
	release func()
}

// Get completes mem.BufferPool; a mem.Buffer only calls Put.
func (*tracker) Get(length int) *[]byte { return new(make([]byte, length)) }

// Put is called when gRPC has let go of a tracked buffer.
func (t *tracker) Put(buffer *[]byte) {
	recycle(buffer)
	if t.held.Add(-1) < 0 {
		t.release()
	}
}

// whenSent calls done once gRPC holds no more than the last KiB of the stream.
// Done must not refer to the outbound, or its tracker would never be collected.
func (out *outbound) whenSent(done func()) {
	t, release := out.tracker, sync.OnceFunc(done)
	t.release = release
	if t.held.Add(-1) < 0 {
		release()
		return
	}
	// When a connection closes, gRPC drops its buffers without a Put.
	runtime.AddCleanup(t, func(release func()) { release() }, release)
}
