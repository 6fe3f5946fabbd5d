package server

import (
	"runtime"
	"sync"
	"sync/atomic"

	"google.golang.org/grpc/mem"
	"google.golang.org/protobuf/proto"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// trackEvery is the least size at which gRPC gives a buffer back to its pool.
const trackEvery = 1<<10 + 1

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
	out.size = proto.Size(out.frame)
	options := proto.MarshalOptions{UseCachedSize: true}
	if out.untracked += out.size + 1; out.untracked < trackEvery {
		data, err := options.MarshalAppend(make([]byte, 0, out.size), out.frame)
		return mem.BufferSlice{mem.SliceBuffer(data)}, err
	}
	out.untracked = 0
	buffer := out.Get(max(out.size, trackEvery))
	data, err := options.MarshalAppend((*buffer)[:0], out.frame)
	if err != nil {
		out.Put(buffer)
		return nil, err
	}
	*buffer = data
	return mem.BufferSlice{mem.NewBuffer(buffer, out)}, nil
}

// Get implements mem.BufferPool.
func (out *outbound) Get(length int) *[]byte {
	out.held.Add(1)
	return mem.DefaultBufferPool().Get(length)
}

// Put implements mem.BufferPool.
func (out *outbound) Put(buffer *[]byte) {
	mem.DefaultBufferPool().Put(buffer)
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
