package place

import (
	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/ruler"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// A Pass keeps the place through one layout pass. Call, in this order: Begin, the
// methods that say what changed, ChooseAnchor, Arrange, Destination for as long as
// the bounds move, and End. One Pass may be used again.
type Pass struct {
	state *State

	// The viewport before the change. uncovered is the view less its pinned header.
	view, uncovered geometry.Extent
	inView          []viewItem
	header          pinnedHeader
	oldCount        int
	atStart, atEnd  bool
	wasUndecided    bool

	// What changed. rearranged says that any box may have.
	delta                       *ruler.Delta
	edited, reshaped, wentTo    bool
	scrolled, rearranged        bool
	measuring, settling, growth bool
	// oldShape is from before a reshaping, and plain is what isPlain said before the change.
	oldShape shape
	plain    bool
	// returning says that the new shape is one that the viewport has had.
	returning bool
	focused   list.ID
	// carried is the measured sizes that have to outlast the edits.
	carried []carriedSize

	// The view goes to the target if toTarget, or else to the end that is followed,
	// or else to aim.
	toTarget bool
	follow   follow
	aim      geometry.Extent
	// anchor keeps its place in content space. pivot is the item that holds content
	// space still while the window is filled: the anchor, or where the view is going.
	anchor, pivot anchor
}

// A viewItem is an item that was in view before the change.
type viewItem struct {
	layout.Cell
	id    list.ID
	flags list.Flags
	// entered marks an item that the user has not had time to see.
	entered bool
	// resized marks an item that this pass gives another size. It grew, or shrank, if
	// the size that it had was a true one.
	resized, grew bool
	// displaced marks an item that would let a resized one push into the view.
	displaced bool
}

// itemsInView appends the items in view. If none has a slot, it asks the layout.
func (st *State) itemsInView(items []viewItem) []viewItem {
	view := st.geo.View()
	for _, sl := range st.recycler.InWindow() {
		if view.Overlaps(&sl.Box) {
			items = append(items, viewItem{})
			s := &items[len(items)-1]
			s.Position, s.Box, s.id, s.flags = sl.Position(), sl.Box, sl.ID(), sl.Flags()
		}
	}
	if len(items) > 0 || st.geo.Count() == 0 {
		return items
	}
	if view.Empty() {
		view.From = min(view.From, st.geo.Content().To-1)
		view.To = view.From + 1
	}
	for _, cell := range st.geo.Fill(nil, view, layout.MaxLanes) {
		id, _, flags := st.geo.Items().Key(cell.Position)
		items = append(items, viewItem{Cell: cell, id: id, flags: flags})
	}
	return items
}

// Begin records what is in view. The pass reads its edits from delta, which the
// caller may fill in until it calls BeforeEdits.
func (p *Pass) Begin(st *State, delta *ruler.Delta) {
	g := st.geo
	least, most := g.ScrollRange()
	p.state, p.delta, p.oldCount = st, delta, g.Count()
	p.view, p.uncovered, p.aim = g.View(), g.View(), g.View()
	p.atStart, p.atEnd = g.Top() <= least, g.Top() >= most
	p.wasUndecided = st.follow == followUndecided
	st.follow = st.following()
	p.follow = st.follow
	p.inView = st.itemsInView(p.inView)
	if g.HasHeaders() && len(p.inView) > 0 {
		p.notePinnedHeader()
	}
}

// Reset readies the Pass for another Begin, and keeps only its scratch space.
func (p *Pass) Reset() {
	inView, carried := p.inView[:0], p.carried[:0]
	*p = Pass{}
	p.inView, p.carried = inView, carried
}

// WasInView reports whether an item was in view at Begin.
func (p *Pass) WasInView(id list.ID) bool { return p.find(id) != nil }

func (p *Pass) find(id list.ID) *viewItem {
	for i := 0; id != 0 && i < len(p.inView); i++ {
		if p.inView[i].id == id {
			return &p.inView[i]
		}
	}
	return nil
}

// ScrollTo makes the pass a scroll to a top.
func (p *Pass) ScrollTo(top int64) {
	p.aim = geometry.Extent{From: top, To: top + p.state.geo.Span()}
	p.scrolled, p.follow = true, followNothing
	if p.wasUndecided {
		p.state.follow = followUndecided
	}
}

// GoTo makes the pass go to a target.
func (p *Pass) GoTo(t Target) {
	t.beyondAndroid = t.origin == askedFor && (t.Align == Center || t.Align == End)
	p.state.target, p.state.pastShapes, p.wentTo = t, p.state.pastShapes[:0], true
	p.state.seen.reset()
}

// Forget makes the viewport start afresh, as if it had just been opened.
func (p *Pass) Forget() {
	p.inView, p.header, p.state.target.Active = p.inView[:0], pinnedHeader{}, false
	p.state.geo.Items().ForgetMeasurements()
}

// MoveView makes the pass start from a view at another top, with the same items in it.
func (p *Pass) MoveView(top int64) {
	g := p.state.geo
	for i := range p.inView {
		p.inView[i].Start += top - g.Top()
		p.inView[i].End += top - g.Top()
	}
	g.SetTop(top)
	p.view, p.uncovered, p.header, p.wasUndecided = g.View(), g.View(), pinnedHeader{}, true
	p.ScrollTo(top)
}

// AnchorAt has the pass start an item's box at a coordinate, whatever was in view.
func (p *Pass) AnchorAt(position int, start int64) {
	p.anchor = anchor{was: noPosition, now: position, at: start, set: true}
	p.state.target.Active = false
}

// StopFollowing says that the view is at an end only because a bound put it there.
func (st *State) StopFollowing() { st.follow = followNothing }

// Recentre brings content space back to zero if edits have moved it very far away,
// and reports whether it did.
func (p *Pass) Recentre() bool {
	far := p.view.From
	if abs(far) <= geometry.MaxOffset/4 {
		return false
	}
	p.anchor.at -= far
	p.aim = p.aim.Grown(far, -far)
	return true
}

// Arrange has the layout take the change, and puts the anchor back where it was.
// A new layout has no earlier places to keep.
func (p *Pass) Arrange(rearranged, newLayout bool) {
	if rearranged {
		held := p.anchor.forLayout()
		if newLayout {
			held.Was = noPosition
		}
		p.state.geo.Rearrange(held)
	}
	p.pivot = p.anchor
	p.Rebase()
}

// PivotOnDestination looks up the item that the view is going to. A layout that
// estimates then corrects itself around that item, and not around the anchor.
func (p *Pass) PivotOnDestination() {
	g, position := p.state.geo, 0
	switch {
	case p.toTarget:
		position = p.state.target.Position
	case p.follow == followEnd:
		position = g.Count() - 1
	case p.follow == followNothing:
		return
	}
	p.pivot = anchor{was: position, now: position, at: g.Box(position).Start}
	g.ReadBounds()
}

// Rebase puts the pivot back in its place after the layout has moved boxes.
func (p *Pass) Rebase() { p.pivot.restore(p.state.geo) }

// ArrangeAgain follows a change of the room across in the middle of a pass.
func (p *Pass) ArrangeAgain() {
	p.state.geo.Rearrange(layout.Anchor{Was: p.pivot.now, Now: p.pivot.now})
	p.Rebase()
}
