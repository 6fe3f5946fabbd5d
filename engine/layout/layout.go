// Package layout decides where items go.
//
// A layout works in main and cross coordinates: main runs along the list from
// its first item toward its last, and cross runs over the lanes from 0. The
// viewport owns everything else: orientation, direction, padding, insets,
// anchoring, slots and animation. To add a layout, implement [Layout] and
// [Arrangement]; this package's example is a whole one.
package layout

// MaxLanes is the most lanes that a layout may have.
const MaxLanes = 64

// A Layout is an immutable description, shared freely between viewports.
type Layout interface {
	// Arrange returns the state that one viewport keeps for this layout, or
	// an error if the description is not valid.
	Arrange() (Arrangement, error)
}

// An Arrangement is the geometry of one viewport's items. Its main axis has any
// origin that it likes, and may take another at each Update.
//
// Its memory and the work of each call must follow what is asked for, not the
// length of the list.
type Arrangement interface {
	// Update is called first, and again whenever the items, their sizes or the
	// room across may have changed. There is at least one item.
	Update(items Items, anchor Anchor)

	// Box says where an item is. An arrangement that estimates may start afresh
	// there if the item is far from the last Fill; if that moves boxes that it
	// gave out earlier, the next Fill must report so.
	Box(position int) Box

	// Fill appends, in order of position, the items whose boxes overlap
	// [from, to) and are not empty, and stops when cells holds limit of them.
	// It reports whether it had to move boxes that it gave out earlier. The
	// viewport then asks for its anchor's Box and repeats the Fill, which must
	// move nothing more.
	Fill(cells []Cell, from, to int64, limit int) (filled []Cell, reflowed bool)

	// Bounds says where the content starts and ends. Each may be an estimate
	// until Fill or Box has reached that end.
	Bounds() (start, end int64)
}

// A Preserver is an Arrangement whose boxes depend on how it came to them, as lanes
// and row breaks do. The viewport calls UpdatePreserving in place of Update.
type Preserver interface {
	// UpdatePreserving is Update, but keeps the items that the user has seen in
	// their lanes or rows as far as they still fit. They may have been laid out by
	// another arrangement of an equal Layout, so it must not rely on them.
	UpdatePreserving(items Items, anchor Anchor, seen Seen)
}

// Seen is what the user saw before an update.
type Seen struct {
	// Cross is the room across at that time.
	Cross int32
	// Cells have the items' positions now, rising, and their boxes then, in any
	// origin. Items that have gone, or that are free to move, are left out.
	Cells []Cell
}

// A SelfMeasurer is a Layout that works out the size of its content itself. A
// viewport whose size is not exact then asks it instead of laying items out.
type SelfMeasurer interface {
	Measure(items Items) (main int64, cross int32)
}

// Anchor names the item that the viewport holds still across an Update, by its
// position before and after. Was is -1 if there is no before. An arrangement
// with memory uses it to keep the items around the anchor where they are.
type Anchor struct {
	Was, Now int
}

// A Box is the room given to an item, insets and spacing included.
type Box struct {
	Start, End           int64 // on the main axis
	CrossStart, CrossEnd int32
}

// A Cell is an item's box.
type Cell struct {
	Position int
	Box
}

// extend adds a cell for the caller to fill in. Appending a literal builds it on the
// stack first, and copying that stalls the processor.
func extend(cells []Cell) ([]Cell, *Cell) {
	cells = append(cells, Cell{})
	return cells, &cells[len(cells)-1]
}

// Item is what a layout needs to know of an item.
type Item struct {
	// Span is the number of lanes wanted, from 1; MaxLanes means all.
	Span int
	// Length is the box's size on the main axis, if Ratio is 0.
	Length int32
	// Cross is the box's own size across, or 0 to fill its lanes.
	Cross int32
	Aspect
}

// Aspect is what an item's length depends on if it follows from the room across.
//
// It is a struct apart because the compiler keeps only structs of up to four
// fields in registers, and a scroll passes an Item for each that enters.
type Aspect struct {
	// Ratio is the item's size across over its size along, or 0.
	Ratio float32
	// MainMargin and CrossMargin are the parts of the box around the item.
	MainMargin, CrossMargin int32
}

// maxLength caps a length that follows from a ratio, as lists cap fixed ones.
const maxLength = 1 << 20

// LengthAt returns the box's size on the main axis when it is cross wide.
func (it Item) LengthAt(cross int32) int32 {
	if it.Ratio == 0 {
		return it.Length
	}
	inner := float64(max(cross-it.CrossMargin, 0)) / float64(it.Ratio)
	return int32(min(inner+0.5, maxLength)) + it.MainMargin
}

// Items is a list as one viewport sees it: with its insets and measured sizes.
// It is valid until the next Update.
type Items interface {
	Len() int
	// Cross is the room across the main axis.
	Cross() int32
	// At takes constant time next to the last position asked for, and
	// logarithmic time elsewhere.
	At(position int) Item
	// Lines returns the index of the items packed into lines of lanes with gap
	// pixels between them. With one lane, each item is a line.
	Lines(lanes int, gap int32) Lines
}

// Lines indexes items that fill lines in order, as in a grid: an item that does
// not fit starts the next line, and a line is as thick as its thickest box. The
// index is shared by all viewports of a list and survives edits, so each method
// takes logarithmic time. Where items have ratios it is built anew for each width,
// which reads them all.
type Lines interface {
	// Extent is the sum of all lines' thicknesses.
	Extent() int64
	// Holding returns the first position and the start of the line that holds
	// an item.
	Holding(position int) (first int, start int64)
	// At returns the first position and the start of the line that covers an
	// offset in [0, Extent). That line is never empty.
	At(offset int64) (first int, start int64)
}
