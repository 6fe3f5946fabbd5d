package list

import "fmt"

// An Error says why items or edits were refused.
type Error struct {
	Kind ErrorKind
	// Edit is the index of the edit in its batch, or -1 outside a batch.
	Edit int
	// Item is the index of the item at fault among those given, or -1.
	Item int
	// Field is the path to the value at fault within the edit, in the
	// protocol's names: "remove.count", "insert.items[3].id".
	Field   string
	Message string
}

// An ErrorKind is a class of refusal.
type ErrorKind uint8

// The classes of refusal.
const (
	// InvalidArgument is a value that no list accepts.
	InvalidArgument ErrorKind = iota + 1
	// OutOfRange is a position or a count that reaches outside the list.
	OutOfRange
	// UnknownID is an ID that names no item.
	UnknownID
	// DuplicateID is an ID that would name two items.
	DuplicateID
	// LimitExceeded is more items or content than a list can hold.
	LimitExceeded
)

func (e *Error) Error() string {
	text := e.Message
	if e.Field != "" {
		text = e.Field + ": " + text
	}
	if e.Edit >= 0 {
		text = fmt.Sprintf("edit %d: %s", e.Edit, text)
	}
	return text
}

func refuse(kind ErrorKind, field, format string, args ...any) *Error {
	return &Error{Kind: kind, Item: -1, Field: field, Message: fmt.Sprintf(format, args...)}
}

func outOfRange(field string, position, length int) *Error {
	return refuse(OutOfRange, field, "position %d is outside a list of %d items", position, length)
}

// in puts the error's field under another. A nil error stays nil.
func (e *Error) in(field string) *Error {
	if e == nil {
		return nil
	}
	if e.Field != "" {
		field += "."
	}
	e.Field = field + e.Field
	return e
}

// item says which of the given items is at fault.
func (e *Error) item(index int) *Error {
	e.Item = index
	return e.in(fmt.Sprintf("items[%d]", index))
}

// batch says which edit is at fault.
func (e *Error) batch(index int) *Error {
	e.Edit = index
	return e
}
