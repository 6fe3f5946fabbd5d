package engine

import (
	"slices"
	"time"

	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// scrolling is how the view is moving, in list direction.
type scrolling struct {
	velocity  int64
	roundTrip time.Duration
	backward  bool
	path      scrollPath
	drag      drag
}

// A drag is the user's scrolling since the last fling or jump, which began at a top.
type drag struct {
	active bool
	from   int64
}

// scrollPath keeps the path of a scroll plan placed while the renderer plays it.
type scrollPath struct {
	active bool
	// top is where the plan starts.
	top   int64
	until time.Time
}

// maxPathLength is the longest path that a scroll plan keeps placed.
const maxPathLength = MaxViewportSize

// reported takes a renderer's speed and its wait for an answer.
func (s *scrolling) reported(velocity int64, roundTrip time.Duration) {
	s.velocity, s.roundTrip = velocity, roundTrip
}

// stop says that the view is moved by a call, not by the renderer.
func (s *scrolling) stop() { s.velocity = 0 }

// head sets the direction of travel.
func (s *scrolling) head(backward bool) { s.backward = backward }

// dragFrom notes the top that a scroll starts from, unless a drag is under way.
func (s *scrolling) dragFrom(top int64) {
	if !s.drag.active {
		s.drag = drag{active: true, from: top}
	}
}

func (s *scrolling) endDrag() { s.drag.active = false }

// keepPath keeps everything between a top and the view placed for a time.
func (v *Viewport) keepPath(top int64, d time.Duration) {
	s := v.screen
	if !v.scrolling.path.active {
		s.smoothScrolling = append(s.smoothScrolling, v)
	}
	v.scrolling.path = scrollPath{active: true, top: top, until: s.now.Add(d + v.scrolling.roundTrip + planGrace)}
}

func (v *Viewport) dropPath() {
	if v.scrolling.path.active {
		v.endPath()
	}
}

func (v *Viewport) endPath() {
	v.scrolling.path.active = false
	v.screen.smoothScrolling = without(v.screen.smoothScrolling, v)
}

func (s *Screen) endExpiredScrollPlans() {
	expired := func(v *Viewport) bool { return !s.now.Before(v.scrolling.path.until) }
	// Each search starts afresh: ending one plan may end those of nested viewports.
	for i := slices.IndexFunc(s.smoothScrolling, expired); i >= 0; i = slices.IndexFunc(s.smoothScrolling, expired) {
		v := s.smoothScrolling[i]
		v.dropPath()
		v.moveTo(v.geo.Top())
	}
}

// A pathItem is an item on a scroll plan's path, as pre-layout found it.
type pathItem struct {
	layout.Cell
	id list.ID
}

// notePathStart finds an item where a scroll plan starts, which is where the renderer
// may still be. followPathStart then keeps it placed, wherever the pass puts it.
func (p *pass) notePathStart() {
	path := &p.v.scrolling.path
	if !path.active {
		return
	}
	for _, sl := range p.v.recycler.InWindow() {
		if sl.Box.End > path.top {
			p.pathStart = pathItem{layout.Cell{Position: sl.Position(), Box: sl.Box}, sl.ID()}
			return
		}
	}
}

func (p *pass) followPathStart() {
	v, start := p.v, &p.pathStart
	if start.id == 0 || !p.rearranged() {
		return
	}
	_, anchor := p.place.Anchor()
	if fate := p.delta.Track(start.Position, start.id); !fate.Gone && !fate.Moved && abs(fate.Position-anchor) <= v.screen.maxSlots {
		// The look at that item may make the layout move boxes, the anchor's among them.
		v.geo.Box(fate.Position)
		p.place.Rebase()
		v.scrolling.path.top += v.geo.Box(fate.Position).Start - start.Start
	}
}
