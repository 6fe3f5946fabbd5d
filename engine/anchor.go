package engine

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// An anchor is an item that keeps its place in content space across a pass.
type anchor struct {
	layout.Anchor
	// id is 0 unless the same item was in view before.
	id list.ID
	// edge is the part of the item's box that lies at the coordinate at.
	edge Align
	at   int64
	set  bool
}

func edgeOf(b layout.Box, edge Align) int64 {
	switch edge {
	case AlignEnd:
		return b.End
	case AlignCenter:
		return b.Start + (b.End-b.Start)/2
	default:
		return b.Start
	}
}

// chooseAnchor picks, from the items that were in view, the first of: the target,
// the focus, the last anchor, and the rest from the leading edge (from the
// trailing one in a list stacked from the end).
func (p *pass) chooseAnchor() anchor {
	v, edge := p.v, AlignStart
	switch {
	case len(p.inView) > 0:
	case p.rearranged():
		return p.freshAnchor()
	default:
		return p.nearestEnd()
	}
	if v.config.StackFromEnd {
		edge = AlignEnd
		slices.Reverse(p.inView)
	}
	if s := p.sighted(v.target.id); s != nil && v.target.active && p.rearranged() {
		return p.anchorOn(s, v.target.position, v.target.align)
	}
	if s := p.sighted(v.lastAnchor); s != nil && edgeOf(s.Box, edge) == edgeOf(p.inView[0].Box, edge) {
		p.prefer(s)
	}
	if s := p.sighted(v.focusedItem()); s != nil {
		p.prefer(s)
	}
	for i := range p.inView {
		s := &p.inView[i]
		if s.neverAnchor || s.unsettled {
			continue
		}
		if fate := p.delta.Track(s.Position, s.id); !fate.Gone && !fate.Moved {
			return p.anchorOn(s, fate.Position, edge)
		}
	}
	return p.lastResort(edge)
}

func (p *pass) sighted(id list.ID) *sighting {
	if id == 0 {
		return nil
	}
	return sightingOf(p.inView, id)
}

func sightingOf(seen []sighting, id list.ID) *sighting {
	for i := range seen {
		if seen[i].id == id {
			return &seen[i]
		}
	}
	return nil
}

// prefer moves a sighting to the front.
func (p *pass) prefer(s *sighting) {
	preferred := *s
	i := slices.IndexFunc(p.inView, func(other sighting) bool { return other.id == preferred.id })
	copy(p.inView[1:], p.inView[:i])
	p.inView[0] = preferred
}

func (p *pass) anchorOn(s *sighting, position int, edge Align) anchor {
	return anchor{Anchor: layout.Anchor{Was: s.Position, Now: position}, id: s.id, edge: edge, at: edgeOf(s.Box, edge), set: true}
}

// lastResort is for a view in which nothing qualifies. It shows what now stands
// where the items were.
func (p *pass) lastResort(edge Align) anchor {
	s := &p.inView[max(slices.IndexFunc(p.inView, func(s sighting) bool { return !s.neverAnchor }), 0)]
	fate := p.delta.Track(s.Position, s.id)
	a := p.anchorOn(s, s.Position, edge)
	switch {
	case s.neverAnchor && edge == AlignEnd:
		a.Now += p.v.count - p.oldCount
	case s.neverAnchor || p.reset:
	case !fate.Gone && !fate.Moved:
		return p.anchorOn(s, fate.Position, edge)
	case edge == AlignEnd:
		a.Now, a.at = fate.Gap-1, min(a.at, p.view.to)
	default:
		a.Now, a.at = fate.Gap, max(a.at, p.view.from)
	}
	a.id, a.Now = 0, clamp(a.Now, 0, p.v.count-1)
	return a
}

// nearestEnd is for a view that has overshot an estimated bound. The items stay
// where they are, and the view comes back to them.
func (p *pass) nearestEnd() anchor {
	v, position := p.v, 0
	if v.top > v.content.from {
		position = v.count - 1
	}
	return anchor{Anchor: layout.Anchor{Was: position, Now: position}, at: v.box(position).Start, set: true}
}

// freshAnchor is for a viewport that showed nothing.
func (p *pass) freshAnchor() anchor {
	if c := &p.v.config; c.StackFromEnd || c.FollowEnd {
		p.follow = followEnd
	} else {
		p.follow = followStart
	}
	return anchor{Anchor: layout.Anchor{Was: -1}, at: p.view.from, set: true}
}
