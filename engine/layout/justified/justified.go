// Package justified lays photos out in rows that fill the room across, each at
// its own aspect ratio.
//
// It uses only what package layout exports, and is the worked example of a
// custom layout.
package justified

import (
	"fmt"

	"github.com/recyclerd/recyclerd/engine/layout"
)

const (
	defaultRowSize = 200
	maxPixels      = 1 << 20
	// nearItems is how far the layout walks before it estimates instead.
	nearItems = 16 * blockSize
)

// Layout scales rows of items to fill the room across. An item that has no
// ratio, or covers all lanes, has a row to itself.
type Layout struct {
	// RowSize is the thickness that rows aim for. Zero means 200.
	RowSize int32
	// Gap is the number of pixels between the items of a row.
	Gap int32
}

// Arrange implements [layout.Layout].
func (l Layout) Arrange() (layout.Arrangement, error) {
	if l.RowSize < 0 || l.RowSize > maxPixels {
		return nil, fmt.Errorf("%w: row size %d is outside 0 to %d", layout.ErrInvalid, l.RowSize, maxPixels)
	}
	if l.Gap < 0 || l.Gap > maxPixels {
		return nil, fmt.Errorf("%w: gap %d is outside 0 to %d", layout.ErrInvalid, l.Gap, maxPixels)
	}
	if l.RowSize == 0 {
		l.RowSize = defaultRowSize
	}
	return &arrangement{blocks: blocks{spec: l}}, nil
}

// A mark is the edge of a block: the position after it, and its offset.
type mark struct {
	position int
	offset   int64
}

// arrangement walks from block to block. A block's rows depend on nothing
// outside it, so a walk finds the same rows from either side, and all that has
// to be remembered is where one block starts.
type arrangement struct {
	blocks blocks
	at     mark // the start of the current block
	// low and high enclose the blocks walked since the last fresh start.
	low, high mark
	pitch     float64 // estimated pixels from one item to the next
}

func (a *arrangement) Update(items layout.Items, anchor layout.Anchor) {
	a.blocks.update(items, anchor)
	a.restart(anchor.Now, 0)
	// The anchor's block is the sample; if it is empty any guess will do.
	a.pitch = max(float64(a.high.offset-a.low.offset)/float64(a.high.position-a.low.position), 1)
}

func (a *arrangement) Box(position int) layout.Box {
	if !a.near(position) {
		a.restart(position, a.offsetOf(position))
	}
	for position < a.at.position {
		a.stepBack()
	}
	for position >= a.current().end {
		a.stepForward()
	}
	return a.current().box(position, a.at.offset)
}

func (a *arrangement) Fill(cells []layout.Cell, from, to int64, limit int) ([]layout.Cell, bool) {
	if from >= to {
		return cells, false
	}
	if b := a.current(); from < a.at.offset || from >= a.at.offset+b.length {
		a.seek(from)
	}
	for {
		b := a.current()
		cells = b.fill(cells, a.at.offset, from, to, limit)
		if len(cells) >= limit || a.at.offset+b.length >= to || b.end == a.blocks.count {
			return cells, false
		}
		a.stepForward()
	}
}

// Bounds walks to an end that is near, so that a short list measures exactly.
func (a *arrangement) Bounds() (start, end int64) {
	const near = 4 * blockSize
	for a.low.position > 0 && a.low.position <= near {
		a.low = a.before(a.low)
	}
	for left := a.blocks.count - a.high.position; left > 0 && left <= near; left = a.blocks.count - a.high.position {
		a.high = a.after(a.high)
	}
	return a.low.offset - a.distance(a.low.position), a.high.offset + a.distance(a.blocks.count-a.high.position)
}

// seek goes to the block that covers an offset, or the nearest one.
func (a *arrangement) seek(offset int64) {
	b := a.current()
	adjoins := a.at.offset-b.length <= offset && offset <= a.at.offset+2*b.length
	if position := a.positionAt(offset); !adjoins && !a.near(position) {
		a.restart(position, a.offsetOf(position))
	}
	for offset < a.at.offset && a.at.position > 0 {
		a.stepBack()
	}
	for b = a.current(); offset >= a.at.offset+b.length && b.end < a.blocks.count; b = a.current() {
		a.stepForward()
	}
}

// restart forgets the walk, and puts the block that holds a position where that
// item is expected to be.
func (a *arrangement) restart(position int, expected int64) {
	b := a.blocks.holding(position)
	a.at = mark{b.first, expected - a.distance(position-b.first)}
	a.low, a.high = a.at, a.after(a.at)
}

func (a *arrangement) current() *block { return a.blocks.holding(a.at.position) }

func (a *arrangement) stepForward() {
	if a.at = a.after(a.at); a.at.position >= a.high.position {
		a.high = a.after(a.at)
	}
}

func (a *arrangement) stepBack() {
	if a.at = a.before(a.at); a.at.position < a.low.position {
		a.low = a.at
	}
}

func (a *arrangement) after(m mark) mark {
	b := a.blocks.holding(m.position)
	return mark{b.end, m.offset + b.length}
}

func (a *arrangement) before(m mark) mark {
	b := a.blocks.holding(m.position - 1)
	return mark{b.first, m.offset - b.length}
}

func (a *arrangement) near(position int) bool {
	return position >= a.at.position-nearItems && position < a.current().end+nearItems
}

func (a *arrangement) distance(items int) int64 { return int64(float64(items) * a.pitch) }

// offsetOf estimates where an item starts, in agreement with Bounds.
func (a *arrangement) offsetOf(position int) int64 {
	start, end := a.Bounds()
	from, to := mark{0, start}, a.at
	if position >= a.at.position {
		from, to = a.after(a.at), mark{a.blocks.count, end}
	}
	share := float64(position-from.position) / float64(max(to.position-from.position, 1))
	return from.offset + int64(share*float64(to.offset-from.offset))
}

// positionAt is the inverse of offsetOf.
func (a *arrangement) positionAt(offset int64) int {
	start, end := a.Bounds()
	from, to := mark{0, start}, a.at
	if offset >= a.at.offset {
		from, to = a.after(a.at), mark{a.blocks.count, end}
	}
	share := float64(max(min(offset, to.offset), from.offset)-from.offset) / float64(max(to.offset-from.offset, 1))
	return min(from.position+int(share*float64(to.position-from.position)), a.blocks.count-1)
}
