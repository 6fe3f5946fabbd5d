package engine

import (
	"cmp"
	"slices"
	"time"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/recycler"
	"github.com/recyclerd/recyclerd/engine/list"
)

const (
	// pressInterval is how fast a user may start to press a key, at any moment.
	pressInterval = 120 * time.Millisecond
	// minSteps and maxSteps bound how many moves are placed on one side of the focus.
	minSteps, maxSteps = 2, 32
	// holdTime after its last move, a key counts as released.
	holdTime = time.Second
)

// localFocus serves a renderer that moves the focus by itself. It tells it where each
// item rests, and keeps placed what the next moves will show.
type localFocus struct {
	roundTrip time.Duration
	// heading is the direction in which moves come interval apart, until a time.
	heading  Direction
	interval time.Duration
	until    time.Time
	// outdated says that what is placed around the focus has yet to follow these.
	outdated bool
	// widened is the viewports that place more for the focus.
	widened []*Viewport

	// rests is by slot number, and layouts counts the values of viewportFocus.rests.
	rests   []slotRest
	layouts uint64
}

// slotRest is the rest that a slot's Place has.
type slotRest struct {
	id        list.ID
	layout    uint64
	focusable bool
	rest      Rest
}

func (l *localFocus) moved() {
	if l != nil {
		l.outdated = true
	}
}

func (l *localFocus) pressed(r *FocusRequest, now time.Time) {
	if l == nil {
		return
	}
	if r.RoundTrip > 0 {
		l.roundTrip = min(r.RoundTrip, MaxDuration)
	}
	l.outdated = true
	switch same := l.heading != 0 && r.Direction == l.heading; {
	case same:
		// The renderer counts on what it was sent, so one late key must not take much back.
		slower := l.interval + l.interval/8
		l.interval = min(cmp.Or(max(r.Interval, 0), slower), slower, holdTime)
	case r.Interval > 0:
		l.heading, l.interval = r.Direction, min(r.Interval, holdTime)
	default:
		l.heading = 0
	}
	l.until = now.Add(holdTime)
}

// releaseDeadline returns when a held key will count as released.
func (l *localFocus) releaseDeadline() (time.Time, bool) {
	if l == nil || l.heading == 0 {
		return time.Time{}, false
	}
	return l.until, true
}

// placeAroundFocus brings up to date what is placed for the renderer's next moves.
func (s *Screen) placeAroundFocus() {
	l := s.focus.local
	if until, held := l.releaseDeadline(); held && !s.now.Before(until) {
		l.heading, l.outdated = 0, true
	}
	if l == nil || !l.outdated {
		return
	}
	l.outdated = false
	old := l.widened
	l.widened = nil
	for v := s.focus.viewport; v != nil; v = v.nesting.parent {
		l.widened = append(l.widened, v)
	}
	for _, v := range old {
		if !slices.Contains(l.widened, v) {
			v.widen(0, 0)
		}
	}
	for _, v := range slices.Backward(l.widened) {
		back, ahead := l.steps(v)
		if l.heading != 0 && !v.isAlong(l.heading) && !slices.Contains(old, v) {
			back, ahead = 1, 1 // A held key is only passing through.
		}
		v.widen(v.focusMargins(back, ahead))
	}
}

// focusMargins returns how far to place on each side of the view, so that some moves
// toward the list's start and its end need no answer.
func (v *Viewport) focusMargins(back, ahead int64) (before, after int64) {
	position, ok := v.focusedPosition()
	if !ok || !v.inWindow(position) {
		return v.focus.before, v.focus.after
	}
	step, top, rest := v.focusStep(), v.geo.Top(), v.resting(position)
	// The renderer is anywhere between here and where the item rests.
	end := rest.nearest(v, top)
	before, after = max(top, end)-(rest.most-back*step), rest.least+ahead*step-min(top, end)
	return clamp(before, 0, MaxViewportSize), clamp(after, 0, MaxViewportSize)
}

// steps returns how many moves may come within a round trip, toward the start and the
// end of a list.
func (l *localFocus) steps(v *Viewport) (back, ahead int64) {
	wait := l.roundTrip
	idle := clamp(int64(wait/pressInterval)+1, minSteps, maxSteps)
	if !v.isAlong(l.heading) {
		return idle, idle
	}
	// The renderer needs a second round trip to open the viewports in rows.
	if slices.ContainsFunc(v.nesting.children, func(child *Viewport) bool { return !child.nesting.host.Automatic }) {
		wait *= 2
	}
	// One more is the move that is under way, and another the one that the view heads for.
	held := clamp(int64((wait+l.interval-1)/l.interval)+2, idle, maxSteps)
	if v.isForward(l.heading) {
		return idle, held
	}
	return held, idle
}

// focusStep is the furthest that one move between placed items is likely to scroll.
func (v *Viewport) focusStep() (step int64) {
	for _, sl := range v.recycler.InWindow() {
		step = max(step, sl.Box.End-sl.Box.Start)
	}
	return min(step, v.geo.Span())
}

func (v *Viewport) widen(before, after int64) {
	if v.closed || v.frozen != nil || before == v.focus.before && after == v.focus.after {
		return
	}
	v.focus.before, v.focus.after = before, after
	v.moveTo(v.geo.Top())
}

// withFocusMargins adds to a window what is placed for the renderer's next moves.
func (v *Viewport) withFocusMargins(w geometry.Extent) geometry.Extent {
	view := v.geo.View().Grown(v.focus.before, v.focus.after)
	return geometry.Extent{From: min(w.From, view.From), To: max(w.To, view.To)}
}

func (v *Viewport) rememberFocus(id list.ID) {
	v.focus.last, v.focus.arriving = id, v.focus.arriving && id == v.focus.last
	if v.screen.focus.local != nil && v.nesting.parent != nil && id != v.focus.sentLast {
		v.touch()
	}
}

// checkArrival follows a move of the view.
func (v *Viewport) checkArrival() {
	if !v.focus.arriving {
		return
	}
	position, ok := v.positionOf(v.focus.last)
	v.focus.arriving = ok && !v.isAtRest(position)
}

// finishArriving takes a nested viewport that is closing to where the renderer was
// scrolling it, so that it comes back with the item that last had the focus in view.
func (v *Viewport) finishArriving() {
	if !v.focus.arriving {
		return
	}
	if position, ok := v.positionOf(v.focus.last); ok {
		v.detach() // The move needs no slots.
		v.goTo(v.focusTarget(position), false)
	}
}

// writeLastFocus comes before the frame marks the viewport as known.
func (v *Viewport) writeLastFocus(f *ViewportFrame) {
	if v.screen.focus.local != nil && v.nesting.parent != nil && (v.focus.last != v.focus.sentLast || !v.outbox.sent.known) {
		f.LastFocus, v.focus.sentLast = v.focus.last, v.focus.last
	}
}

// updateRests has the next frame place each slot whose rest has changed. Whether a row
// takes the focus depends on the viewports in it.
func (s *Screen) updateRests() {
	for i := 0; i < len(s.touched); i++ { //nolint:intrange // The loop touches more viewports.
		v := s.touched[i]
		if parent := v.nesting.parent; parent != nil && v.isRearranged() {
			parent.noteLayout()
		}
	}
	for _, v := range s.touched {
		s.focus.local.updateRests(v)
	}
}

func (v *Viewport) isRearranged() bool { return v.outbox.pending.laidOut || !v.outbox.sent.known }

func (l *localFocus) updateRests(v *Viewport) {
	had := v.focus.rests != 0
	if v.isRearranged() {
		v.focus.rests = 0
		if _, ok := geometry.OrEmpty(v.geo.List()).Find(0, list.Focusable); ok || len(v.nesting.children) > 0 {
			l.layouts++
			v.focus.rests = l.layouts
		}
	}
	if !had && v.focus.rests == 0 {
		return
	}
	for _, sl := range v.recycler.Placed() {
		if missing := int(sl.Number()) + 1 - len(l.rests); missing > 0 {
			l.rests = append(l.rests, make([]slotRest, missing)...)
		}
		was := &l.rests[sl.Number()]
		// An offscreen header has no true box, and so no rest.
		now := slotRest{}
		if sl.Position() != v.recycler.OffscreenHeader() {
			now = v.restOf(sl, was)
		}
		if now.focusable != was.focusable || now.rest != was.rest {
			v.screen.slots.PlaceAgain(sl)
		}
		*was = now
	}
}

// restOf returns a slot's rest, which is was if that still holds.
func (v *Viewport) restOf(sl *recycler.Slot, was *slotRest) slotRest {
	if was.id == sl.ID() && was.layout == v.focus.rests {
		return *was
	}
	r := slotRest{id: sl.ID(), layout: v.focus.rests, focusable: v.takesFocus(sl.Position())}
	if r.focusable {
		start, rest := extentOf(sl.Place.Rect, v.geo.Horizontal()).From, v.resting(sl.Position())
		a, b := int32(start-v.geo.OffsetAt(rest.least)), int32(start-v.geo.OffsetAt(rest.most))
		r.rest = Rest{min(a, b), max(a, b)}
	}
	return r
}

// writeRests adds the rests to a frame's places.
func (s *Screen) writeRests(f *Frame) {
	l := s.focus.local
	for i := range f.Ops {
		op := &f.Ops[i]
		if !op.HasPlace || op.Place.Leaving || int(op.Slot) >= len(l.rests) {
			continue
		}
		if r := &l.rests[op.Slot]; r.layout == s.Viewport(op.Place.Viewport).focus.rests {
			op.Place.Focusable, op.Place.Rest = r.focusable, r.rest
		}
	}
}
