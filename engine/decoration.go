package engine

import (
	"github.com/recyclerd/recyclerd/engine/internal/ruler"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

func (v *Viewport) decoration(viewType int) Decoration {
	if len(v.config.Decorations) > 0 {
		if d, ok := v.config.Decorations[viewType]; ok {
			return d
		}
	}
	return v.config.Decoration
}

// rulerSpec says how much the decorations add to each item's box.
func (v *Viewport) rulerSpec() ruler.Spec {
	around := func(d Decoration) ruler.Margins {
		m := v.axis.margins(d.Insets)
		return ruler.Margins{Main: m.along() + d.gap(), Cross: m.across()}
	}
	spec := ruler.Spec{Horizontal: v.config.Horizontal, Margins: around(v.config.Decoration)}
	if len(v.config.Decorations) > 0 {
		spec.ByType = make(map[int]ruler.Margins, len(v.config.Decorations))
		for viewType, d := range v.config.Decorations {
			spec.ByType[viewType] = around(d)
		}
	}
	return spec
}

// gapAfter is the spacing at the end of an item's box.
func (v *Viewport) gapAfter(position int) int64 {
	_, viewType, _ := v.items.Key(position)
	return int64(v.decoration(viewType).gap())
}

// rectIn returns an item's rectangle: its box less its decoration.
func (v *Viewport) rectIn(outer *layout.Box, viewType int) Rect {
	if !v.decorated {
		return v.axis.rect(outer)
	}
	d, box := v.decoration(viewType), *outer
	m := v.axis.margins(d.Insets)
	box.Start += int64(m.lead)
	box.End = max(box.End-int64(m.trail+d.gap()), box.Start)
	box.CrossStart += m.crossLead
	box.CrossEnd = max(box.CrossEnd-m.crossTrail, box.CrossStart)
	return v.axis.rect(&box)
}

// dividerAfter returns the line between a placed slot and the next, relative to
// the slot's rectangle. The last line of items has none.
func (v *Viewport) dividerAfter(sl *slot, rect Rect) Rect {
	d, box := v.decoration(sl.bin.viewType), sl.box
	if d.Divider == 0 || box.End >= v.content.to+v.endGap {
		return Rect{}
	}
	box.Start = box.End - int64(d.gap()-d.Spacing/2)
	box.End = box.Start + int64(d.Divider)
	line := v.axis.rect(&box)
	line.X -= rect.X
	line.Y -= rect.Y
	return line
}

// placeSlot shows a slot in its box. It leaves the position out, as a change of
// that alone travels as a Shift, and leaves a header's travel to pinHeaders.
func (v *Viewport) placeSlot(sl *slot) {
	var divider Rect
	rect, place, z := v.rectIn(&sl.box, sl.bin.viewType), &sl.place, int8(0)
	if v.decorated {
		divider = v.dividerAfter(sl, rect)
	}
	if sl.flags.Has(list.Sticky) {
		z = 1
	} else {
		place.Sticky = Sticky{}
	}
	if sl.replace || place.Rect != rect || place.Z != z || place.Divider != divider {
		place.Rect, place.Divider, place.Z, place.Viewport, place.Leaving = rect, divider, z, v.id, false
		v.screen.slots.moved(sl)
	}
}
