package list

import "github.com/recyclerd/recyclerd/engine/internal/tree"

// A Ref names an item by position or by ID. The zero Ref is the list's end:
// after the last item for an [Insert], and otherwise the last item.
type Ref struct {
	by    refKind
	value int64
}

type refKind uint8

const (
	byEnd refKind = iota
	byPosition
	byID
)

// AtPosition names the item at a position.
func AtPosition(position int) Ref { return Ref{byPosition, int64(position)} }

// AtID names the item with an ID.
func AtID(id ID) Ref { return Ref{byID, int64(id)} }

// Position returns the position that r was made from, if it was.
func (r Ref) Position() (int, bool) {
	if r.by != byPosition {
		return 0, false
	}
	return int(r.value), true
}

// ID returns the ID that r was made from, if it was.
func (r Ref) ID() (ID, bool) {
	if r.by != byID {
		return 0, false
	}
	return ID(r.value), true
}

// item resolves a Ref to an item's position.
func (r Ref) item(items *tree.Tree) (int, *Error) {
	switch {
	case r.by == byID:
		if position, ok := items.Position(r.value); ok {
			return position, nil
		}
		return 0, refuse(UnknownID, "id", "no item has id %d", r.value)
	case r.by == byEnd && items.Len() == 0:
		return 0, refuse(OutOfRange, "", "the list is empty")
	case r.by == byEnd:
		return items.Len() - 1, nil
	case r.value < 0 || r.value >= int64(items.Len()):
		return 0, outOfRange("position", int(r.value), items.Len())
	}
	return int(r.value), nil
}

// place resolves a Ref to a position at which to insert.
func (r Ref) place(items *tree.Tree) (int, *Error) {
	if r.by == byEnd || r == AtPosition(items.Len()) {
		return items.Len(), nil
	}
	return r.item(items)
}
