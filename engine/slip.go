package engine

import (
	"github.com/recyclerd/recyclerd/engine/internal/ruler"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// slip takes edits that cannot show without a pass: it renumbers the slots and
// moves the bounds. On a shared list that is most edits, for most viewports. It
// reports false, with nothing changed, if the edits might show.
func (v *Viewport) slip(l *list.List, delta *ruler.Delta) bool {
	if l == nil || !v.insulated() {
		return false
	}
	first, last := v.placed[0], v.placed[len(v.placed)-1]
	// The item after the window counts too: without it, the list would end here.
	by, untouched := delta.Shift(first.position, last.position-first.position+2)
	if _, headers := l.Find(0, list.Sticky); !untouched || headers {
		return false
	}
	p := v.newPass()
	p.take(l, *delta)
	p.trackUnplaced()
	p.pivot = anchor{Anchor: layout.Anchor{Was: first.position, Now: first.position + by}, at: first.box.Start}
	for _, sl := range v.placed {
		sl.position += by
	}
	v.count, v.target.position = l.Len(), v.target.position+by
	v.rearrange(p.pivot.Anchor)
	p.rebase()
	p.free()
	v.touch()
	v.news.laidOut = true
	return true
}

// insulated reports whether the window depends on nothing but its own items, and
// the one after them. Only in a linear list are those all that decide their boxes.
func (v *Viewport) insulated() bool {
	if _, linear := v.config.Layout.(layout.Linear); !linear || len(v.placed) == 0 {
		return false
	}
	main, cross := v.offers()
	switch next := v.placed[len(v.placed)-1].position + 1; {
	case v.trimmed || v.hasHeaders || len(v.hidden) > 0:
		return false
	case v.target.active && v.placedAt(v.target.position) == nil:
		return false
	case main.mode != Exactly || cross.mode != Exactly:
		return false
	case v.window.from < v.content.from || v.config.FollowStart && v.top <= v.content.from:
		return false
	case next == v.count || v.items.At(next).LengthAt(v.axis.cross) == 0:
		return false
	}
	focused := v.focusedItem()
	return focused == 0 || v.showing(focused) != nil
}
