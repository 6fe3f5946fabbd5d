package recycler

import (
	"iter"
	"maps"
	"slices"

	"github.com/recyclerd/recyclerd/engine/internal/animation"
)

// Limits is what a screen's viewports share.
type Limits struct {
	// PoolSize is for each view type that PoolSizes does not name. It may be
	// AutoPoolSize.
	PoolSize  int
	PoolSizes map[int]int
	MaxSlots  int
}

// Slots is all the slots of one screen. It numbers them, pools those that no
// viewport has, and remembers which of them the next frame must look at.
type Slots struct {
	// placed is how many slots are in the windows of viewports.
	placed int
	// focused is how many viewports keep a slot for the focus, or for a row that holds it.
	focused   int
	limits    Limits
	plans     *animation.Plans
	dirty     []*Slot
	destroyed []uint32
	// spare is a few records of destroyed slots, so that churn allocates nothing.
	spare  []*Slot
	counts counts
	pool   pool

	// byNumber has a nil for each of the free numbers.
	byNumber  []*Slot
	free      []uint32
	recyclers []*Recycler
}

const maxSpareSlots = 8

// Init prepares the zero value. Slots stay hidden for as long as plans says that
// their animations are playing.
func (s *Slots) Init(limits Limits, plans *animation.Plans) {
	limits.PoolSizes = maps.Clone(limits.PoolSizes)
	s.limits, s.plans = limits, plans
}

// room returns how many more slots may exist.
func (s *Slots) room() int { return s.limits.MaxSlots - (len(s.byNumber) - len(s.free)) }

// reserve makes room in one step for a screen's first slots, and for the few more that
// a scroll will need.
func (s *Slots) reserve(count int) {
	const more = 4
	s.byNumber, s.dirty = slices.Grow(s.byNumber, count+more), slices.Grow(s.dirty, count)
}

func (s *Slots) create(viewType int) *Slot {
	s.makeRoom()
	sl, ok := pop(&s.spare)
	if !ok {
		sl = new(Slot)
	}
	sl.number, ok = pop(&s.free)
	if !ok {
		s.byNumber = append(s.byNumber, nil)
		sl.number = uint32(len(s.byNumber))
	}
	sl.pool = s.poolFor(viewType)
	sl.pool.members++
	sl.owesBind, sl.owesPlace = true, true
	s.byNumber[sl.number-1] = sl
	return sl
}

// destroy ends a slot that has been taken out of its home.
func (s *Slots) destroy(sl *Slot) {
	s.pool.removeMember(sl.pool)
	if sl.sent.exists {
		s.destroyed = append(s.destroyed, sl.number)
	}
	s.byNumber[sl.number-1] = nil
	s.free = append(s.free, sl.number)
	*sl = Slot{dirty: sl.dirty}
	// A dirty record is always reused: between two frames far apart, the dirty
	// list would otherwise grow with each slot destroyed.
	if sl.dirty || len(s.spare) < maxSpareSlots {
		s.spare = append(s.spare, sl)
	}
}

// makeRoom destroys the least useful slot if there may be no more. Viewports keep
// to their budgets, so at the limit there is always one that is not placed.
func (s *Slots) makeRoom() {
	if s.room() > 0 {
		return
	}
	if len(s.pool.types) > 0 {
		if t := slices.MaxFunc(s.pool.types, func(a, b *typePool) int { return a.len() - b.len() }); t.len() > 0 {
			s.destroy(t.takeLeastUseful())
			return
		}
	}
	for _, r := range s.recyclers {
		if sl := r.takeSpare(); sl != nil {
			s.destroy(sl)
			return
		}
	}
}

// Created returns, in order of number, the slots that the renderer has.
func (s *Slots) Created() iter.Seq[*Slot] {
	return func(yield func(*Slot) bool) {
		for _, sl := range s.byNumber {
			if sl != nil && sl.sent.exists && !yield(sl) {
				return
			}
		}
	}
}

// ReleaseFinished releases the hidden slots whose plans are no longer playing.
func (s *Slots) ReleaseFinished() {
	for _, r := range s.recyclers {
		evict(&r.hidden, func(sl *Slot) bool { return !s.plans.Playing(sl.Animation.Plan) }, r.Release)
	}
}
