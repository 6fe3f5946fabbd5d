package engine

import (
	"cmp"
	"slices"
	"time"

	"github.com/recyclerd/recyclerd/engine/internal/animation"
	"github.com/recyclerd/recyclerd/engine/internal/recycler"
	"github.com/recyclerd/recyclerd/engine/layout"
)

// ScreenConfig is what the viewports of a screen share.
type ScreenConfig struct {
	// PoolSize is how many idle slots are kept for each view type that PoolSizes
	// does not name. Either may be AutoPoolSize.
	PoolSize  int
	PoolSizes map[int]int
	// MaxSlots is how many slots may exist at once. Zero means 4096.
	MaxSlots int
	// MaxNesting is how deep viewports may go; one with no parent is at depth 1.
	// Zero means 8.
	MaxNesting int
	// LocalFocus says that the renderer moves the focus by itself. Each item that can
	// take it is placed with a [Rest], and the items around the focus are kept placed.
	LocalFocus bool
}

// AutoPoolSize makes a pool follow its recent peak. It keeps every slot, and destroys
// all but five of those that it has had no use for in 20 seconds of [Screen.Advance].
const AutoPoolSize = recycler.AutoPoolSize

// DefaultScreenConfig returns a config whose pool follows its recent peak.
func DefaultScreenConfig() ScreenConfig { return ScreenConfig{PoolSize: AutoPoolSize} }

// A Screen is all that one renderer shows: its viewports, and the slots, pool,
// focus and animation plans that they share. It is not safe for concurrent use,
// and neither are its viewports.
type Screen struct {
	// The fields are ordered so that a scroll reads few cache lines.

	// touched and closed are the viewports that the next frame names.
	touched []*Viewport
	closed  []ViewportID
	// smoothScrolling is the viewports that keep the path of a scroll plan placed.
	smoothScrolling []*Viewport
	// cells is scratch space for a plain scroll.
	cells []layout.Cell
	// fullPasses turns the fast paths off, so that tests can compare them with a pass.
	fullPasses bool

	now       time.Time
	share     slotShare
	plans     animation.Plans
	passes    passCounts
	hitExpiry hitExpiry
	focus     focus
	slots     recycler.Slots

	viewports            []*Viewport
	maxSlots, maxNesting int
}

// NewScreen returns a screen with no viewports.
func NewScreen(config ScreenConfig) (*Screen, error) {
	if err := config.validate(); err != nil {
		return nil, err
	}
	s := &Screen{maxSlots: cmp.Or(config.MaxSlots, 4096), maxNesting: cmp.Or(config.MaxNesting, 8)}
	s.slots.Init(recycler.Limits{PoolSize: config.PoolSize, PoolSizes: config.PoolSizes, MaxSlots: s.maxSlots}, &s.plans)
	if config.LocalFocus {
		s.focus.local = new(localFocus)
	}
	return s, nil
}

// endCall is the last step of every exported call that can change anything.
func (s *Screen) endCall() { s.slots.TrimPool() }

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
	defer s.endCall()
	s.now = now
	s.slots.Advance(now)
	if id := s.plans.Expired(now); id != 0 {
		s.finishPlans(id)
	}
	s.endExpiredScrollPlans()
	s.expireRevisions()
	s.placeAroundFocus()
	s.restoreOverscan()
	s.shareSlots()
}

// Deadline returns when Advance next has something to free, if ever.
func (s *Screen) Deadline() (at time.Time, ok bool) {
	at, ok = s.plans.Deadline()
	if until, idle := s.slots.Deadline(); idle && (!ok || until.Before(at)) {
		at, ok = until, true
	}
	if until, held := s.focus.local.releaseDeadline(); held && (!ok || until.Before(at)) {
		at, ok = until, true
	}
	if e := s.hitExpiry; e.large && (!ok || e.at.Before(at)) {
		at, ok = e.at, true
	}
	for _, v := range s.smoothScrolling {
		if until := v.scrolling.path.until; !ok || until.Before(at) {
			at, ok = until, true
		}
	}
	return at, ok
}

// without removes an element that may be in a slice, keeping the order.
func without[T comparable](elements []T, element T) []T {
	if i := slices.Index(elements, element); i >= 0 {
		return slices.Delete(elements, i, i+1)
	}
	return elements
}
