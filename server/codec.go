package server

import (
	"fmt"

	"google.golang.org/grpc/encoding"
	protocodec "google.golang.org/grpc/encoding/proto"
	"google.golang.org/grpc/mem"
)

// codec is gRPC's protobuf codec, except that it hands requests to an inbound
// and frames to an outbound. Those learn each size without a second pass, and
// can refuse a bad message properly: gRPC would call it an internal error.
type codec struct{ encoding.CodecV2 }

func newCodec() codec { return codec{encoding.GetCodecV2(protocodec.Name)} }

func (c codec) Marshal(v any) (mem.BufferSlice, error) {
	if out, ok := v.(*outbound); ok {
		return out.encode()
	}
	return c.CodecV2.Marshal(v)
}

func (codec) Unmarshal(data mem.BufferSlice, v any) error {
	in, ok := v.(*inbound)
	if !ok {
		return fmt.Errorf("a %T was read without a guard", v)
	}
	whole := data.MaterializeToBuffer(mem.DefaultBufferPool())
	defer whole.Free()
	if in.size = whole.Len(); in.into == nil {
		in.into, in.err = in.decodeEvent(whole.ReadOnlyData())
	} else {
		in.err = in.decode(whole.ReadOnlyData(), in.into)
	}
	return nil
}
