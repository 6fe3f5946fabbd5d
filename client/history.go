package client

import (
	"google.golang.org/protobuf/proto"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

const (
	// A private list is remembered for up to this many edits and bytes of them.
	maxHistory      = 4096
	maxHistoryBytes = 32 << 20
	// Remembered edits are joined into batches of up to this size, so that
	// replaying them does not run into the server's event rate.
	historyBatch      = 128
	historyBatchBytes = 1 << 20
)

// A history is how to make a list again in a new session.
type history struct {
	// source is nil once the history has outgrown its limits.
	source  *pb.Source
	batches []*pb.Notify
	// edits and bytes count all batches; lastBytes, the last.
	edits, bytes, lastBytes int
}

func (c *core) historyOf(source *pb.Source) *history {
	if source.GetKind() == nil || c.options.NoReconnect {
		return nil
	}
	if same, ok := source.GetKind().(*pb.Source_SameAsViewport); ok {
		if v := c.viewport(same.SameAsViewport); v != nil {
			return v.list
		}
		return nil
	}
	return &history{source: source}
}

func (h *history) add(notify *pb.Notify) {
	if h == nil {
		return
	}
	edits := notify.GetEdits()
	for i := len(edits) - 1; i >= 0; i-- {
		if items, whole := wholeList(edits[i]); whole {
			*h, edits = history{source: Private(items...)}, edits[i+1:]
			break
		}
	}
	if h.source != nil && len(edits) > 0 {
		h.append(edits)
	}
}

// wholeList returns the items of an edit that makes all earlier ones moot.
func wholeList(edit *pb.Edit) ([]*pb.Item, bool) {
	if edit.GetSubmit() != nil {
		return edit.GetSubmit().GetItems(), true
	}
	return edit.GetReset_().GetItems(), edit.GetReset_() != nil
}

func (h *history) append(edits []*pb.Edit) {
	bytes := proto.Size(&pb.Notify{Edits: edits})
	h.edits, h.bytes = h.edits+len(edits), h.bytes+bytes
	if h.edits > maxHistory || h.bytes > maxHistoryBytes {
		*h = history{}
		return
	}
	last := len(h.batches) - 1
	if last < 0 || len(h.batches[last].GetEdits())+len(edits) > historyBatch || h.lastBytes+bytes > historyBatchBytes {
		h.batches, h.lastBytes, last = append(h.batches, nil), 0, last+1
	}
	// A new message, because a stream may still be reading the old one.
	h.batches[last] = &pb.Notify{Edits: append(h.batches[last].GetEdits(), edits...)}
	h.lastBytes += bytes
}
