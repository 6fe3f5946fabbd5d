package engine

import (
	"sync"

	"github.com/recyclerd/recyclerd/engine/internal/ruler"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// A pass lays a viewport out anew, in three steps. [Viewport.preLayout] records
// where things are. The caller then makes its change, and [pass.finish] runs
// layOut, which is geometry alone, and postLayout, which gives it slots.
type pass struct {
	v      *Viewport
	motion motion

	// What changed. With none of these, the items are where they were.
	edited, reshaped, measured bool
	newArrangement, reset      bool
	delta                      ruler.Delta

	// The viewport before the pass.
	offset   int64
	view     extent
	oldCount int
	// refocus is where the focused item was, if it can no longer have the focus.
	refocus int
	// trailMark is an item at the start of a scroll plan's path.
	trailMark sighting

	// aim is where the view should be if no target or end is followed.
	aim    extent
	follow follow
	// glide asks for a scroll plan to the target.
	glide bool
	// anchor keeps its place in content space. pivot is the item that holds
	// content space still while the view is filled: the anchor, or one far from it.
	anchor, pivot anchor
	// window is the extent that cells covers.
	window extent
	// reflowed says that the layout corrected an estimate.
	reflowed bool

	// drift is how far the offset moved.
	drift int64
	// parked is the slot of the header that was before the window, if any.
	parked     *slot
	anchorSlot Slot
	// searches counts the look-ups in nearby.
	searches int

	passScratch
}

// passScratch is space that outlives a pass, and holds nothing between passes.
type passScratch struct {
	// inView and nearby are the items in and around the view before the pass.
	inView, nearby []sighting
	shown          []shownItem
	// cells is the new window, and around that and a viewport's length each way.
	cells, around []layout.Cell
	scrap, unused []*slot
	entrants      []entrant
	arrivals      []arrival
}

// passes spares each viewport scratch space of its own.
var passes = sync.Pool{New: func() any { return new(pass) }}

func (v *Viewport) newPass() *pass {
	p, _ := passes.Get().(*pass)
	p.v = v
	return p
}

// motion is what a pass animates.
type motion uint8

const (
	still    motion = iota // nothing, and it ends what is running
	retarget               // only slots that are already animating
	animate
)

type follow uint8

const (
	followNothing follow = iota
	followStart
	followEnd
)

// A sighting is an item as pre-layout found it.
type sighting struct {
	layout.Cell
	id          list.ID
	neverAnchor bool
	// unsettled marks an item whose size is being found out.
	unsettled bool
	// estimated marks an item that the client is to measure, and measured one that it has.
	estimated, measured bool
}

// preLayout starts a pass. It binds nothing: the old places of items that may
// come into view are a matter of geometry.
func (v *Viewport) preLayout(m motion) *pass {
	p := v.newPass()
	p.offset, p.view, p.oldCount, p.refocus = v.offset(), v.view(), v.count, gone
	p.aim, p.reflowed = p.view, v.reflowed
	if !v.dormant {
		p.motion = m
	}
	switch least, most := v.scrollRange(); {
	case v.config.FollowEnd && v.top >= most:
		p.follow = followEnd
	case v.config.FollowStart && v.top <= least:
		p.follow = followStart
	}
	p.inView = v.sightings(p.inView)
	for i := range p.inView {
		s := &p.inView[i]
		s.measured = s.estimated && !v.items.Unmeasured(s.Position)
	}
	p.shown = v.shownItems(p.shown)
	p.markTrail()
	if p.motion == animate && v.count > 0 {
		p.around = v.fill(p.around, v.surrounding(v.window), v.maxSurrounding())
		p.nearby = v.sight(p.nearby, p.around)
	}
	return p
}

// sightings appends the items in view. If none has a slot, it asks the layout.
func (v *Viewport) sightings(seen []sighting) []sighting {
	view := v.view()
	for _, sl := range v.inWindow() {
		if view.holds(&sl.box) {
			seen = append(seen, sighting{})
			seen[len(seen)-1].set(sl.position, &sl.box, sl.id, sl.flags)
		}
	}
	if len(seen) > 0 || v.count == 0 {
		return seen
	}
	view.to = max(view.to, view.from+1)
	return v.sight(seen, v.fill(nil, view, layout.MaxLanes))
}

func (v *Viewport) sight(seen []sighting, cells []layout.Cell) []sighting {
	for i := range cells {
		id, _, flags := v.items.Key(cells[i].Position)
		seen = append(seen, sighting{})
		seen[len(seen)-1].set(cells[i].Position, &cells[i].Box, id, flags)
	}
	return seen
}

func (s *sighting) set(position int, box *layout.Box, id list.ID, flags list.Flags) {
	s.Position, s.Box, s.id, s.neverAnchor = position, *box, id, flags.Has(list.NeverAnchor)
	s.estimated = flags.Has(list.Estimated)
}

// scrolled makes the pass a scroll to top.
func (p *pass) scrolled(top int64) {
	p.aim, p.follow = extent{top, top + p.v.axis.span}, followNothing
}

// rearranged reports whether the items' boxes may have changed.
func (p *pass) rearranged() bool { return p.edited || p.reshaped || p.measured }

func (p *pass) finish() {
	v := p.v
	v.screen.stats.Passes++
	p.layOut()
	p.postLayout()
	refocus, focusWasInView, edited := p.refocus, p.sighted(v.focusedItem()) != nil, p.edited
	p.free()
	v.windowChanged()
	if refocus != gone {
		v.recoverFocus(refocus, focusWasInView)
	} else if edited {
		v.inheritFocus()
	}
}

func (p *pass) free() {
	s := &p.passScratch
	clear(s.scrap)
	clear(s.unused)
	clear(s.entrants)
	*p = pass{passScratch: passScratch{
		inView: s.inView[:0], nearby: s.nearby[:0], shown: s.shown[:0], cells: s.cells[:0], around: s.around[:0],
		scrap: s.scrap[:0], unused: s.unused[:0], entrants: s.entrants[:0], arrivals: s.arrivals[:0],
	}}
	passes.Put(p)
}
