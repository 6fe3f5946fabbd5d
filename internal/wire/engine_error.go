package wire

import (
	"errors"
	"fmt"

	"github.com/recyclerd/recyclerd/engine/list"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

var listReasons = map[list.ErrorKind]pb.Reason{
	list.InvalidArgument: pb.Reason_REASON_INVALID_ARGUMENT,
	list.OutOfRange:      pb.Reason_REASON_OUT_OF_RANGE,
	list.UnknownID:       pb.Reason_REASON_UNKNOWN_ID,
	list.DuplicateID:     pb.Reason_REASON_DUPLICATE_ID,
	list.LimitExceeded:   pb.Reason_REASON_LIMIT_EXCEEDED,
}

// fromEngine describes an error of the engine or of a list, or returns nil.
func fromEngine(err error) *Error {
	e, ok := errors.AsType[*list.Error](err)
	if !ok {
		return nil
	}
	field := e.Field
	if e.Edit >= 0 {
		field = join(fmt.Sprintf("edits[%d]", e.Edit), field)
	}
	return &Error{Reason: listReasons[e.Kind], Field: field, Message: e.Message}
}
