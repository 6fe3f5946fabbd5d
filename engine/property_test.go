package engine_test

import (
	"reflect"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

func TestEveryFrameMatchesTheModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorld(t)
		t.Repeat(w.events(func(*rapid.T) {
			w.frame()
			w.compareSnapshot()
		}))
		w.windDown()
	})
}

func TestMergedFramesMatchTheModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorld(t)
		w.m.merging = true
		t.Repeat(w.events(func(t *rapid.T) {
			if sometimes(t, 3, "frame") {
				w.frame()
			}
		}))
		w.frame()
		w.compareSnapshot()
		w.windDown()
	})
}

func TestTheSameEventsGiveTheSameFrames(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorld(t)
		t.Repeat(w.events(func(*rapid.T) { w.frame() }))
		again, _ := engine.NewScreen(w.config)
		frames := w.frames
		for _, event := range w.record {
			if event != nil {
				event(again)
				continue
			}
			f := new(engine.Frame)
			again.Frame(f)
			w.m.require(reflect.DeepEqual(f, frames[0]), "the second time the frame is\n%+v, not\n%+v", f, frames[0])
			frames = frames[1:]
		}
	})
}

func TestAnEditHoldsTheAnchorAndAnimatesTheRest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorld(t)
		events := w.events(func(*rapid.T) { w.frame() })
		events["edit"], events["edit again"] = w.watchEdit, w.watchEdit
		t.Repeat(events)
	})
}

// Such a list takes edits out of view without a pass.
func TestEditsAroundTheWindowOfALinearList(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := (&world{linear: true}).start(t)
		t.Repeat(map[string]func(*rapid.T){
			"": func(*rapid.T) { w.frame() }, "edit": w.watchEdit, "edits": w.edit, "more edits": w.edit,
			"scroll": w.scroll, "measure": w.measure, "wait": w.wait,
		})
		w.compareSnapshot()
	})
}

func TestScrollsAndJumpsGoExactlyWhereAsked(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorld(t)
		events := w.events(func(*rapid.T) { w.frame() })
		events["scroll"], events["go to"] = w.watchScroll, w.watchJump
		t.Repeat(events)
	})
}

func (w *world) watchScroll(t *rapid.T) {
	p, delta := w.panes[0], oneOf[int64](t, "delta", 40, -40, 900, -900, 50_000, -50_000)
	was := w.m.viewports[p.id].Offset
	w.on(p, func(v *engine.Viewport) { v.ScrollBy(delta, 0) })
	f := w.frame()
	i := slices.IndexFunc(f.Viewports, func(f engine.ViewportFrame) bool { return f.Viewport == p.id })
	v, consumed := w.m.viewports[p.id], f.Viewports[i].Consumed
	stopped := p.frozen || delta < 0 && v.Offset == v.MinOffset || delta > 0 && v.Offset == v.MaxOffset
	w.m.require(v.Offset-was == consumed && (consumed == delta || stopped), "scrolling by %d from %d consumed %d: %+v", delta, was, consumed, v)
}

func (w *world) watchJump(t *rapid.T) {
	p := w.drawPane(t)
	if p.frozen || p.list.Len() == 0 {
		return
	}
	target := w.drawTarget(t, p)
	p.aimed = true
	w.try(func(s *engine.Screen) error { return s.Viewport(p.id).ScrollTo(target) })
	w.frame()
	s := p.scene(w.m)
	position, _ := target.Item.Position()
	atBound := s.view.Offset == s.view.MinOffset || s.view.Offset == s.view.MaxOffset
	// A small item that is offset from an edge may be out of view.
	if atBound || len(s.placed) == 0 || s.view.Truncated || target.Align == engine.AlignNearest || s.items.List[position].LengthAt(s.cross) < 50 {
		return
	}
	sl := s.showing(p.list.At(position).ID)
	if sl == nil && target.Offset != 0 {
		return
	}
	w.m.require(sl != nil, "the target %+v is not placed", target)
	box := s.box(sl)
	_, gap := s.margins(sl.ViewType)
	end := box.End - int64(gap)
	off := [...]int64{box.Start, box.Start + (end-box.Start)/2 - s.span/2, end - s.span}[target.Align]
	w.m.require(off == target.Offset || sl.Z == 1 && (box.End <= 0 || box.Start >= s.span), "the target %+v is at %v", target, box)
}

func (w *world) compareSnapshot() {
	var f engine.Frame
	w.screen.Snapshot(&f)
	fresh := newMirror(w.m.t)
	fresh.apply(&f)
	w.m.requireEqual(fresh)
}

// waitLong lets plans end, and then the quiet times of the pool that their slots go to.
func (w *world) waitLong() {
	for range 3 {
		w.advance(time.Minute)
		w.frame()
	}
}

// windDown requires every slot to be given back: those that animate when their time
// is up, and the rest when their viewports close.
func (w *world) windDown() {
	w.waitLong()
	_, waiting := w.screen.Deadline()
	leaving := slices.ContainsFunc(w.m.all(), func(sl *mirroredSlot) bool { return sl.Leaving })
	w.m.require(!waiting && !leaving && !w.screen.Changed(), "minutes later, something is still going on")
	w.close(w.panes[0])
	w.frame()
	poolSize, pooled := w.config.PoolSize, map[int]int{}
	if poolSize == engine.AutoPoolSize {
		poolSize = 5
		w.waitLong()
	}
	for state := range w.screen.Slots() {
		pooled[state.ViewType]++
		w.m.require(state.Home == engine.HomePool && pooled[state.ViewType] <= poolSize, "%+v outlives its viewport", state)
	}
	stats := w.screen.TakeStats()
	w.m.require(stats.Creates-stats.Destroys == uint64(len(w.m.slots)), "%+v leaves %d slots", stats, len(w.m.slots))
}

// watchEdit makes one edit and compares the screen before and after.
func (w *world) watchEdit(t *rapid.T) {
	p := w.drawPane(t)
	if p.frozen {
		return
	}
	before, focus, edit := p.scene(w.m), w.m.focus, w.drawEdit(t, p, p.list)
	for i, sl := range before.placed {
		before.placed[i] = new(*sl)
	}
	old := p.list
	w.apply(p, edit)
	w.update(p)
	f := w.frame()
	after := p.scene(w.m)
	if focus.ID != w.m.focus.ID || before.view.Truncated || after.view.Truncated {
		return
	}
	var moved list.ID
	switch edit := edit.(type) {
	case list.Move:
		moved, _ = edit.From.ID()
		if position, ok := edit.From.Position(); ok {
			moved = old.At(position).ID
		}
	case list.Submit, list.Reset:
		return
	}
	if !p.aimed && !keepsSnappedItem(before, after) && !keepsTopOfChanged(before, after, old) {
		requireAnchor(before, after, old, moved)
	}
	if p.config.Animations != (engine.Animations{}) {
		requireMovesAnimated(before, after, f)
	}
}

func (s *scene) showing(id list.ID) *mirroredSlot {
	if i := slices.IndexFunc(s.placed, func(sl *mirroredSlot) bool { return sl.ID == id }); i >= 0 {
		return s.placed[i]
	}
	return nil
}

// edge returns where the part of a box is that an anchor holds still.
func (s *scene) edge(box layout.Box) int64 {
	if s.config.StackFromEnd {
		return box.End - s.span
	}
	return box.Start
}

// keepsSnappedItem reports whether a snapping list has held the item that was on its line,
// which outranks the usual anchor.
func keepsSnappedItem(before, after *scene) bool {
	if before.config.Snap == engine.SnapNone {
		return false
	}
	// offLine is how far an item's start or centre is from the view's.
	offLine := func(s *scene, sl *mirroredSlot) int64 {
		box := s.box(sl)
		if s.config.Snap == engine.SnapStart {
			return box.Start
		}
		_, gap := s.margins(sl.ViewType)
		return box.Start + (box.End-int64(gap)-box.Start)/2 - s.span/2
	}
	return slices.ContainsFunc(before.within(0, before.span), func(was *mirroredSlot) bool {
		now := after.showing(was.ID)
		return now != nil && offLine(before, was) == 0 && offLine(after, now) == 0
	})
}

// keepsTopOfChanged reports whether a list that follows an end has held a changed item in
// view by its top or left edge, which outranks the usual anchor.
func keepsTopOfChanged(before, after *scene, old *list.List) bool {
	top := func(s *scene, sl *mirroredSlot) int64 {
		if c := &s.config; c.Reverse != (c.Horizontal && c.RTL) {
			return s.box(sl).End
		}
		return s.box(sl).Start
	}
	return (after.config.FollowStart || after.config.FollowEnd) && slices.ContainsFunc(before.within(0, before.span), func(was *mirroredSlot) bool {
		position, ok := after.list.Position(was.ID)
		if !ok || after.list.At(position).Content == old.At(was.Position).Content {
			return false
		}
		// One that shrank may have left the window.
		now := after.showing(was.ID)
		return now == nil || top(after, now) == top(before, was)
	})
}

// requireAnchor requires the first item in view that was left alone to stay still,
// or else one that the viewport may prefer: one in the same line, or the focus.
func requireAnchor(before, after *scene, old *list.List, moved list.ID) {
	v, c := &after.view, &after.config
	if v.Offset == v.MinOffset || v.Offset == v.MaxOffset || after.m.focus.ID != 0 && after.m.focus.Viewport != after.id {
		return
	}
	seen := before.within(0, before.span)
	if c.StackFromEnd {
		slices.Reverse(seen)
	}
	var first *mirroredSlot
	for _, was := range seen {
		if _, ok := after.list.Position(was.ID); !ok || was.ID == moved || old.At(was.Position).Flags.Has(list.NeverAnchor) {
			continue
		}
		edge := before.edge(before.box(was))
		if was.Z == 1 && first == nil && len(seen) > 1 && !c.StackFromEnd && !c.StickyAtEnd && holdsRowUnder(was, before, after) {
			return
		}
		if first == nil {
			first = was
		} else if edge != before.edge(before.box(seen[0])) && was.ID != after.m.focus.ID {
			continue
		}
		// An anchor that shrank may have left the window.
		if now := after.showing(was.ID); now == nil || now.Z == 1 && len(after.within(after.window[0], after.window[1])) < len(after.placed) || after.edge(after.box(now)) == edge {
			return
		}
	}
	after.m.require(first == nil, "the anchor %+v moved", first)
}

// holdsRowUnder reports whether a row that shows beyond a pinned header has stayed still.
func holdsRowUnder(header *mirroredSlot, before, after *scene) bool {
	box := before.box(header)
	return box.Start <= 0 && slices.ContainsFunc(before.within(box.End-box.Start, before.span), func(was *mirroredSlot) bool {
		now := after.showing(was.ID)
		return now != nil && after.box(now).Start == before.box(was).Start
	})
}

// requireMovesAnimated requires each item that is in view before and after, but not
// at the same spot, to start from where the user saw it.
func requireMovesAnimated(before, after *scene, f *engine.Frame) {
	corner := func(s *scene, r engine.Rect) [2]int64 {
		if s.config.Horizontal {
			return [2]int64{r.X - s.view.Offset, r.Y}
		}
		return [2]int64{r.X, r.Y - s.view.Offset}
	}
	seen := before.within(0, before.span)
	for _, now := range after.within(0, after.span) {
		was := before.showing(now.ID)
		if !slices.Contains(seen, was) || corner(before, was.Rect) == corner(after, now.Rect) {
			continue
		}
		i := slices.IndexFunc(f.Plan.Animations, func(a engine.Animation) bool { return a.Slot == now.Slot })
		after.m.require(i >= 0 && corner(after, f.Plan.Animations[i].From) == corner(before, was.Rect),
			"%+v became %+v by the plan %+v", was, now, f.Plan)
	}
}
