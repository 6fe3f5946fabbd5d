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
	return int64(v.decoration(v.items.Item(position).ViewType).gap())
}

// rectIn returns an item's rectangle: its box less its decoration.
func (v *Viewport) rectIn(box layout.Box, viewType int) Rect {
	if v.decorated {
		d := v.decoration(viewType)
		m := v.axis.margins(d.Insets)
		box.Start += int64(m.lead)
		box.End = max(box.End-int64(m.trail+d.gap()), box.Start)
		box.CrossStart += m.crossLead
		box.CrossEnd = max(box.CrossEnd-m.crossTrail, box.CrossStart)
	}
	return v.axis.rect(box)
}

// dividerAfter returns the line between a placed slot and the next, relative to
// the slot's rectangle. The last line of items has none.
func (v *Viewport) dividerAfter(sl *slot, rect Rect) Rect {
	d, box := v.decoration(sl.item.ViewType), sl.box
	if d.Divider == 0 || box.End-int64(d.gap()) >= v.content.to {
		return Rect{}
	}
	box.Start = box.End - int64(d.gap()-d.Spacing/2)
	box.End = box.Start + int64(d.Divider)
	line := v.axis.rect(box)
	line.X -= rect.X
	line.Y -= rect.Y
	return line
}

// placeSlot shows a slot in its box.
func (v *Viewport) placeSlot(sl *slot) {
	place := Place{Rect: v.rectIn(sl.box, sl.item.ViewType), Viewport: v.id}
	if v.decorated {
		place.Divider = v.dividerAfter(sl, place.Rect)
	}
	if sl.item.Flags.Has(list.Sticky) {
		place.Z, place.Sticky = 1, sl.place.Sticky
	}
	v.setPlace(sl, &place)
}

// setPlace leaves the position out: a change of that alone travels as a Shift.
func (v *Viewport) setPlace(sl *slot, place *Place) {
	if sl.replace || sl.place != *place {
		sl.place, sl.replace = *place, true
		v.screen.slots.touch(sl)
	}
}
