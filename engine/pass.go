package engine

import (
	"sync"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/place"
	"github.com/recyclerd/recyclerd/engine/internal/recycler"
	"github.com/recyclerd/recyclerd/engine/internal/ruler"
	"github.com/recyclerd/recyclerd/engine/layout"
)

// A change is what a layout pass is to bring about. The zero value lays the same
// items out again where they are.
type change struct {
	motion motion

	// destroySlots starts with no slots, and startAfresh with no place.
	destroySlots, startAfresh bool
	// reshape measures the viewport again, and counts any move as asked for.
	reshape bool
	config  *checkedConfig
	size    *Size
	edits   *listEdits
	// heldCell is a position that keeps its place through the edits, in place of an item.
	heldCell *layout.Cell

	measurements []Measurement
	// held is a renderer's view to take over.
	held *HeldViewport
	// scrollTo is a top to scroll to, and target an item to go to, by a plan if smooth.
	scrollTo *int64
	target   place.Target
	smooth   bool
}

// motion is what a pass animates.
type motion uint8

const (
	animateNothing motion = iota // and end what is running
	animateRunning               // only slots that are already animating
	animateAll
)

// relayout is the one way in which a viewport is laid out anew. Only a plain scroll
// and edits out of view do without it.
func (v *Viewport) relayout(c *change) {
	p := v.preLayout(c.motion)
	p.beginPictures(c)
	if !p.apply(c) {
		p.free()
		return
	}
	v.screen.passes.layout++
	p.layOut()
	p.postLayout()
	v.shapes.top = v.geo.Top()
	focus := p.focus
	p.free()
	v.windowChanged()
	v.settleFocus(focus)
}

// A pass is the state of one relayout.
type pass struct {
	passState
	passSpace
}

// passState starts each pass as the zero value.
type passState struct {
	v      *Viewport
	motion motion

	// What changed. With none of these, the items are where they were.
	edited, reshaped, measured bool
	newLayout                  bool
	delta                      ruler.Delta
	// smooth asks for a scroll plan to the target.
	smooth bool
	// extraSlots is added to the viewport's budget.
	extraSlots int

	// The viewport before the pass.
	offset int64
	view   geometry.Extent
	focus  focusChange
	// pathStart is an item at the start of a scroll plan's path.
	pathStart pathItem

	// window is the extent that cells covers.
	window window
	// reflowed says that the layout corrected an estimate.
	reflowed bool

	// drift is how far the offset moved.
	drift int64
	// oldHeader is the slot of the offscreen header before the pass, if any.
	oldHeader  *recycler.Slot
	anchorSlot Slot
}

// passSpace is memory that outlives a pass, and holds nothing between passes.
type passSpace struct {
	place place.Pass
	scrap recycler.Scrap
	// nearby is the cells in and around the window before the pass.
	nearby []layout.Cell
	shown  []shownItem
	// picture is the window before the pass, and seenCells what the layout gets of it.
	picture   picture
	seenCells []layout.Cell
	// cells is the new window, and around that and a viewport's length each way.
	cells, around []layout.Cell
	requests      []recycler.Request
	arrivals      []arrival
}

// passes spares each viewport scratch space of its own.
var passes = sync.Pool{New: func() any { return new(pass) }}

// newPass returns a pass with no state, which must be freed.
func newPass() *pass {
	p, _ := passes.Get().(*pass)
	return p
}

// preLayout is the first step: it records where things are. It binds nothing, as
// the old places of items that may come into view are a matter of geometry.
func (v *Viewport) preLayout(m motion) *pass {
	p := newPass()
	p.v, p.offset, p.view, p.reflowed = v, v.geo.Offset(), v.geo.View(), v.geo.Reflowed()
	if v.recycler.Attached() {
		p.motion = m
	}
	p.place.Begin(&v.place, &p.delta)
	p.shown = v.shownItems(p.shown)
	if header := v.recycler.OffscreenHeader(); header != noPosition {
		p.oldHeader = v.recycler.PlacedAt(header)
	}
	p.notePathStart()
	p.noteFocus()
	if p.motion == animateAll && v.geo.Count() > 0 {
		p.nearby = v.fillAround(p.nearby, v.window.Extent)
	}
	return p
}

// apply is the second step: it hands the change to the parts of the viewport. It
// reports false if the change turns out to be none.
func (p *pass) apply(c *change) bool {
	v := p.v
	p.reshaped, p.smooth = c.reshape, c.smooth
	if c.reshape {
		p.place.Reshape()
	}
	if c.destroySlots {
		v.recycler.DestroyAll()
		v.clearWindow()
		p.oldHeader = nil
	}
	if c.config != nil {
		p.newLayout = v.reconfigure(*c.config)
	}
	if c.size != nil {
		v.size = *c.size
	}
	if c.edits != nil {
		p.followEdits(c.edits)
	}
	if c.startAfresh {
		p.place.Forget()
		p.pathStart, p.focus.wasInView = pathItem{}, false
		v.forgetNested()
		v.dropPath()
	}
	switch {
	case c.measurements != nil:
		return p.takeMeasurements(c.measurements)
	case c.heldCell != nil:
		p.place.HoldPosition(*c.heldCell)
	case c.held != nil:
		p.adoptView(c.held)
	case c.scrollTo != nil:
		p.place.ScrollTo(*c.scrollTo)
	case c.target.Active:
		p.place.GoTo(c.target)
	}
	return true
}

// followEdits takes everything that the viewport knows by position into a new list.
func (p *pass) followEdits(e *listEdits) {
	v := p.v
	old := geometry.OrEmpty(v.geo.List())
	p.delta, p.edited = e.delta, true
	if p.afterReset() {
		p.motion = animateNothing
	}
	p.place.BeforeEdits()
	v.geo.SetList(e.list, &p.delta)
	v.recycler.FollowEdits(&p.delta)
	p.place.AfterEdits()
	p.picture.follow(&p.delta)
	v.shapes.follow(&p.delta)
	p.followFocus(old)
	v.noteEdits()
}

func (p *pass) afterReset() bool {
	return p.delta.Kind == ruler.Reset || p.delta.Kind == ruler.ResetIgnoringIDs
}

// rearranged reports whether the items' boxes may have changed.
func (p *pass) rearranged() bool { return p.edited || p.reshaped || p.measured }

func (p *pass) free() {
	p.place.Reset()
	clear(p.requests)
	p.passState = passState{}
	p.picture.reset()
	p.nearby, p.shown, p.seenCells = p.nearby[:0], p.shown[:0], p.seenCells[:0]
	p.cells, p.around, p.requests, p.arrivals = p.cells[:0], p.around[:0], p.requests[:0], p.arrivals[:0]
	passes.Put(p)
}
