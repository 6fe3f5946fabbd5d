package engine

import "fmt"

// An Error says why a call was refused. A refused call changes nothing.
type Error struct {
	Kind ErrorKind
	// Field is the path of the argument at fault, spelled as in the protocol's
	// message for that call, such as "config.padding.left".
	Field   string
	Message string
}

// ErrorKind is the cause of an [Error].
type ErrorKind uint8

// The causes.
const (
	Invalid       ErrorKind = iota + 1 // a value that is never valid
	OutOfRange                         // a position beyond the list
	UnknownID                          // an ID that the list does not hold
	WrongState                         // valid, but not now
	LimitExceeded                      // a stated limit would be passed
)

func (e *Error) Error() string {
	if e.Field == "" {
		return e.Message
	}
	return e.Field + ": " + e.Message
}

func refuse(kind ErrorKind, field, format string, args ...any) error {
	return &Error{Kind: kind, Field: field, Message: fmt.Sprintf(format, args...)}
}
