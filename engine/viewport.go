package engine

import (
	"maps"

	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// A Viewport shows one list on a screen. Once it is closed, its methods do
// nothing.
type Viewport struct {
	screen *Screen
	id     ViewportID
	config Config
	size   Size
	// list is nil if there is none.
	list *list.List

	geometry
	recycler
	nesting

	// window is the extent that has slots: the view and its overscan.
	window extent
	travel travel
	trail  trail
	target target
	// lastAnchor is the item that the last pass held still, until a scroll.
	lastAnchor list.ID
	// header is the position of a sticky header that is placed although its box
	// is before the window, or gone.
	header int

	decorated, hasHeaders bool
	// trimmed says that the window was cut to the slot budget, and truncated that
	// the view was too.
	trimmed, truncated bool
	closed             bool
	// frozen is what waits for the thaw.
	frozen *frozen

	epoch   uint32
	history history
	news    news
	told    toldViewport
}

// noList stands in for a missing list, so that only the edges check for nil.
var noList = new(list.List)

// ID returns the number that the viewport was opened with.
func (v *Viewport) ID() ViewportID { return v.id }

// List returns the last list that the viewport was given, or nil.
func (v *Viewport) List() *list.List {
	if v.frozen != nil {
		return v.frozen.list
	}
	return v.list
}

// Closed reports whether the viewport, or one that it is nested in, was closed.
func (v *Viewport) Closed() bool { return v.closed }

// Update shows a later version of the list, however many were skipped, and
// animates the difference. Any other list counts as a reset; nil is no list.
func (v *Viewport) Update(l *list.List) {
	switch {
	case v.closed:
	case v.frozen != nil:
		v.frozen.list = l
	case l != v.list:
		v.update(l)
		v.screen.trimPool()
	}
}

func (v *Viewport) update(l *list.List) {
	delta := v.deltaTo(l)
	if v.slip(l, &delta) {
		v.inheritFocus()
		return
	}
	m := still
	if v.config.Animations.enabled() {
		m = animate
	}
	p := v.preLayout(m)
	p.setList(l, delta)
	p.finish()
}

// Resize offers the viewport other room. It is refused if the view would hold
// more items than there may be slots.
func (v *Viewport) Resize(size Size) error {
	if err := size.validate(""); err != nil || v.closed {
		return err
	}
	if v.frozen != nil {
		v.frozen.size = size
	} else if size != v.size {
		if err := v.tryOut(size, v.config, v.list); err != nil {
			return err
		}
		v.resize(size)
		v.screen.trimPool()
	}
	return nil
}

func (v *Viewport) resize(size Size) {
	p := v.preLayout(still)
	v.size = size
	p.reshaped = true
	p.finish()
}

// configure takes a valid config and an arrangement of its layout.
func (v *Viewport) configure(config Config, arrangement layout.Arrangement) {
	config.Decorations = maps.Clone(config.Decorations)
	v.config, v.arrangement = config, arrangement
	v.decorated = config.Decoration != Decoration{} || len(config.Decorations) > 0
	v.restAtEnd = config.StackFromEnd
	v.axis.configure(&config)
	v.items.Configure(v.rulerSpec())
}

// arrange checks a config and returns an arrangement of its layout, if any.
func (c *Config) arrange() (layout.Arrangement, error) {
	if err := c.validate(); err != nil || c.Layout == nil {
		return nil, err
	}
	arrangement, err := c.Layout.Arrange()
	if err != nil {
		return nil, refuse(Invalid, "config.layout", "%v", err)
	}
	return arrangement, nil
}

// Placed returns the positions that have slots, and those that are to be
// prefetched on either side.
func (v *Viewport) Placed() (from, count int) {
	placed := v.inWindow()
	if len(placed) == 0 {
		return 0, 0
	}
	ahead := v.config.Prefetch.Items
	from = max(placed[0].position-ahead, 0)
	return from, min(placed[len(placed)-1].position+1+ahead, v.count) - from
}

// inWindow returns the placed slots, less a header that is before the window.
func (v *Viewport) inWindow() []*slot {
	if v.header != gone {
		return v.placed[1:]
	}
	return v.placed
}

// inView returns the first and the last slot in view, or nils.
func (v *Viewport) inView() (first, last *slot) {
	view, placed := v.view(), v.placed
	for len(placed) > 0 && !view.holds(&placed[0].box) {
		placed = placed[1:]
	}
	if len(placed) == 0 {
		return nil, nil
	}
	end := len(placed) - 1
	for !view.holds(&placed[end].box) {
		end--
	}
	return placed[0], placed[end]
}
