package list

import (
	"math"

	"github.com/recyclerd/recyclerd/engine/internal/tree"
)

const allFlags = Placeholder<<1 - 1

// pack checks items and converts them. It returns how many they stand for,
// which may be at most room.
func pack(items []Item, room int) (entries []tree.Entry, count int, err *Error) {
	entries = make([]tree.Entry, len(items))
	for i := range items {
		it := &items[i]
		if err := it.check(); err != nil {
			return nil, 0, err.item(i)
		}
		n := max(it.Count, 1)
		if n > room-count {
			return nil, 0, refuse(LimitExceeded, "count", "%d more items would pass the limit of %d in a list", n, MaxLen).item(i)
		}
		if err := checkRun(it.ID, n); err != nil {
			return nil, 0, err.item(i)
		}
		count += n
		entries[i] = tree.NewEntry(int64(it.ID), n, tree.Fields{
			ViewType:  uint16(it.ViewType),
			Span:      uint8(max(it.Span, 1)),
			Flags:     uint8(it.Flags),
			Size:      it.Size,
			CrossSize: it.CrossSize,
			Ratio:     it.AspectRatio,
			Content:   it.Content,
		})
	}
	return entries, count, nil
}

func unpack(e tree.Entry) Item {
	return Item{
		ID:          ID(e.ID),
		Count:       int(e.Count),
		ViewType:    e.ViewType(),
		Size:        e.Size(),
		CrossSize:   e.CrossSize(),
		AspectRatio: e.Ratio(),
		Span:        e.Span(),
		Flags:       Flags(e.Flags()),
		Content:     e.Content(),
	}
}

func (it *Item) check() *Error {
	switch {
	case it.Count < 0:
		return refuse(InvalidArgument, "count", "%d is negative", it.Count)
	case it.ViewType < 0 || it.ViewType > MaxViewType:
		return notWithin("view_type", it.ViewType, MaxViewType)
	case it.Span < 0 || it.Span > MaxSpan:
		return notWithin("span", it.Span, MaxSpan)
	case it.Flags&^allFlags != 0:
		return refuse(InvalidArgument, "flags", "%#x is not a flag", uint8(it.Flags&^allFlags))
	case len(it.Content) > MaxContent:
		return tooLong("content", it.Content)
	}
	return it.checkSize()
}

func (it *Item) checkSize() *Error {
	switch {
	case it.Size < 0 || it.Size > MaxSize:
		return notWithin("size", int(it.Size), MaxSize)
	case it.CrossSize < 0 || it.CrossSize > MaxSize:
		return notWithin("cross_size", int(it.CrossSize), MaxSize)
	case !(it.AspectRatio >= 0 && it.AspectRatio <= math.MaxFloat32):
		return refuse(InvalidArgument, "aspect_ratio", "%v is not a positive, finite number", it.AspectRatio)
	case it.AspectRatio != 0 && (it.Size != 0 || it.CrossSize != 0 || it.Flags.Has(Estimated)):
		return refuse(InvalidArgument, "aspect_ratio", "an item with an aspect ratio has no size, cross size or estimate")
	case it.Flags.Has(Estimated) && it.Size == 0:
		return refuse(InvalidArgument, "size", "an estimate must be at least 1, or the item would never be shown and measured")
	}
	return nil
}

// checkRun refuses a run whose IDs are not all IDs.
func checkRun(first ID, count int) *Error {
	rest := ID(count - 1)
	switch {
	case first > math.MaxInt64-rest:
		return refuse(InvalidArgument, "id", "a run of %d from id %d passes the largest id", count, first)
	case first < 0 && first+rest >= 0:
		return refuse(InvalidArgument, "id", "a run of %d from id %d includes 0, which is not an id", count, first)
	}
	return nil
}

func notWithin(field string, value, limit int) *Error {
	return refuse(InvalidArgument, field, "%d is not between 0 and %d", value, limit)
}

func tooLong(field, text string) *Error {
	return refuse(LimitExceeded, field, "%d bytes; the limit is %d", len(text), MaxContent)
}
