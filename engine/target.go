package engine

import (
	"cmp"

	"github.com/recyclerd/recyclerd/engine/list"
)

// A Target is an item and where in the view to put it.
type Target struct {
	Item  list.Ref
	Align Align
	// Offset moves the item toward the list's end from where Align puts it.
	Offset int64
	// Fallback, if HasFallback, is the position to go to if Item is an ID that the
	// list does not hold. It is cut to the last item.
	Fallback    int
	HasFallback bool
}

// Align is in the list's direction: AlignStart is the bottom of a reversed list.
type Align uint8

// The alignments.
const (
	AlignStart Align = iota
	AlignCenter
	AlignEnd
	AlignNearest // scroll the least that shows the whole item
)

// target is a Target that has been found in the list. It stays active while
// estimates in view are measured, unless the user scrolls.
type target struct {
	active   bool
	align    Align
	id       list.ID
	position int
	offset   int64
	// keepInView cuts the offset to the item's length.
	keepInView bool
}

// ScrollTo jumps to an item, and holds it there while estimated sizes are
// measured, unless the user scrolls first.
func (v *Viewport) ScrollTo(t Target) error { return v.goTo(&t, false) }

// SmoothScrollTo is ScrollTo with a [ScrollPlan].
func (v *Viewport) SmoothScrollTo(t Target) error { return v.goTo(&t, true) }

func (v *Viewport) goTo(t *Target, smooth bool) error {
	if v.closed {
		return nil
	}
	found, err := t.resolve(cmp.Or(v.List(), noList), "target.")
	if err == nil {
		v.seek(found, smooth)
		v.screen.trimPool()
	}
	return err
}

func (v *Viewport) seek(t target, smooth bool) {
	if v.touch(); v.frozen != nil || !t.active || v.count == 0 {
		return
	}
	v.dropTrail()
	p := v.preLayout(still)
	p.glide, p.follow = smooth, followNothing
	v.target, v.travel.velocity, v.news.hasScroll = t, 0, false
	from, corrected := v.top, v.news.corrected
	p.finish()
	if v.top != from {
		v.lastAnchor, v.travel.backward = 0, v.top < from
	}
	v.news.corrected, v.news.travelled = corrected, true
	if smooth {
		v.planGlide(from)
	} else {
		v.startEpoch()
	}
}

func (t *Target) resolve(l *list.List, prefix string) (target, error) {
	switch {
	case t.Align > AlignNearest:
		return target{}, known(prefix+"align", t.Align, AlignNearest)
	case t.Offset < -maxOffset || t.Offset > maxOffset:
		return target{}, refuse(LimitExceeded, prefix+"offset", "%d is beyond any list", t.Offset)
	case t.HasFallback && t.Fallback < 0:
		return target{}, refuse(Invalid, prefix+"fallback_position", "%d is negative", t.Fallback)
	}
	position, err := find(l, t.Item, prefix)
	if _, byID := t.Item.ID(); err != nil && byID && t.HasFallback {
		position, err = min(t.Fallback, l.Len()-1), nil
	}
	if err != nil || position < 0 {
		return target{}, err
	}
	return target{active: true, align: t.Align, id: l.At(position).ID, position: position, offset: t.Offset}, nil
}

// find returns the position of the item in a field named "item".
func find(l *list.List, ref list.Ref, prefix string) (int, error) {
	if id, ok := ref.ID(); ok {
		if position, found := l.Position(id); found {
			return position, nil
		}
		return 0, refuse(UnknownID, prefix+"item.id", "the list has no item with id %d", id)
	}
	position, ok := ref.Position()
	switch {
	case !ok:
		return 0, refuse(Invalid, prefix+"item", "name an item by position or id")
	case position < 0 || position >= l.Len():
		return 0, refuse(OutOfRange, prefix+"item.position", "position %d is not in a list of %d items", position, l.Len())
	}
	return position, nil
}

// aligned returns the top that puts a target where it asks, starting from top.
func (v *Viewport) aligned(t *target, top int64) int64 {
	box, offset := v.box(t.position), t.offset
	if v.decorated {
		box.End -= v.gapAfter(t.position)
	}
	if t.keepInView {
		slack := max(box.End-box.Start-1, 0)
		offset = clamp(offset, -slack, slack)
	}
	atEnd := box.End - v.axis.span
	switch t.align {
	case AlignStart:
		top = box.Start
	case AlignCenter:
		top = edgeOf(box, AlignCenter) - v.axis.span/2
	case AlignEnd:
		top = atEnd
	case AlignNearest:
		return v.nearest(t, box.Start, atEnd, top)
	}
	return top - offset
}

// nearest turns a target that needs a scroll into one for the edge that it stops
// at, so that measurements cannot take it off that edge.
func (v *Viewport) nearest(t *target, atStart, atEnd, top int64) int64 {
	var covered int64
	if v.hasHeaders {
		if header := v.headerBefore(t.position); header != gone {
			covered = int64(v.items.At(header).LengthAt(v.axis.cross))
		}
	}
	atStart -= covered
	switch {
	case top >= min(atStart, atEnd) && top <= max(atStart, atEnd):
		return top
	case abs(atStart-top) <= abs(atEnd-top):
		t.align, t.offset = AlignStart, t.offset+covered
	default:
		t.align = AlignEnd
	}
	return v.aligned(t, top)
}
