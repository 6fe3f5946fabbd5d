package place

import (
	"github.com/recyclerd/recyclerd/engine/internal/ruler"
	"github.com/recyclerd/recyclerd/engine/list"
)

// A carriedSize is the measurement of an item that an edit changes. A size that was
// computed is carried as outdated.
type carriedSize struct {
	id            list.ID
	size, breadth int32
}

// BeforeEdits is called while the geometry and the slots still have the old list.
func (p *Pass) BeforeEdits() {
	st := p.state
	p.edited = true
	if !p.reshaped {
		p.holdRest()
	}
	if st.target.Active && !p.reshaped {
		p.plain = p.isPlain()
	}
	st.seen.update(p.inView, p.view)
	if p.editsShow() {
		st.seen.entry = followNothing // An estimate in view may now be one that an edit brought.
	}
	for _, sl := range st.recycler.Placed() {
		p.carrySize(sl.Position(), sl.ID(), sl.Flags())
	}
	if len(st.recycler.Placed()) > 0 {
		return
	}
	// What a viewport with no slots will show again counts as placed.
	for i := range p.inView {
		p.carrySize(p.inView[i].Position, p.inView[i].id, p.inView[i].flags)
	}
}

// editsShow reports whether the edits do more to the items in view than push them along.
func (p *Pass) editsShow() bool {
	if len(p.inView) == 0 {
		return true
	}
	first, last := p.inView[0].Position, p.inView[len(p.inView)-1].Position
	_, untouched := p.delta.Shift(first, last-first+1)
	return !untouched
}

func (p *Pass) carrySize(position int, id list.ID, flags list.Flags) {
	if !flags.Has(list.Estimated) {
		return
	}
	if size, breadth, ok := p.state.geo.Items().Measured(position); ok {
		if fate := p.delta.Track(position, id); changed(&fate) {
			p.carried = append(p.carried, carriedSize{id, size, max(breadth, ruler.Outdated)})
		}
	}
}

func changed(fate *ruler.Fate) bool { return !fate.Gone && (fate.Changed || len(fate.Payloads) > 0) }

func stays(fate *ruler.Fate) bool { return !fate.Gone && !fate.Moved }

// AfterEdits is called once they have the new one. A changed item gets its measured
// size back, which is nearer the truth than its estimate.
func (p *Pass) AfterEdits() {
	st := p.state
	for _, c := range p.carried {
		st.geo.Items().MeasureAcross(c.id, c.size, c.breadth)
	}
	if st.config.FollowStart || st.config.FollowEnd {
		for i := range p.inView {
			s := &p.inView[i]
			fate := p.delta.Track(s.Position, s.id)
			s.grew = changed(&fate)
			p.growth = p.growth || s.grew
		}
	}
	if st.target.Active {
		p.followTarget()
	}
}

// followTarget takes the target to its new position. One that is moved or removed
// holds the view no longer, unless the view has no size: it then has no other place.
func (p *Pass) followTarget() {
	t, g := &p.state.target, p.state.geo
	switch fate := p.delta.Track(t.Position, t.ID); {
	case stays(&fate) || t.waiting && !fate.Gone:
		t.Position = fate.Position
	case p.showedNothing() && g.Count() > 0:
		t.Position = min(fate.Gap, g.Count()-1)
		t.ID, _, _ = g.Items().Key(t.Position)
	default:
		t.Active = false
	}
}
