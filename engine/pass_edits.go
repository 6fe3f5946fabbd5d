package engine

import (
	"cmp"

	"github.com/recyclerd/recyclerd/engine/internal/ruler"
	"github.com/recyclerd/recyclerd/engine/list"
)

func (v *Viewport) deltaTo(l *list.List) ruler.Delta { return v.items.DeltaTo(cmp.Or(l, noList)) }

// setList consumes the edits between the viewport's list and another: it follows
// everything that the viewport knows by position into the new one.
func (p *pass) setList(l *list.List, delta ruler.Delta) {
	v := p.v
	old := cmp.Or(v.list, noList)
	p.take(l, delta)
	l = cmp.Or(l, noList)
	_, v.hasHeaders = l.Find(0, list.Sticky)
	p.track(v.placed)
	p.trackUnplaced()
	if t := &v.target; t.active {
		fate := p.delta.Track(t.position, t.id)
		// A target that left the view at an end which is followed gives way to what arrives.
		t.position, t.active = fate.Position, !fate.Gone && p.follow == followNothing
	}
	p.trackFocus(old, l)
}

// take switches the viewport to a list.
func (p *pass) take(l *list.List, delta ruler.Delta) {
	v := p.v
	v.list, p.delta, p.edited = l, delta, true
	v.items.Follow(&p.delta)
	if p.reset = p.delta.Kind == ruler.Reset || p.delta.Kind == ruler.ResetIgnoringIDs; p.reset {
		p.motion = still
	}
	v.told.nearStart, v.told.nearEnd, v.news.shifted = false, false, true
}

func (p *pass) track(slots []*slot) {
	for _, sl := range slots {
		if sl.position != gone && !sl.retired {
			fate := p.delta.Track(sl.position, sl.id)
			sl.undergo(&fate)
		}
	}
}

func (p *pass) trackUnplaced() {
	v := p.v
	for _, slots := range [...][]*slot{v.hidden, v.cached, v.prefetched, v.kept} {
		p.track(slots)
	}
	// A cached slot that would need a bind is worth no more than one in the pool.
	outdated := func(sl *slot) bool { return sl.change != unchanged }
	evict(&v.cached, outdated, v.screen.recycle)
	evict(&v.prefetched, outdated, v.screen.recycle)
	evict(&v.kept, func(sl *slot) bool { return sl.position == gone }, v.drop)
}

func (sl *slot) undergo(fate *ruler.Fate) {
	sl.position = fate.Position
	sl.relocated = sl.relocated || fate.Moved && sl.home == HomePlaced
	switch {
	case fate.Gone || fate.Changed:
		sl.change = changedWhole
		sl.oweWholeBind()
	case len(fate.Payloads) > 0:
		sl.change = max(sl.change, changedInPart)
		sl.owePartialBind(fate.Payloads)
	}
}

func (p *pass) trackFocus(old, now *list.List) {
	id := p.v.focusedItem()
	if id == 0 {
		return
	}
	position, ok := old.Position(id)
	if !ok {
		return
	}
	switch fate := p.delta.Track(position, id); {
	case fate.Gone:
		p.refocus = fate.Gap
	case p.v.screen.focus.viewport == p.v && !now.At(fate.Position).Flags.Has(list.Focusable):
		p.refocus = fate.Position
	}
}

// startAfresh forgets the viewport's place.
func (p *pass) startAfresh() {
	p.inView, p.follow, p.trailMark = p.inView[:0], followNothing, sighting{}
	p.v.target.active, p.v.lastFocus, p.v.remembered = false, 0, nil
	p.v.items.ForgetMeasurements()
	p.v.dropTrail()
}
