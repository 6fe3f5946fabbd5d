package client

import (
	"maps"
	"slices"
)

// A Renderer keeps one view for each slot. Its methods may call the session's,
// other than Render.
type Renderer interface {
	// Create makes an off-screen view of the slot's ViewType.
	Create(Slot)
	// Bind fills the view with the slot's Content.
	Bind(Slot)
	// Place shows the view, or changes how or where it shows.
	Place(Slot)
	// Hide takes the view off screen, still filled.
	Hide(Slot)
	// Destroy discards the view, on screen or not.
	Destroy(Slot)
}

// A canvas is what the renderer has been told, by slot number.
type canvas map[uint32]*drawn

type drawn struct {
	slot           Slot
	placed         bool
	bound, patched uint64
}

// A stroke is one call of a renderer's method.
type stroke struct {
	method func(Renderer, Slot)
	slot   Slot
}

// update returns the calls that bring a renderer level with the core, and
// whether any slot is moving. Binds of slots that are off screen come last.
func (cv canvas) update(c *core) (strokes []stroke, moving bool) {
	for _, number := range slices.Sorted(maps.Keys(cv)) {
		if s := c.mirror.slots[number]; s == nil || s.viewType != cv[number].slot.ViewType {
			strokes = append(strokes, stroke{Renderer.Destroy, cv[number].slot})
			delete(cv, number)
		}
	}
	var offScreen []stroke
	for _, s := range c.mirror.sorted(func(*slot) bool { return true }) {
		v := c.viewport(s.viewport)
		if s.place == nil || v == nil {
			offScreen = cv.draw(offScreen, s, c.describe(s, nil), false)
			continue
		}
		strokes = cv.draw(strokes, s, c.describe(s, v), true)
		moving = moving || v.glide != nil || s.animation.playing(c.now)
	}
	return append(strokes, offScreen...), moving
}

func (cv canvas) draw(strokes []stroke, s *slot, now Slot, placed bool) []stroke {
	was := cv[s.number]
	if was == nil {
		was = &drawn{}
		cv[s.number] = was
		strokes = append(strokes, stroke{Renderer.Create, now})
	}
	if was.placed && !placed {
		strokes = append(strokes, stroke{Renderer.Hide, was.slot})
	}
	rebound := s.bind != nil && s.patched != was.patched
	if rebound {
		bind := stroke{Renderer.Bind, now}
		if s.bound == was.bound {
			bind.slot.Payloads = s.payloads
		}
		strokes, s.payloads = append(strokes, bind), nil
	}
	if placed && (!was.placed || rebound || !samePlace(&was.slot, &now)) {
		strokes = append(strokes, stroke{Renderer.Place, now})
	}
	*was = drawn{now, placed, s.bound, s.patched}
	return strokes
}

func samePlace(a, b *Slot) bool {
	return a.Viewport == b.Viewport && a.Position == b.Position && a.Rect == b.Rect && a.Rest == b.Rest &&
		a.Opacity == b.Opacity && a.Z == b.Z && a.Divider == b.Divider && a.Leaving == b.Leaving && a.Focused == b.Focused
}
