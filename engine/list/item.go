package list

// Limits on a list and its items.
const (
	MaxLen      = 1<<31 - 1 // items in a list
	MaxSize     = 1 << 20   // pixels, on either axis
	MaxViewType = 1<<16 - 1
	MaxSpan     = 64
	MaxContent  = 1 << 23 // bytes, of an item's content or a change's payload
)

// An ID names an item. IDs are unique in a list. Zero means "assign one", and
// assigned IDs are negative.
type ID int64

// An Item is one entry of a list or, with a Count, a run of like entries that
// costs as much as one. An Item read from a list has a Count and a Span of at
// least one.
type Item struct {
	// ID is, in a run, the first ID; the rest count up from it.
	ID ID
	// Count is how many items this stands for. Zero means one.
	Count int
	// ViewType says which slots can show the item.
	ViewType int
	// Size is in pixels along the scrolling axis.
	Size int32
	// CrossSize is in pixels across it. Zero fills the item's lanes.
	CrossSize int32
	// AspectRatio is width over height. If set, it replaces both sizes.
	AspectRatio float32
	Flags       Flags
	// Span is the number of lanes covered. Zero means one.
	Span int
	// Content is opaque. A bind delivers it.
	Content string
}

// Flags is a set of an item's traits.
type Flags uint8

// The traits of an item.
const (
	// Estimated marks a Size that is a guess, which viewports measure later.
	Estimated Flags = 1 << iota
	// FullSpan covers every lane.
	FullSpan
	// Sticky marks a section header that stays at the leading edge. It covers
	// every lane.
	Sticky
	// NeverAnchor keeps a viewport from holding its place by this item.
	NeverAnchor
	// KeepAlive keeps the item's slot bound while it is out of view.
	KeepAlive
	// Focusable lets the item take the focus.
	Focusable
	// Placeholder stands in for an item that has yet to be supplied.
	Placeholder
)

// Has reports whether any of the given flags is set.
func (f Flags) Has(flags Flags) bool { return f&flags != 0 }
