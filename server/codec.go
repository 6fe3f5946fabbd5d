package server

import (
	"fmt"

	"google.golang.org/grpc/mem"
)

// codec leaves each request to an inbound, and takes each answer from an
// outbound. They can refuse a bad message properly, where gRPC's own codec would
// call it an internal error.
type codec struct{}

func (codec) Name() string { return "proto" }

func (codec) Marshal(v any) (mem.BufferSlice, error) {
	p, ok := v.(*envelope)
	if !ok {
		return nil, fmt.Errorf("a %T was sent without a guard", v)
	}
	return p.slice[:], nil
}

func (codec) Unmarshal(data mem.BufferSlice, v any) error {
	in, ok := v.(*inbound)
	if !ok {
		return fmt.Errorf("a %T was read without a guard", v)
	}
	whole := data.MaterializeToBuffer(mem.DefaultBufferPool())
	defer whole.Free()
	in.size = whole.Len()
	if in.into == nil {
		in.into, in.err = in.decodeEvent(whole.ReadOnlyData())
	} else {
		in.err = in.decode(whole.ReadOnlyData(), in.into)
	}
	return nil
}
