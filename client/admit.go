package client

import (
	"cmp"
	"fmt"
	"unicode/utf8"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

const (
	// maxBacklog bounds the events that are unanswered or not yet stored, and
	// maxBacklogBytes the lasting ones among them.
	maxBacklog      = 4096
	maxBacklogBytes = 32 << 20
	// defaultMessageBytes is the server's default limit on one request.
	defaultMessageBytes = 4 << 20
	// seqBytes is the most that a seq adds to a request.
	seqBytes = 11
)

// admit says why an event, already weighed, must not be sent. It refuses what
// would end the stream instead of getting a refusal from the server.
func (c *core) admit(e *event) error {
	r, limit := e.request, cmp.Or(c.options.MaxMessageBytes, defaultMessageBytes)
	name := cmp.Or(r.GetOpen().GetSource(), r.GetReplace().GetSource()).GetShared()
	switch {
	case c.err != nil:
		return c.err
	case e.bytes+seqBytes > limit:
		message := fmt.Sprintf("the event is %d bytes and the limit is %d: send the items in several edits", e.bytes+seqBytes, limit)
		return &Error{Reason: pb.Reason_REASON_LIMIT_EXCEEDED, Message: message}
	case !utf8.ValidString(name):
		return &Error{Reason: pb.Reason_REASON_INVALID_ARGUMENT, Field: "source.shared", Message: "the name is not UTF-8"}
	case !utf8.ValidString(r.GetRenew().GetBearerToken()):
		return &Error{Reason: pb.Reason_REASON_INVALID_ARGUMENT, Field: "renew.bearer_token", Message: "the token is not UTF-8"}
	case c.backlogged(e):
		return ErrBacklog
	}
	return nil
}

func (c *core) backlogged(e *event) bool {
	unanswered := len(c.waiting) + len(c.pending)
	if e.bytes == 0 {
		return unanswered >= maxBacklog
	}
	return unanswered+len(c.kept) >= maxBacklog || c.backlogBytes > max(e.bytes, maxBacklogBytes)
}
