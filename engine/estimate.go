package engine

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/list"
)

// A Measurement is the true size of an estimated item. It holds for one viewport,
// until the item or the room across changes.
type Measurement struct {
	ID list.ID
	// Size is in pixels along the scrolling axis.
	Size int32
	// CrossSize is the slot's size across when it was measured. If it is set and
	// no longer true, the measurement is ignored.
	CrossSize int32
}

// Measure replaces estimates with true sizes, without shifting what is in view.
// It ignores items that have gone or are not estimates.
func (v *Viewport) Measure(measurements []Measurement) error {
	if err := validateMeasurements(measurements); err != nil || v.closed {
		return err
	}
	if v.frozen != nil {
		v.frozen.measure(measurements)
		return nil
	}
	v.measure(measurements)
	v.screen.trimPool()
	return nil
}

func (v *Viewport) measure(measurements []Measurement) {
	if len(measurements) == 0 || v.count == 0 {
		return
	}
	p := v.preLayout(retarget)
	least, most := v.scrollRange()
	// A view at the bound that it anchors on stays there.
	resting := v.top <= least && !v.restAtEnd || v.top >= most && v.restAtEnd
	for i := range p.inView {
		s := &p.inView[i]
		s.unsettled = !resting && s.estimated && !s.measured
	}
	p.takeMeasurements(measurements, resting)
	if !p.measured && !v.target.active {
		p.free()
		return
	}
	p.finish()
}

func (p *pass) takeMeasurements(measurements []Measurement, resting bool) {
	v := p.v
	before, after := gone, v.count
	for _, m := range measurements {
		if v.outdated(m) || !v.items.Measure(m.ID, m.Size) {
			continue
		}
		p.measured = true
		// An item that changes size can hold the view only by an edge that shows.
		switch sl := v.showing(m.ID); {
		case sl == nil || resting:
		case sl.box.End <= p.view.from || sl.box.Start < p.view.from && !v.restAtEnd:
			before = max(before, sl.position)
		case sl.box.Start >= p.view.to || sl.box.End > p.view.to && v.restAtEnd:
			after = min(after, sl.position)
		}
	}
	// With lanes, an item in view may come on the far side of such an item in the
	// list. Held still, it would have that one grow into the view.
	for i := range p.inView {
		s := &p.inView[i]
		s.unsettled = s.unsettled || s.Position <= before || s.Position >= after
	}
}

// holdUntilMeasured makes a target of an anchor that has lost its measurement. At
// its estimated size it might leave the view, or a bound might move it, and the
// next pass would anchor on something else.
func (p *pass) holdUntilMeasured() {
	v, a := p.v, &p.anchor
	s := p.sighted(a.id)
	if s == nil || !s.measured || v.target.active || p.follow != followNothing || !v.items.Unmeasured(a.Now) {
		return
	}
	offset, overhangs := s.Start-p.aim.from, s.Start < p.aim.from
	if a.edge == AlignEnd {
		offset = s.End - v.gapAfter(a.Now) - p.aim.to
		overhangs = offset > 0
	}
	v.target = target{active: true, align: a.edge, id: a.id, position: a.Now, offset: offset, keepInView: overhangs}
}

// outdated reports whether an item was measured in a slot of another breadth.
func (v *Viewport) outdated(m Measurement) bool {
	if m.CrossSize == 0 {
		return false
	}
	for _, slots := range [...][]*slot{v.placed, v.cached, v.kept, v.hidden} {
		if i := slices.IndexFunc(slots, func(sl *slot) bool { return sl.id == m.ID }); i >= 0 {
			_, breadth := orient(v.axis.horizontal, slots[i].place.Rect.Height, slots[i].place.Rect.Width)
			return breadth != m.CrossSize
		}
	}
	// With no slot to compare, it will be measured again when it is next bound.
	return true
}

// awaitsMeasurements reports whether anything in view is still an estimate.
func (p *pass) awaitsMeasurements() bool {
	view := p.v.view()
	for i := range p.cells {
		if view.holds(&p.cells[i].Box) && p.v.items.Unmeasured(p.cells[i].Position) {
			return true
		}
	}
	return false
}
