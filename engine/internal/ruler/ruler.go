// Package ruler shows a list as one viewport sees it: with its margins, its
// room across and the sizes that its client has measured.
//
// What follows from the list alone is worked out once and kept on the list's
// tree for every viewport. A Ruler's own memory does not grow with the list.
package ruler

import (
	"github.com/recyclerd/recyclerd/engine/internal/history"
	"github.com/recyclerd/recyclerd/engine/internal/tree"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// A Ruler implements [layout.Items]. The zero Ruler has no items. It must not
// be copied once used, and is not safe for concurrent use.
type Ruler struct {
	// A window has two edges, and a scroll reads at both. What else it reads lies
	// next to these in memory, so that it takes few cache lines.
	cursors  [2]tree.Cursor
	latest   uint8 // the cursor last used
	sizer    sizer
	measured measuredSizes

	list  *list.List
	lines *lines // the last asked for
	// epoch changes whenever what lines have cached goes stale.
	epoch uint64
	// laneCount is where LineStart last counted from, or nil.
	laneCount *laneCount
}

var _ layout.Items = (*Ruler)(nil)

var empty list.List

func version(l *list.List) *history.Version {
	if l == nil {
		l = &empty
	}
	return (*history.Version)(l)
}

func (r *Ruler) tree() *tree.Tree { return version(r.list).Items() }

// Configure sets the axis and the margins. It forgets the measurements if the axis
// is another.
func (r *Ruler) Configure(spec Spec) {
	next := newSizer(spec, r.sizer.cross)
	if next.horizontal != r.sizer.horizontal {
		r.ForgetMeasurements()
	}
	r.sizer = next
	r.invalidate()
}

// SetCross sets the room across. Measured sizes stay: one that was taken at another
// breadth is still nearer the truth than the estimate.
func (r *Ruler) SetCross(cross int32) {
	if cross != r.sizer.cross {
		r.sizer.cross = cross
		r.invalidate()
	}
}

func (r *Ruler) invalidate() {
	r.epoch++
	r.measured.owner = nil
}

// DeltaTo says how another list, or none, differs from the ruler's.
func (r *Ruler) DeltaTo(l *list.List) Delta { return between(r.list, l) }

// Follow moves along a delta from the ruler's list. Measurements stay with
// the items that have not changed.
func (r *Ruler) Follow(delta *Delta) {
	if delta.Kind == Same {
		return
	}
	r.list, r.cursors = delta.after, [2]tree.Cursor{}
	if r.laneCount != nil {
		*r.laneCount = laneCount{}
	}
	r.epoch++
	if r.lines != nil {
		r.lines.packer.root, r.lines.packer.leaf = nil, nil // or they would keep the old version alive
	}
	r.measured.follow(delta)
}

// Len returns the number of items.
func (r *Ruler) Len() int { return r.tree().Len() }

// Cross returns the room across.
func (r *Ruler) Cross() int32 { return r.sizer.cross }

// cursor returns a cursor that holds a position.
func (r *Ruler) cursor(position int) *tree.Cursor {
	if !r.cursors[r.latest&1].Holds(position) {
		r.latest++
	}
	c := &r.cursors[r.latest&1]
	if !c.Holds(position) {
		c.Seek(r.tree(), position)
	}
	return c
}

// entry returns the entry that holds a position, and the item's index in it.
func (r *Ruler) entry(position int) (*tree.Entry, int) {
	if e := r.nearby(position); e != nil {
		return e, 0
	}
	return r.cursor(position).At(position)
}

// nearby is entry for the commonest case, or nil. The reads that a layout makes for each
// item try it first, because it is inlined and entry is not.
func (r *Ruler) nearby(position int) *tree.Entry { return r.cursors[r.latest&1].Single(position) }

func estimated(e *tree.Entry) bool { return list.Flags(e.Flags()).Has(list.Estimated) }

// Item returns the item at a position in [0, Len), with its measured size if
// it has one.
func (r *Ruler) Item(position int) (it list.Item) {
	// Filling the result in place saves a copy that stalls the processor
	// for longer than the rest takes.
	e, i := r.entry(position)
	it.Size = e.Size()
	if r.measured.covers(position) {
		it.Size = r.measured.sizeAt(position, it.Size)
	}
	it.ID, it.Count, it.Content = list.ID(e.ID+int64(i)), 1, e.Content()
	it.ViewType, it.Span, it.Flags = e.ViewType(), e.Span(), list.Flags(e.Flags())
	it.CrossSize, it.AspectRatio = e.CrossSize(), e.Ratio()
	return it
}

// Key returns the parts of Item that choose its slot, at less cost.
func (r *Ruler) Key(position int) (id list.ID, viewType int, flags list.Flags) {
	e, i := r.nearby(position), 0
	if e == nil {
		e, i = r.cursor(position).At(position)
	}
	return list.ID(e.ID + int64(i)), e.ViewType(), list.Flags(e.Flags())
}

// Binding returns the parts of Item that a bind delivers, at less cost.
func (r *Ruler) Binding(position int) (id list.ID, flags list.Flags, content string) {
	e, i := r.nearby(position), 0
	if e == nil {
		e, i = r.cursor(position).At(position)
	}
	return list.ID(e.ID + int64(i)), list.Flags(e.Flags()), e.Content()
}

// At returns what a layout needs to know of the item at a position in [0, Len).
func (r *Ruler) At(position int) layout.Item {
	e := r.nearby(position)
	if e == nil {
		e, _ = r.cursor(position).At(position)
	}
	size := e.Size()
	if r.measured.covers(position) {
		size = r.measured.sizeAt(position, size)
	}
	if r.sizer.isPlain(e) {
		return r.sizer.readPlain(e, size)
	}
	return r.sizer.read(e, size)
}

// position is the list's Position, but faster for an item near the last read.
func (r *Ruler) position(id list.ID) (int, bool) {
	for i := range r.cursors {
		if position, ok := r.cursors[i].Position(int64(id)); ok {
			return position, true
		}
	}
	return r.tree().Position(int64(id))
}

// Lines returns the index of lines, measurements included.
func (r *Ruler) Lines(lanes int, gap int32) layout.Lines {
	lanes = min(max(lanes, 1), layout.MaxLanes)
	if lanes == 1 {
		gap = 0
	}
	if l := r.lines; l == nil || l.packer.lanes != lanes || l.packer.gap != gap {
		r.lines = &lines{ruler: r, packer: packer{lanes: lanes, gap: gap}}
	}
	return r.lines
}

// Unmeasured reports whether the size at a position is still an estimate.
func (r *Ruler) Unmeasured(position int) bool {
	if r.measured.covers(position) {
		if _, measured := r.measured.find(position); measured {
			return false
		}
	}
	e, _ := r.entry(position)
	return estimated(e)
}

// Measured returns the measured size at a position, and the breadth that it was taken
// at, which is 0 if that is not known.
func (r *Ruler) Measured(position int) (size, breadth int32, ok bool) {
	if !r.measured.covers(position) {
		return 0, 0, false
	}
	i, ok := r.measured.find(position)
	return r.measured.all[i].size, r.measured.all[i].breadth, ok
}

// Measure records an item's true size, and reports whether any size changed. It
// ignores an item that is gone or is not an estimate. Past MaxMeasurements, the
// item farthest from this one goes back to its estimate.
func (r *Ruler) Measure(id list.ID, size int32) (changed bool) { return r.MeasureAcross(id, size, 0) }

// MeasureAcross is Measure for an item that was measured at a known breadth.
func (r *Ruler) MeasureAcross(id list.ID, size, breadth int32) (changed bool) {
	position, ok := r.position(id)
	if !ok {
		return false
	}
	e, _ := r.entry(position)
	if !estimated(e) {
		return false
	}
	size = min(max(size, 0), list.MaxSize)
	changed = size != r.measured.sizeAt(position, e.Size())
	if dropped, ok := r.measured.makeRoom(position); ok {
		far, _ := r.tree().At(int(dropped.position))
		changed = changed || far.Size() != dropped.size
		r.resized(int(dropped.position))
	}
	r.measured.set(position, size, breadth)
	r.resized(position)
	return changed
}

// resized keeps the lines' corrections true after one item's size has changed.
func (r *Ruler) resized(position int) {
	if l := r.measured.owner; l != nil {
		l.refresh()
		l.correct(l.firstInLine(position))
	}
}

// ForgetMeasurements puts every item back to its estimate.
func (r *Ruler) ForgetMeasurements() { r.measured = measuredSizes{} }
