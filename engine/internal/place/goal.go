package place

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// chooseGoal decides whether the view goes to the target, stays at an end, or only
// goes with the anchor.
func (p *Pass) chooseGoal() {
	st, t := p.state, &p.state.target
	hidden := p.showedNothing()
	if p.edited && p.atStart && p.atEnd && !hidden {
		// A list that fits its view cannot be scrolled to an end, and is at both.
		p.follow = st.config.followAt(true, true)
		st.follow = p.follow
	}
	switch {
	case !t.Active:
	case p.wentTo || t.waiting:
		p.toTarget = true
	case p.scrolled:
	case p.follow != followNothing:
		// Estimates may be all that put the view at that end.
		p.toTarget = p.settling && t.origin != reshaped
		t.Active = p.toTarget
	case hidden:
		p.toTarget = true
	case p.reshaped:
		p.toTarget = !p.plain || t.beyondAndroid
	case t.origin != askedFor:
		p.toTarget = p.settling && !t.provisional
	case p.edited:
		// A target that a bound stopped must not jump when items arrive beyond it.
		p.toTarget = st.reached && p.WasInView(t.ID) && (!p.plain || t.beyondAndroid)
	default:
		p.toTarget = true
	}
	switch {
	case p.toTarget:
		p.follow = followNothing
	case p.measuring && p.follow == followNothing && p.rests():
		p.follow = followStart
		if st.config.StackFromEnd {
			p.follow = followEnd
		}
	}
}

// isPlain reports whether the view has only what Android has: items of fixed sizes, and
// no following, snapping or headers. Android's rules then decide what holds still.
func (p *Pass) isPlain() bool {
	g, c := p.state.geo, &p.state.config
	return !c.FollowStart && !c.FollowEnd && !c.Snaps && !g.HasHeaders() && !slices.ContainsFunc(p.inView, func(s viewItem) bool {
		return s.flags.Has(list.Estimated) || g.Items().At(s.Position).Ratio != 0
	})
}

// showedNothing reports whether the view had no size, or only empty items.
func (p *Pass) showedNothing() bool { return p.view.Empty() || len(p.inView) == 0 }

// rests reports whether the view is at the end that it opens at, and has not only
// just been scrolled there. It stays there while it is measured or reshaped.
func (p *Pass) rests() bool {
	if len(p.inView) == 0 {
		return false
	}
	atBound, first := p.atStart, &p.inView[0]
	if p.state.config.StackFromEnd {
		atBound, first = p.atEnd, &p.inView[len(p.inView)-1]
	}
	return atBound && (!first.entered || !p.state.seen.scrolled)
}

// Destination returns the top that the view should have, as far as the bounds are
// known.
func (p *Pass) Destination() int64 {
	st, top := p.state, p.aim.From
	if st.config.StackFromEnd {
		top = p.aim.To - st.geo.Span()
	}
	least, most := st.geo.ScrollRange()
	switch {
	case p.toTarget:
		top = st.align(&st.target, top)
	case p.follow == followStart:
		top = least
	case p.follow == followEnd:
		top = most
	}
	return clamp(top, least, most)
}

// Decided reports whether nothing may adjust the Destination: the view follows an end,
// or returns to a picture that it has had.
func (p *Pass) Decided() bool { return p.returning || p.reshaped && p.follow != followNothing }

// End takes the cells of the new window, which are none if there are no items.
func (p *Pass) End(cells []layout.Cell) {
	st, t := p.state, &p.state.target
	if p.rearranged {
		st.lastAnchor = p.anchor.id
	}
	if p.measuring && st.seen.entry != followNothing && !st.awaitsMeasurements(cells) {
		st.seen.entry = followNothing
	}
	if st.geo.Count() == 0 {
		t.Active, st.follow = false, followUndecided
	}
	if t.Active && !p.scrolled {
		p.reviewTarget(cells)
	}
}

// reviewTarget ends a target that the view has left, and says whether arriving at
// one may start following.
func (p *Pass) reviewTarget(cells []layout.Cell) {
	st, t, g := p.state, &p.state.target, p.state.geo
	if !p.toTarget && !p.WasInView(t.ID) {
		t.Active = false
		return
	}
	wanted := st.TopFor(*t, g.Top())
	wasReached := st.reached
	st.reached = wanted == g.Top()
	if !p.toTarget {
		t.Active = st.reached || !wasReached && g.InBounds(wanted) == g.Top()
		return
	}
	if !st.reached {
		p.retarget(wanted)
	}
	arriving := p.wentTo || t.waiting || p.settling && t.origin != reshaped
	t.waiting = (g.Span() == 0 || g.Content().Empty()) && (p.wentTo || t.waiting)
	switch {
	case !arriving:
	case t.waiting || t.origin == restored && !st.reached && st.awaitsMeasurements(cells):
		st.follow = followNothing
	default:
		st.follow = followUndecided
	}
}
