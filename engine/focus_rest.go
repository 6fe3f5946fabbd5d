package engine

import (
	"github.com/recyclerd/recyclerd/engine/internal/place"
)

// FocusAlignment keeps the focused item on one line of the view, as far as the list's
// ends allow. The item stays wholly in view and clear of sticky headers.
type FocusAlignment struct {
	Line FocusLine
	// Offset moves the line this many pixels toward the list's end.
	Offset int32
}

// FocusLine is in the list's direction.
type FocusLine uint8

// The lines.
const (
	FocusAnywhere FocusLine = iota // scroll the least that shows the item
	FocusAtStart
	FocusAtCenter
	FocusAtEnd
)

func (a FocusAlignment) validate() error {
	if abs(int64(a.Offset)) > MaxViewportSize {
		return refuse(LimitExceeded, "config.focus_alignment.offset", "%d is more than %d from 0", a.Offset, MaxViewportSize)
	}
	return known("config.focus_alignment.line", a.Line, FocusAtEnd)
}

// tops is a range of tops, both ends included. The bounds have not been applied.
type tops struct{ least, most int64 }

// nearest returns the top in the range and in the bounds that is nearest to another.
func (t tops) nearest(v *Viewport, top int64) int64 {
	return v.geo.InBounds(clamp(top, t.least, t.most))
}

// showing returns the tops at which an item is wholly in view and under no header, or
// else fills the view.
func (v *Viewport) showing(position int) tops {
	t := place.Target{Align: place.Nearest, Position: position}
	return tops{v.place.TopFor(t, -2*maxOffset), v.place.TopFor(t, 2*maxOffset)}
}

// resting returns the tops at which an item rests when it has the focus.
func (v *Viewport) resting(position int) tops {
	whole := v.showing(position)
	if t := v.focusTarget(position); t.Align != place.Nearest {
		top := clamp(v.place.TopFor(t, 0), whole.least, whole.most)
		return tops{top, top}
	}
	return whole
}

// isAtRest reports whether an item is placed, and the view is where that item rests.
func (v *Viewport) isAtRest(position int) bool {
	top := v.geo.Top()
	return v.inWindow(position) && v.resting(position).nearest(v, top) == top
}

func (v *Viewport) focusTarget(position int) place.Target {
	t := place.Target{Active: true, Align: place.Nearest, ID: v.geo.Items().Item(position).ID, Position: position}
	if a := v.config.FocusAlignment; a.Line != FocusAnywhere {
		t.Align, t.Offset = [...]place.Align{FocusAtStart: place.Start, FocusAtCenter: place.Center, FocusAtEnd: place.End}[a.Line], int64(a.Offset)
	}
	return t
}

// reveal scrolls an item, and the items that it is nested in, to where they rest.
func (v *Viewport) reveal(position int, smooth bool) {
	if parent := v.nesting.parent; parent != nil && parent.geo.Count() > 0 {
		if host, ok := parent.geo.List().Position(v.nesting.host.Item); ok {
			parent.reveal(host, smooth)
		}
	}
	if v.isAtRest(position) {
		return
	}
	t := v.focusTarget(position)
	if t.Align == place.Nearest || v.geo.Count() == 0 || v.frozen != nil {
		v.goTo(t, smooth)
		v.focus.holding = t.ID
		return
	}
	t.Offset += v.place.TopFor(t, 0) - v.resting(position).least
	v.goTo(t, smooth)
	// From here keepFocusInView holds the line. A target would also move the view when
	// an edit lets an item at the list's end reach it.
	v.place.Release(t.ID)
}

// revealEnd scrolls on from the last item that takes the focus, as far as keeps that
// item in view. From there, each separate press goes half a view further. It reports
// whether the view moved.
func (v *Viewport) revealEnd(forward, repeat bool) bool {
	position, ok := v.focusedPosition()
	if !ok {
		return false
	}
	defer v.takeReflow()
	top, whole, step := v.geo.Top(), v.showing(position), v.geo.Span()/2
	// Rows that take no focus now may do so once their nested viewports are open.
	if repeat || len(v.nesting.children) > 0 {
		step = 0
	}
	var to int64
	switch {
	case forward && top < whole.most:
		to = whole.most
	case forward:
		to = top + step
	case top > whole.least:
		to = whole.least
	default:
		to = top - step
	}
	to = v.geo.InBounds(to)
	if to == top {
		return false
	}
	t := v.focusTarget(position)
	t.Align, t.Offset = place.Start, v.geo.Box(position).Start-to
	v.goTo(t, v.config.Animations.enabled())
	v.focus.holding = t.ID
	return true
}

// releaseView ends the hold on the view of an item that the focus went to and has left.
func (v *Viewport) releaseView() {
	if id := v.focus.holding; id != 0 && id != v.FocusedItem() {
		v.place.Release(id)
		v.focus.holding = 0
	}
}

// covered returns how much of the view an item's header covers, at either end.
func (v *Viewport) covered(position int) int64 {
	return v.geo.Covered(position) + v.geo.CoveredAtEnd(position)
}

// overlapsView reports whether some of an item, apart from its spacing, shows at a top.
func (v *Viewport) overlapsView(position int, top int64) bool {
	box := v.geo.Box(position)
	return box.End-v.geo.GapAfter(position) > top && box.Start < top+v.geo.Span()
}

// visibility is how the focused item shows.
type visibility uint8

const (
	outOfView visibility = iota
	partlyInView
	whollyInView
	atRest
)

// noteFocus records, before a pass, how the focused item shows. A viewport with no
// size goes by how it showed last.
func (p *pass) noteFocus() {
	v := p.v
	position, ok := v.focusedPosition()
	if !ok || v.geo.Span() > 0 {
		v.focus.seen = outOfView
	}
	if !ok || v.geo.Span() == 0 || !v.inWindow(position) {
		return
	}
	top := v.geo.Top()
	p.focus.covered = v.covered(position)
	switch {
	case v.isAtRest(position):
		v.focus.seen = atRest
	case v.showing(position).nearest(v, top) == top:
		v.focus.seen = whollyInView
	case v.overlapsView(position, top):
		v.focus.seen = partlyInView
	}
}

// keepFocusInView corrects the top that a pass is heading for. The focused item shows
// as well as it did, through a reshape, and when a header above it grows.
func (p *pass) keepFocusInView(top int64) int64 {
	v := p.v
	position, ok := v.focusedPosition()
	if !ok || v.geo.Span() == 0 || p.focus.lost || p.focus.moved {
		return top
	}
	aligned := v.config.FocusAlignment.Line != FocusAnywhere
	if v.focus.seen == outOfView || !p.rearranged() {
		return top
	}
	least, most := v.geo.ScrollRange()
	following := v.config.FollowEnd && top >= most || v.config.FollowStart && top <= least
	covered := v.covered(position) > p.focus.covered
	switch {
	case !p.reshaped && (following || !covered && (!aligned || !p.measured)):
		return top
	case v.focus.seen == atRest:
		return v.resting(position).nearest(v, top)
	case !p.reshaped && !covered:
		return top
	case v.focus.seen == whollyInView || !v.overlapsView(position, top):
		return v.showing(position).nearest(v, top)
	}
	return top
}
