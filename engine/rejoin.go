package engine

import (
	"cmp"

	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// HeldViewport is where a renderer has a viewport that another screen laid out.
type HeldViewport struct {
	Offset int64
	// AnchorID names a placed item to keep where it is, or is 0. AnchorPosition is
	// used if that item has gone.
	AnchorID       list.ID
	AnchorPosition int
	AnchorRect     Rect
	Measurements   []Measurement
	Bound          Bound
}

// Rejoin moves a newly opened viewport into the content space that a renderer
// already has, so that its offset need not change. The viewport is then in epoch
// 1, which no frame announces. Follow it with [Screen.Reconcile].
func (v *Viewport) Rejoin(held HeldViewport) error {
	if err := held.validate(); err != nil || v.closed {
		return err
	}
	if v.told.known {
		return refuse(WrongState, "", "viewport %d has already been in a frame", v.id)
	}
	p := v.preLayout(still)
	top := v.axis.topAt(held.Offset)
	p.transplant(top, &held)
	p.finish()
	if meant := v.meant(top, held.Bound); held.Bound != BoundNone && v.inBounds(meant) != v.top {
		v.moveTo(meant)
	}
	v.epoch, v.history = 1, history{revision: 1}
	v.news = news{touched: true, reflow: true, corrected: v.top != top}
	v.screen.trimPool()
	return nil
}

func (h *HeldViewport) validate() error {
	for _, n := range [...]int64{h.Offset, h.AnchorRect.X, h.AnchorRect.Y} {
		if n < -maxOffset || n > maxOffset {
			return refuse(LimitExceeded, "offset", "%d is beyond any list", n)
		}
	}
	return cmp.Or(
		within("", "anchor_position", h.AnchorPosition, list.MaxLen),
		known("bound", h.Bound, BoundMax),
		validateMeasurements(h.Measurements),
	)
}

// transplant makes the pass start from the renderer's view instead of the
// viewport's.
func (p *pass) transplant(top int64, held *HeldViewport) {
	v := p.v
	for i := range p.inView {
		p.inView[i].Start += top - v.top
		p.inView[i].End += top - v.top
	}
	v.top = top
	p.view, p.offset, p.measured = v.view(), v.offset(), true
	p.scrolled(top)
	if v.count == 0 {
		return
	}
	for _, m := range held.Measurements {
		v.items.Measure(m.ID, m.Size)
	}
	if t := (place{id: held.AnchorID, position: held.AnchorPosition}).target(v.list); t.active {
		inset := v.axis.margins(v.decoration(v.list.At(t.position).ViewType).Insets).lead
		start := v.axis.extentOf(held.AnchorRect).from - int64(inset)
		if abs(start-top) > maxGlide+list.MaxSize {
			start = top
		}
		p.anchor = anchor{Anchor: layout.Anchor{Was: -1, Now: t.position}, at: start, set: true}
		v.target.active = false
	}
}
