package engine

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/recyclerd/recyclerd/engine/layout"
)

// ScreenConfig is what the viewports of a screen share.
type ScreenConfig struct {
	// PoolSize is how many unbound slots are kept for each view type that
	// PoolSizes does not name.
	PoolSize  int
	PoolSizes map[int]int
	// MaxSlots is how many slots may exist at once. Zero means 4096.
	MaxSlots int
	// MaxNesting is how deep viewports may go; one with no parent is at depth 1.
	// Zero means 8.
	MaxNesting int
}

// DefaultScreenConfig returns Android's defaults.
func DefaultScreenConfig() ScreenConfig { return ScreenConfig{PoolSize: 5} }

// A Screen is all that one renderer shows: its viewports, and the slots, pool,
// focus and animation plans that they share. It is not safe for concurrent use,
// and neither are its viewports.
type Screen struct {
	config    ScreenConfig
	viewports []*Viewport
	slots     slotTable
	pool      pool
	plans     plans
	focus     focus
	now       time.Time
	lookups   lookups
	stats     Stats

	// touched and closed are the viewports that the next frame names.
	touched []*Viewport
	closed  []ViewportID
	// gliding is the viewports that keep the path of a scroll plan placed.
	gliding []*Viewport

	// cells is scratch space for a plain scroll.
	cells []layout.Cell
}

// NewScreen returns a screen with no viewports.
func NewScreen(config ScreenConfig) (*Screen, error) {
	if err := config.validate(); err != nil {
		return nil, err
	}
	config.PoolSizes = maps.Clone(config.PoolSizes)
	config.MaxSlots = cmp.Or(config.MaxSlots, 4096)
	config.MaxNesting = cmp.Or(config.MaxNesting, 8)
	return &Screen{config: config}, nil
}

// Viewport returns the open viewport with an ID, or nil.
func (s *Screen) Viewport(id ViewportID) *Viewport {
	for _, v := range s.viewports {
		if v.id == id {
			return v
		}
	}
	return nil
}

// Advance tells the screen the time, and frees what was held for plans whose
// time is up. Call it before each event and each frame.
func (s *Screen) Advance(now time.Time) {
	s.now = now
	if len(s.plans.running) > 0 {
		s.PlanDone(s.plans.expired(now))
	}
	// Each search starts afresh: ending one plan may end those of nested viewports.
	over := func(v *Viewport) bool { return !now.Before(v.trail.until) }
	for i := slices.IndexFunc(s.gliding, over); i >= 0; i = slices.IndexFunc(s.gliding, over) {
		v := s.gliding[i]
		v.dropTrail()
		v.moveTo(v.top)
		s.trimPool()
	}
}

// Deadline returns when Advance next has something to free, if ever.
func (s *Screen) Deadline() (at time.Time, ok bool) {
	if ok = len(s.plans.running) > 0; ok {
		at = s.plans.running[0].until
	}
	for _, v := range s.gliding {
		if !ok || v.trail.until.Before(at) {
			at, ok = v.trail.until, true
		}
	}
	return at, ok
}

// TakeStats returns the counts since it was last called.
func (s *Screen) TakeStats() Stats {
	stats := s.stats
	s.lookups.addTo(&stats)
	s.stats, s.lookups = Stats{}, lookups{}
	return stats
}

// without removes an element that may be in a slice, keeping the order.
func without[T comparable](elements []T, element T) []T {
	if i := slices.Index(elements, element); i >= 0 {
		return slices.Delete(elements, i, i+1)
	}
	return elements
}
