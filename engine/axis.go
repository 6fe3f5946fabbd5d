package engine

import "github.com/recyclerd/recyclerd/engine/layout"

// axis converts between the engine's coordinates and the renderer's. Inside the
// engine, main runs from the list's first item toward its last, and cross runs
// over the lanes from the padding. Nothing else knows about direction.
type axis struct {
	horizontal bool
	// flipped says that main runs up or left, and mirrored that cross runs left.
	flipped, mirrored bool
	// width and height are the viewport's measured size.
	width, height int32
	padding       margins
	// span and cross are the padded box's size.
	span  int64
	cross int32
}

// margins is Edges in the engine's coordinates.
type margins struct {
	lead, trail, crossLead, crossTrail int32
}

func (m margins) along() int32  { return m.lead + m.trail }
func (m margins) across() int32 { return m.crossLead + m.crossTrail }

func (a *axis) configure(c *Config) {
	a.horizontal = c.Horizontal
	a.flipped = c.Reverse != (c.Horizontal && c.RTL)
	a.mirrored = c.RTL && !c.Horizontal
	a.padding = a.margins(c.Padding)
}

// resize takes the viewport's whole size along and across the main axis.
func (a *axis) resize(main, cross int32) {
	a.height, a.width = orient(a.horizontal, main, cross)
	a.span = int64(max(main-a.padding.along(), 0))
	a.cross = max(cross-a.padding.across(), 0)
}

// outer returns the viewport's whole size along and across the main axis.
func (a *axis) outer() (main, cross int32) { return orient(a.horizontal, a.height, a.width) }

// orient swaps a vertical and a horizontal value for a horizontal list, which
// turns them into main and cross, and back.
func orient[T any](horizontal bool, vertical, other T) (T, T) {
	if horizontal {
		return other, vertical
	}
	return vertical, other
}

func (a *axis) margins(e Edges) margins {
	var m margins
	m.lead, m.crossLead = orient(a.horizontal, e.Top, e.Left)
	m.trail, m.crossTrail = orient(a.horizontal, e.Bottom, e.Right)
	if a.flipped {
		m.lead, m.trail = m.trail, m.lead
	}
	if a.mirrored {
		m.crossLead, m.crossTrail = m.crossTrail, m.crossLead
	}
	return m
}

// flip converts a distance along the main axis, either way.
func (a *axis) flip(distance int64) int64 {
	if a.flipped {
		return -distance
	}
	return distance
}

// offsetAt returns the renderer's offset when the padded box starts at top.
func (a *axis) offsetAt(top int64) int64 {
	if a.flipped {
		main, _ := a.outer()
		return int64(a.padding.lead-main) - top
	}
	return top - int64(a.padding.lead)
}

// topAt is the inverse of offsetAt.
func (a *axis) topAt(offset int64) int64 { return a.flip(offset - a.offsetAt(0)) }

// rect converts a box that has no margins left in it.
func (a *axis) rect(b *layout.Box) Rect {
	main, cross := b.Start, a.padding.crossLead+b.CrossStart
	length, breadth := int32(b.End-b.Start), b.CrossEnd-b.CrossStart
	if a.flipped {
		main = -b.End
	}
	if a.mirrored {
		cross = a.width - cross - breadth
	}
	if a.horizontal {
		return Rect{X: main, Y: int64(cross), Width: length, Height: breadth}
	}
	return Rect{X: int64(cross), Y: main, Width: breadth, Height: length}
}

// extentOf is the inverse of rect along the main axis.
func (a *axis) extentOf(r Rect) extent {
	start, _ := orient(a.horizontal, r.Y, r.X)
	length, _ := orient(a.horizontal, r.Height, r.Width)
	if a.flipped {
		start = -start - int64(length)
	}
	return extent{start, start + int64(length)}
}

// shifted moves a rectangle along the renderer's scrolling axis.
func (a *axis) shifted(r Rect, by int64) Rect {
	if a.horizontal {
		r.X += by
	} else {
		r.Y += by
	}
	return r
}

// An extent is the range [from, to) of the main axis.
type extent struct {
	from, to int64
}

func (e extent) empty() bool { return e.from >= e.to }

func (e extent) holds(b *layout.Box) bool { return b.Start < e.to && b.End > e.from && e.from < e.to }

func (e extent) grown(before, after int64) extent { return extent{e.from - before, e.to + after} }
