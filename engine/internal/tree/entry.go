package tree

import (
	"math"
	"unsafe"
)

// An Entry is an item or a run of like items. It is packed into 32 bytes,
// because entries are most of what a list costs and of what an edit copies.
type Entry struct {
	ID    int64 // the first item's; the rest count up from it
	Count int32
	// tag is the content's length, hasRatio and seven flags, from the top.
	tag uint32
	// shape is the view type, the span less one, and either both sizes or the
	// ratio, from the top.
	shape   uint64
	content *byte
}

const (
	flagMask    = 1<<7 - 1
	hasRatio    = 1 << 7
	lengthShift = 8

	sizeBits  = 21
	sizeMask  = 1<<sizeBits - 1
	spanShift = 2 * sizeBits
	spanMask  = 1<<6 - 1
	typeShift = spanShift + 6
)

// Fields is what an entry's items have in common.
type Fields struct {
	ViewType        uint16
	Span            uint8 // from 1 to 64
	Flags           uint8 // below 1<<7
	Size, CrossSize int32 // below 1<<21, and 0 if there is a Ratio
	Ratio           float32
	Content         string // shorter than 1<<24
}

// NewEntry packs a run. The caller has checked the fields' ranges.
func NewEntry(id int64, count int, f Fields) Entry {
	e := Entry{
		ID:    id,
		Count: int32(count),
		tag:   uint32(len(f.Content))<<lengthShift | uint32(f.Flags),
		shape: uint64(f.ViewType)<<typeShift | uint64(f.Span-1)<<spanShift,
	}
	if f.Content != "" {
		e.content = unsafe.StringData(f.Content) //nolint:gosec // Content undoes it
	}
	if f.Ratio != 0 {
		e.tag |= hasRatio
		e.shape |= uint64(math.Float32bits(f.Ratio))
	} else {
		e.shape |= uint64(f.CrossSize)<<sizeBits | uint64(f.Size)
	}
	return e
}

// ViewType returns the field of that name.
func (e *Entry) ViewType() int { return int(e.shape >> typeShift) }

// Span returns the field of that name.
func (e *Entry) Span() int { return int(e.shape>>spanShift&spanMask) + 1 }

// Flags returns the field of that name.
func (e *Entry) Flags() uint8 { return uint8(e.tag & flagMask) }

// Size returns the field of that name.
func (e *Entry) Size() int32 {
	if e.tag&hasRatio != 0 {
		return 0
	}
	return int32(e.shape & sizeMask)
}

// CrossSize returns the field of that name.
func (e *Entry) CrossSize() int32 {
	if e.tag&hasRatio != 0 {
		return 0
	}
	return int32(e.shape >> sizeBits & sizeMask)
}

// FillsAcross reports whether the entry has neither a Ratio nor a CrossSize.
func (e *Entry) FillsAcross() bool { return e.tag&hasRatio == 0 && e.shape>>sizeBits&sizeMask == 0 }

// IsUniform reports whether the entry has a span of 1, no ratio and none of some flags.
func (e *Entry) IsUniform(flags uint8) bool {
	return uint64(e.tag)&uint64(hasRatio|flags)|e.shape&(spanMask<<spanShift) == 0
}

// Ratio returns the field of that name.
func (e *Entry) Ratio() float32 {
	if e.tag&hasRatio == 0 {
		return 0
	}
	return math.Float32frombits(uint32(e.shape))
}

// Content returns the field of that name.
func (e *Entry) Content() string {
	return unsafe.String(e.content, e.tag>>lengthShift) //nolint:gosec // both parts are from one string
}

// LastID returns the ID of the run's last item.
func (e *Entry) LastID() int64 { return e.ID + int64(e.Count-1) }

// Like reports whether two entries' Fields are equal.
func (e *Entry) Like(other *Entry) bool {
	return e.tag == other.tag && e.shape == other.shape && e.Content() == other.Content()
}

// Slice returns the part [from, to) of a run.
func (e *Entry) Slice(from, to int) Entry {
	part := *e
	part.ID += int64(from)
	part.Count = int32(to - from)
	return part
}

// Without returns the entry less some flags.
func (e *Entry) Without(flags uint8) Entry {
	less := *e
	less.tag &^= uint32(flags & flagMask)
	return less
}

// IndexOf returns where in the run an ID stands, if it does.
func (e *Entry) IndexOf(id int64) (int, bool) {
	// Unsigned, one comparison covers both ends and any overflow.
	offset := uint64(id) - uint64(e.ID)
	return int(offset), offset < uint64(e.Count)
}
