package engine

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// offer is one axis of a Size.
type offer struct {
	size, least int32
	mode        MeasureMode
}

func (v *Viewport) offers() (main, cross offer) {
	s := &v.size
	return orient(v.axis.horizontal, offer{s.Height, s.MinHeight, s.HeightMode}, offer{s.Width, s.MinWidth, s.WidthMode})
}

// take returns the size of a viewport that needs this much, padding included.
func (o offer) take(needed int64) int32 {
	switch needed = max(needed, int64(o.least)); o.mode {
	case AtMost:
		return int32(min(needed, int64(o.size)))
	case Unbounded:
		return int32(min(needed, MaxViewportSize))
	default:
		return o.size
	}
}

func (o offer) most() int32 { return o.take(MaxViewportSize) }

// room is the size of a viewport's content, without padding.
type room struct {
	main  int64
	cross int32
}

// resizeTo gives the viewport the size that its content needs, within its offers.
func (v *Viewport) resizeTo(content room) {
	main, cross := v.offers()
	padding := v.axis.padding
	v.resizeAxis(main.take(content.main+int64(padding.along())), cross.take(int64(content.cross+padding.across())))
}

func (v *Viewport) resizeAxis(main, cross int32) {
	v.axis.resize(main, cross)
	v.items.SetCross(v.axis.cross)
}

// contentRoom is what a layout that measures itself asks for, or else nothing.
func (v *Viewport) contentRoom() (content room) {
	if own, ok := v.config.Layout.(layout.SelfMeasurer); ok && v.list != nil {
		content.main, content.cross = own.Measure(&v.items)
	}
	return room{clamp(content.main, 0, MaxViewportSize), clamp(content.cross, 0, MaxViewportSize)}
}

// offerRoom sizes the viewport for the pass's first layout, and reports whether
// the size has yet to be found from that layout.
func (p *pass) offerRoom() bool {
	v := p.v
	if !p.reshaped && (v.config.FixedSize || !p.rearranged()) {
		return false
	}
	main, cross := v.offers()
	if main.mode == Exactly && cross.mode == Exactly {
		v.resizeAxis(main.size, cross.size)
		return false
	}
	// Keeping the size across, where it may stay, keeps the measured items too.
	_, breadth := v.axis.outer()
	if v.axis.cross == 0 {
		breadth = cross.most()
	}
	v.resizeAxis(main.most(), cross.take(int64(breadth)))
	if _, ok := v.config.Layout.(layout.SelfMeasurer); ok {
		v.resizeTo(v.contentRoom())
		return false
	}
	return true
}

// fitRoom takes the viewport's size from the layout just done, and lays out again
// at that size.
func (p *pass) fitRoom() {
	v := p.v
	v.screen.stats.MeasurePasses++
	cross, flexible := p.breadth()
	main, _ := v.offers()
	if p.layOutIn(cross) && flexible && main.mode != Exactly {
		// Items that follow the room across may have changed their length with it.
		v.screen.stats.MeasurePasses++
		p.layOutIn(cross)
	}
}

// layOutIn reports whether the room across changed.
func (p *pass) layOutIn(cross int32) bool {
	v := p.v
	was := v.axis
	v.resizeTo(room{v.content.to - v.content.from, cross})
	if v.axis.cross != was.cross {
		v.arrangement.Update(&v.items, layout.Anchor{Was: p.pivot.Now, Now: p.pivot.Now})
		p.rebase()
	}
	if v.axis != was {
		p.settle()
	}
	return v.axis.cross != was.cross
}

// breadth returns the room across that the items in view need, and whether any of
// them has a size that is not exact. If all of them fill their lanes, they take
// what is offered.
func (p *pass) breadth() (cross int32, flexible bool) {
	v, view := p.v, p.v.view()
	_, offered := v.offers()
	spec := lanesOf(v.config.Layout)
	lanes, gap := max(spec.Count, 1), spec.Gap
	// Lanes with a least width come and go with the room, which changes the length.
	if flexible = spec.MinWidth > 0; flexible && spec.Count == 0 && offered.mode == AtMost {
		lanes = layout.MaxLanes
	}
	for _, cell := range p.cells {
		if view.holds(&cell.Box) {
			item := v.items.At(cell.Position)
			span := int32(min(item.Span, lanes))
			lane := max((item.Cross-(span-1)*gap+span-1)/span, spec.MinWidth)
			if item.Cross > 0 {
				cross = max(cross, int32(lanes)*(lane+gap)-gap)
			}
			flexible = flexible || item.Cross == 0 || v.items.Item(cell.Position).Flags.Has(list.Estimated)
		}
	}
	if cross == 0 && offered.mode == AtMost && slices.ContainsFunc(p.cells, func(c layout.Cell) bool { return view.holds(&c.Box) }) {
		cross = offered.size
	}
	return cross, flexible
}

func lanesOf(l layout.Layout) (lanes layout.Lanes) {
	switch l := l.(type) {
	case layout.Grid:
		lanes = l.Lanes
	case layout.Staggered:
		lanes = l.Lanes
	}
	return lanes
}
