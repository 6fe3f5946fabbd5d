package place

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/ruler"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// An anchor is an item that keeps its place in content space across a pass.
type anchor struct {
	// was and now are its positions before and after.
	was, now int
	// id is 0 unless the same item was in view before.
	id list.ID
	// edge is the part of the item's box that lies at the coordinate at.
	edge Align
	at   int64
	set  bool
}

func (a *anchor) forLayout() layout.Anchor { return layout.Anchor{Was: a.was, Now: a.now} }

// restore moves content space so that the anchor is in its place.
func (a *anchor) restore(g *geometry.Geometry) { g.Rebase(a.now, a.edge.of, a.at) }

// Anchor returns the item that the pass holds still, and its new position. The ID
// is 0 unless that item was in view.
func (p *Pass) Anchor() (list.ID, int) { return p.anchor.id, p.anchor.now }

// Trailing reports whether the anchor is held by its end.
func (p *Pass) Trailing() bool {
	if p.toTarget || p.anchor.id == 0 {
		return p.state.config.StackFromEnd
	}
	return p.anchor.edge == End
}

// ChooseAnchor decides where the view goes and which item holds still. Rearranged
// says whether boxes may have changed. There must be an item.
func (p *Pass) ChooseAnchor(focused list.ID, rearranged bool) {
	p.rearranged, p.focused, p.plain = rearranged, focused, p.plain && focused == 0
	p.chooseGoal()
	if !p.anchor.set {
		p.anchor = p.chooseAnchor(focused)
	}
	if p.reshaped {
		p.keepThroughReshaping()
	}
}

// chooseAnchor tries the rules in the order in which they outrank each other.
func (p *Pass) chooseAnchor(focused list.ID) anchor {
	st, edge := p.state, Start
	switch {
	case len(p.inView) > 0:
	case p.rearranged:
		return p.openingAnchor()
	default:
		return p.nearestEnd()
	}
	if s := p.find(st.target.ID); s != nil && p.toTarget && p.rearranged {
		return anchorOn(s, st.target.Position, st.target.Align)
	}
	if a, ok := p.collapsedSection(); ok {
		return a
	}
	if a, ok := p.expandedSection(); ok {
		return a
	}
	if a, ok := p.growingItem(); ok {
		return a
	}
	rests := p.reshaped && !p.edited && p.rests()
	if st.config.StackFromEnd || p.reshaped && p.follow == followEnd {
		edge = End
		slices.Reverse(p.inView)
	}
	if first := &p.inView[0]; rests {
		return anchorOn(first, first.Position, edge)
	}
	if s := p.find(st.lastAnchor); s != nil && (p.settling || edge.of(s.Box) == edge.of(p.inView[0].Box)) {
		p.prefer(s)
	}
	if s := p.find(focused); s != nil {
		p.prefer(s)
	}
	if a, ok := p.bestInView(edge); ok {
		return a
	}
	return p.lastResort(edge)
}

// growingItem anchors on the topmost item that grows or shrinks, by its top edge, so
// that its text stays put. That is for any item in view of a list that is away from
// the end that it follows, and in other lists for one that takes up most of the view.
func (p *Pass) growingItem() (a anchor, ok bool) {
	if !p.growth || p.follow != followNothing {
		return anchor{}, false
	}
	follows, flipped := p.state.config.FollowStart || p.state.config.FollowEnd, p.state.geo.Flipped()
	for i := range p.inView {
		s := &p.inView[i]
		if !s.grew || s.id == p.header.id || !follows && (s.entered || !p.takesMostOfView(s)) {
			continue
		}
		switch fate := p.delta.Track(s.Position, s.id); {
		case !stays(&fate):
		case flipped && (!ok || s.End > a.at):
			a, ok = anchorOn(s, fate.Position, End), true
		case !flipped && (!ok || s.Start < a.at):
			a, ok = anchorOn(s, fate.Position, Start), true
		}
	}
	return a, ok
}

func (p *Pass) takesMostOfView(s *viewItem) bool {
	return 2*(min(s.End, p.view.To)-max(s.Start, p.view.From)) > p.view.To-p.view.From
}

// A flaw is a reason to anchor on another item if there is one. Each outweighs all
// those before it together.
type flaw uint8

const (
	unmeasured flaw = 1 << iota
	displaced
	underHeader
	justEntered
	// pinned is a header, which stays at the edge wherever its rows go.
	pinned
)

func (p *Pass) flawsOf(s *viewItem) (flaws flaw) {
	if s.resized && !s.grew || p.measuring && s.flags.Has(list.Estimated) && p.state.geo.Items().Unmeasured(s.Position) {
		flaws |= unmeasured
	}
	if s.id == p.focused {
		// Its edge holds whatever size it gets. Another anchor could push it out of view.
		flaws = 0
	}
	if s.displaced {
		flaws |= displaced
	}
	if p.header.id != 0 && !p.uncovered.Overlaps(&s.Box) {
		flaws |= underHeader
	}
	if s.entered {
		flaws |= justEntered
	}
	if s.id == p.header.id && !p.header.collapsed {
		flaws |= pinned
	}
	return flaws
}

// bestInView anchors on the first of the least flawed items that stay in place.
func (p *Pass) bestInView(edge Align) (a anchor, ok bool) {
	var best *viewItem
	var least flaw
	var position int
	for i := range p.inView {
		s := &p.inView[i]
		flaws := p.flawsOf(s)
		if s.flags.Has(list.NeverAnchor) || best != nil && flaws >= least {
			continue
		}
		if fate := p.delta.Track(s.Position, s.id); stays(&fate) {
			best, least, position = s, flaws, fate.Position
			if flaws == 0 {
				break
			}
		}
	}
	if best == nil {
		return anchor{}, false
	}
	return anchorOn(best, position, p.shownEdge(best, edge)), true
}

// shownEdge returns the other edge of a resized item if only that one is in view.
func (p *Pass) shownEdge(s *viewItem, edge Align) Align {
	switch {
	case !s.resized:
	case edge == Start && s.Start < p.view.From && s.End < p.view.To:
		return End
	case edge == End && s.End > p.view.To && s.Start > p.view.From:
		return Start
	}
	return edge
}

// prefer moves an item to the front of those in view.
func (p *Pass) prefer(s *viewItem) {
	preferred := *s
	i := slices.IndexFunc(p.inView, func(other viewItem) bool { return other.id == preferred.id })
	copy(p.inView[1:], p.inView[:i])
	p.inView[0] = preferred
}

func anchorOn(s *viewItem, position int, edge Align) anchor {
	return anchor{was: s.Position, now: position, id: s.id, edge: edge, at: edge.of(s.Box), set: true}
}

// firstAnchorable returns the first item that may anchor, or else the first.
func firstAnchorable(items []viewItem) *viewItem {
	return &items[max(slices.IndexFunc(items, func(s viewItem) bool { return !s.flags.Has(list.NeverAnchor) }), 0)]
}

// lastResort is for a view in which nothing qualifies. It shows what now stands
// where the items were.
func (p *Pass) lastResort(edge Align) anchor {
	s, count := firstAnchorable(p.inView), p.state.geo.Count()
	fate := p.delta.Track(s.Position, s.id)
	a := anchorOn(s, s.Position, edge)
	switch neverAnchor := s.flags.Has(list.NeverAnchor); {
	case !p.edited:
		return a
	case neverAnchor && edge == End:
		a.now += count - p.oldCount
	case neverAnchor || p.delta.Kind == ruler.Reset || p.delta.Kind == ruler.ResetIgnoringIDs:
	case edge == End:
		a.now, a.at = fate.Gap-1, min(a.at, p.uncovered.To)
	default:
		a.now, a.at = fate.Gap, max(a.at, p.uncovered.From)
	}
	a.id, a.now = 0, clamp(a.now, 0, count-1)
	return a
}

// nearestEnd is for a view that has overshot an estimated bound. The items stay
// where they are, and the view comes back to them.
func (p *Pass) nearestEnd() anchor {
	g, position := p.state.geo, 0
	if g.Top() > g.Content().From {
		position = g.Count() - 1
	}
	return anchor{was: position, now: position, at: g.Box(position).Start, set: true}
}

// openingAnchor is for a viewport that showed nothing.
func (p *Pass) openingAnchor() anchor {
	p.follow, p.state.follow = followStart, followUndecided
	if c := &p.state.config; c.StackFromEnd || c.FollowEnd {
		p.follow = followEnd
	}
	return anchor{was: noPosition, at: p.view.From, set: true}
}
