package engine_test

import (
	"slices"
	"testing"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/layout/justified"
	"github.com/recyclerd/recyclerd/engine/list"
)

var everyLayout = map[string]layout.Layout{
	"linear":    layout.Linear{},
	"grid":      layout.Grid{Lanes: layout.Lanes{Count: 3}},
	"staggered": layout.Staggered{Lanes: layout.Lanes{Count: 3}},
	"justified": justified.Layout{},
}

// inEveryLayout runs a test with an option that picks each layout in turn.
func inEveryLayout(t *testing.T, test func(t *testing.T, withLayout func(*engine.Opening))) {
	for name, l := range everyLayout {
		t.Run(name, func(t *testing.T) { test(t, func(o *engine.Opening) { o.Config.Layout = l }) })
	}
}

func TestATargetIsExactOnceMeasured(t *testing.T) {
	inEveryLayout(t, func(t *testing.T, withLayout func(*engine.Opening)) {
		const id = 251
		for _, align := range []engine.Align{engine.AlignStart, engine.AlignCenter, engine.AlignEnd} {
			r := openRig(t, estimatedRows(1, 2000), withLayout)
			r.measure(variedSize)
			r.goTo(250, align)
			r.measure(variedSize)
			height := int64(r.slotOf(id).Rect.Height)
			r.require(height >= int64(variedSize(id)), "the target is %d px, less than measured", height)
			r.wantTop(id, [...]int64{0, 300 - height/2, 600 - height}[align])
		}
	})
}

func TestTheLastEstimatedItemIsFullyReachable(t *testing.T) {
	inEveryLayout(t, func(t *testing.T, withLayout func(*engine.Opening)) {
		r := openRig(t, estimatedRows(1, 2000), withLayout)
		r.goTo(1999, engine.AlignEnd)
		r.measure(variedSize)
		r.wantBottom(2000, 600)

		r = openRig(t, estimatedRows(1, 100), withLayout)
		for r.measure(variedSize); r.view().Offset < r.view().MaxOffset; r.measure(variedSize) {
			r.report(engine.Report{Offset: r.view().Offset + 300})
		}
		r.require(r.top(100)+int64(variedSize(100)) <= 600, "after scrolling to the end, the last item starts at %d", r.top(100))
	})
}

func TestAScrollDropsATargetThatCannotBeReached(t *testing.T) {
	r := openRig(t, estimatedRows(1, 100))
	r.goTo(0, engine.AlignEnd)
	r.wantTop(1, 0)
	r.report(engine.Report{Offset: r.view().Offset + 100})
	r.measure(func(list.ID) int32 { return 80 })
	r.wantTop(3, 0)
	r.edit(list.Insert{At: atStart, Items: plainRows(500, 20)})
	r.wantTop(3, 0)
}

func TestDraggingPastAnEstimatedBoundStopsAtThatEnd(t *testing.T) {
	// The tall items that the view opens on make the rest of the list seem long.
	tall, short := rows(700, list.Item{ID: 1, Size: 500}), rows(700, list.Item{ID: 1001, Size: 20})
	inEveryLayout(t, func(t *testing.T, withLayout func(*engine.Opening)) {
		for share := range int64(20) {
			r := openRig(t, slices.Concat(tall, short), withLayout)
			r.goTo(690, engine.AlignStart)
			v := r.view()
			r.report(engine.Report{Offset: v.Offset + (v.MaxOffset-v.Offset)*share/20})
			r.require(v.FirstVisible >= 680, "dragging %d/20 of the way on shows item %d", share, v.FirstVisible)
		}
	})
}

func TestBothEndsOfTheLongestListAreReachable(t *testing.T) {
	inEveryLayout(t, func(t *testing.T, withLayout func(*engine.Opening)) {
		r := openRig(t, []list.Item{{ID: 1, Count: list.MaxLen, AspectRatio: 1.5}}, withLayout)
		r.report(engine.Report{Offset: r.view().MaxOffset / 2})
		share := float64(r.view().FirstVisible) / list.MaxLen
		r.require(share > 0.49 && share < 0.51, "half way is %.3f of the list", share)
		r.report(engine.Report{Offset: r.view().MaxOffset})
		r.wantBottom(list.MaxLen, 600)
		r.report(engine.Report{Offset: r.view().MinOffset})
		r.wantTop(1, 0)
	})
}

func TestItemsBeyondAMillionEmptyOnesAreReachable(t *testing.T) {
	items := []list.Item{{ID: 1, Count: 6, Size: 50}, {ID: 100, Count: 1_000_000}, {ID: 2_000_000, Count: 90, Size: 50}}
	inEveryLayout(t, func(t *testing.T, withLayout func(*engine.Opening)) {
		r := openRig(t, items, withLayout)
		r.slotOf(2_000_000)
		r.scroll(1 << 40)
		r.wantBottom(2_000_089, 600)
		r.goTo(500_000, engine.AlignStart)
		r.require(r.top(2_000_000) <= 50, "going to an empty item shows the next at %d", r.top(2_000_000))
		r.scroll(-1 << 40)
		r.wantTop(1, 0)
		r.require(len(r.slots) <= 50, "there are %d slots", len(r.slots))
	})
}

func TestTheFocusStaysWithItsItemWhileScrolling(t *testing.T) {
	r := openRig(t, rows(200, list.Item{ID: 1, Size: 50, Flags: list.Focusable}))
	r.draw(r.v.Focus(list.AtPosition(3)))
	want := engine.Focus{ID: 4, Slot: r.slotOf(4).Slot}
	for _, delta := range []int64{50, -50} {
		for range 100 {
			r.scroll(delta)
			r.require(r.focus == want && r.slots[want.Slot].ID == 4, "the focus is %+v, and its slot %+v", r.focus, r.slots[want.Slot])
		}
	}
	r.require(r.slotOf(4).Slot == want.Slot, "the item came back in another slot")
}

func TestTheStickyHeaderFollowsARemovedSection(t *testing.T) {
	section := func(id list.ID) []list.Item {
		return slices.Concat(rows(1, list.Item{ID: id, Size: 30, ViewType: 1, Flags: list.Sticky}), plainRows(id+1, 40))
	}
	for _, offset := range []int64{0, 500, 2500} {
		r := openRig(t, slices.Concat(section(100), section(200), section(300)))
		r.scroll(offset)
		r.edit(list.Remove{At: atStart, Count: 41})
		r.wantTop(200, 0)
		r.finishPlans()
		r.scroll(200)
		r.wantTop(200, 0)
		old := slices.ContainsFunc(r.all(), func(sl *mirroredSlot) bool { return sl.Placed && sl.ID == 100 })
		r.require(!old, "the removed header is still on screen")
	}
}

func TestGoingToAFollowedEndFollowsItBeforeAnythingIsMeasured(t *testing.T) {
	estimates := func(first list.ID, count int) []list.Item {
		return rows(count, list.Item{ID: first, Size: 50, Flags: list.Estimated})
	}
	r := openRig(t, estimates(1, 300), func(o *engine.Opening) { o.Config.FollowStart, o.Config.FollowEnd = true, true })
	r.goTo(299, engine.AlignEnd)
	r.edit(list.Insert{Items: estimates(1000, 1)})
	r.wantBottom(1000, 600)
	r.goTo(0, engine.AlignStart)
	r.edit(list.Insert{At: list.AtPosition(0), Items: estimates(2000, 1)})
	r.wantTop(2000, 0)
}

func TestATargetOutlastsEditsOutOfView(t *testing.T) {
	r := openRig(t, rows(300, list.Item{ID: 1, Size: 50, Flags: list.Estimated}))
	r.goTo(150, engine.AlignEnd)
	r.edit(list.Insert{At: list.AtPosition(0), Items: plainRows(1000, 7)})
	r.measure(func(list.ID) int32 { return 80 })
	r.wantBottom(151, 600)
}
