// Package scrollcodec reads and writes the messages of a plain scroll without
// reflection, which would cost more than laying the scroll out. It declines any
// other message, and its caller then uses package proto. Tests hold it to that
// package's results, for every field in the schema.
package scrollcodec

import (
	"google.golang.org/protobuf/encoding/protowire"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// The fields of a SessionRequest that a scroll has.
const (
	seqField = 1 + iota
	viewportField
	scrollByField
	reportField
)

// ReadRequest decodes a ScrollBy or a Report, in one allocation. It returns nil
// for anything else, valid or not.
func ReadRequest(data []byte) *pb.SessionRequest {
	var head [viewportField + 1]uint64
	rest := readVarints(data, head[:])
	event, kind, n := protowire.ConsumeTag(rest)
	if n < 0 || kind != protowire.BytesType {
		return nil
	}
	body, m := protowire.ConsumeBytes(rest[n:])
	if n+m != len(rest) {
		return nil
	}
	var req *pb.SessionRequest
	switch event {
	case scrollByField:
		req = readScrollBy(body)
	case reportField:
		req = readReport(body)
	}
	if req != nil {
		req.Seq, req.Viewport = head[seqField], uint32(head[viewportField])
	}
	return req
}

func readScrollBy(data []byte) *pb.SessionRequest {
	var field [3]uint64
	if len(readVarints(data, field[:])) > 0 {
		return nil
	}
	all := new(struct {
		req   pb.SessionRequest
		event pb.SessionRequest_ScrollBy
		body  pb.ScrollBy
	})
	all.req.Event, all.event.ScrollBy = &all.event, &all.body
	all.body.Delta = protowire.DecodeZigZag(field[1])
	all.body.CrossDelta = protowire.DecodeZigZag(field[2])
	return &all.req
}

func readReport(data []byte) *pb.SessionRequest {
	var field [6]uint64
	if len(readVarints(data, field[:])) > 0 {
		return nil
	}
	all := new(struct {
		req   pb.SessionRequest
		event pb.SessionRequest_Report
		body  pb.Report
	})
	all.req.Event, all.event.Report = &all.event, &all.body
	all.body.Offset = protowire.DecodeZigZag(field[1])
	all.body.Velocity = int32(protowire.DecodeZigZag(uint64(uint32(field[2]))))
	all.body.Epoch = uint32(field[3])
	all.body.RoundTripMs = uint32(field[4])
	all.body.Bound = pb.Bound(field[5])
	return &all.req
}

// readVarints stores the leading varint fields by number, and returns the data
// from the first field that is not one of those.
func readVarints(data []byte, fields []uint64) (rest []byte) {
	for len(data) > 0 {
		number, kind, n := protowire.ConsumeTag(data)
		if n < 0 || kind != protowire.VarintType || int(number) >= len(fields) {
			break
		}
		value, m := protowire.ConsumeVarint(data[n:])
		if m < 0 {
			break
		}
		fields[number], data = value, data[n+m:]
	}
	return data
}
