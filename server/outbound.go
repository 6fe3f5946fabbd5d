package server

import (
	"runtime"
	"sync"
	"sync/atomic"

	"google.golang.org/grpc/mem"
	"google.golang.org/protobuf/proto"

	"github.com/recyclerd/recyclerd/internal/scrollcodec"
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

// encodeFrame returns a buffer to pass to recycleFrame.
func encodeFrame(frame *pb.SessionResponse) (buffer *[]byte, err error) {
	buffer = frameBuffers.Get().(*[]byte)
	data, plain := scrollcodec.AppendFrame((*buffer)[:0], frame)
	if !plain {
		data, err = proto.MarshalOptions{}.MarshalAppend(data, frame)
	}
	*buffer = data
	return buffer, err
}

func recycleFrame(buffer *[]byte) {
	if cap(*buffer) == frameRoom {
		frameBuffers.Put(buffer)
	}
}

// An outbound encodes one gRPC stream's frames, and knows when gRPC has let go
// of them.
//
// gRPC keeps what a client has not read even after the handler has returned, for
// as long as the connection lasts. So a session keeps its place in the limits
// until then, or a client could pile up unread frames without bound.
type outbound struct {
	// These pass one message through the gRPC codec.
	frame *pb.SessionResponse
	size  int

	// untracked is the bytes sent since the last tracked buffer. Streams are
	// written in order, so one tracked buffer speaks for those before it.
	untracked int
	// held counts the tracked buffers with gRPC, less one once the stream ends.
	held    atomic.Int32
	release func()
}

func (out *outbound) encode() (mem.BufferSlice, error) {
	buffer, err := encodeFrame(out.frame)
	if err != nil {
		return nil, err
	}
	out.size = len(*buffer)
	if out.untracked += out.size + 1; out.untracked <= trackEvery {
		defer recycleFrame(buffer)
		return compact(*buffer), nil
	}
	out.untracked = 0
	out.held.Add(1)
	return mem.BufferSlice{mem.NewBuffer(buffer, out)}, nil
}

// compact copies a small frame, usually in one allocation.
func compact(data []byte) mem.BufferSlice {
	all := new(struct {
		slice  [1]mem.Buffer
		buffer mem.SliceBuffer
		room   [104]byte
	})
	all.buffer = append(all.room[:0], data...)
	all.slice[0] = &all.buffer
	return all.slice[:]
}

// Get completes mem.BufferPool; a mem.Buffer only calls Put.
func (*outbound) Get(length int) *[]byte { return new(make([]byte, length)) }

// Put hears that gRPC has let go of a tracked buffer.
func (out *outbound) Put(buffer *[]byte) {
	recycleFrame(buffer)
	if out.held.Add(-1) < 0 {
		out.release()
	}
}

// whenSent calls done once gRPC holds no more than the last KiB of the stream.
// Done must not refer to the outbound.
func (out *outbound) whenSent(done func()) {
	release := sync.OnceFunc(done)
	out.release = release
	if out.held.Add(-1) < 0 {
		release()
		return
	}
	// When a connection closes, gRPC drops its buffers without a Put.
	runtime.AddCleanup(out, func(release func()) { release() }, release)
}
