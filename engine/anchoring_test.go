package engine_test

import (
	"slices"
	"testing"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

var atStart = list.AtPosition(0)

func estimatedRows(first list.ID, count int) []list.Item {
	return rows(count, list.Item{ID: first, Size: 50, Flags: list.Estimated})
}

// variedSize is between 20 and 400.
func variedSize(id list.ID) int32 { return 20 + int32(id*id*37%381) }

func TestMovingTheFirstVisibleItemLeavesItsNeighbours(t *testing.T) {
	r := openRig(t, plainRows(1, 1000))
	r.scroll(5020)
	r.wantTop(101, -20)
	r.edit(list.Move{From: list.AtID(101), To: list.AtPosition(900)})
	r.wantTop(102, 30)
	r.wantTop(113, 580)
	r.wantTop(100, -20)
}

func TestInsertingAtTheStart(t *testing.T) {
	t.Run("shows the new item when following the start", func(t *testing.T) {
		r := openRig(t, plainRows(1, 100), func(o *engine.Opening) { o.Config.FollowStart = true })
		r.edit(list.Insert{At: atStart, Items: plainRows(500, 1)})
		r.wantTop(500, 0)
		r.wantTop(1, 50)
	})
	t.Run("otherwise stays, and says that there is more above", func(t *testing.T) {
		r := openRig(t, plainRows(1, 100))
		r.edit(list.Insert{At: atStart, Items: plainRows(500, 1)})
		r.wantTop(1, 0)
		v := r.view()
		r.require(v.Offset-v.MinOffset == 50 && v.FirstVisible == 1, "the view is %+v", v)
		r.require(len(r.frame.Ops) == 0, "a prepend out of view sent %+v", r.frame.Ops)
	})
}

func TestALoadingFooterDoesNotHoldTheView(t *testing.T) {
	r := openRig(t, rows(1, list.Item{ID: 999, Size: 50, Flags: list.NeverAnchor}))
	r.edit(list.Insert{At: atStart, Items: plainRows(1, 50)})
	r.wantTop(1, 0)
}

func TestFollowingTheEndOfATallItem(t *testing.T) {
	tall := func(id list.ID, size int32) []list.Item {
		return rows(1, list.Item{ID: id, Size: size, Flags: list.Estimated})
	}
	r := openRig(t, slices.Concat(plainRows(1, 30), tall(100, 900)), func(o *engine.Opening) { o.Config.FollowEnd = true })
	r.wantBottom(100, 600)
	r.edit(list.Insert{Items: tall(101, 800)})
	r.wantBottom(101, 600)
	r.edit(list.Change{At: list.AtID(101), Items: tall(101, 1000), Partial: true})
	r.wantBottom(101, 600)
	r.measure(func(list.ID) int32 { return 1300 })
	r.wantBottom(101, 600)

	r.scroll(-1)
	r.measure(func(list.ID) int32 { return 1500 })
	r.edit(list.Insert{Items: plainRows(102, 3)})
	r.wantTop(101, 601-1300)
}

func TestPrependedEstimatesShiftNothingInView(t *testing.T) {
	r := openRig(t, plainRows(1, 100), func(o *engine.Opening) { o.Config.Overscan.Pixels = 400 })
	r.scroll(120)
	epoch, offset := r.frame.Viewports[0].Epoch, r.view().Offset
	rect := r.slotOf(5).Rect
	steady := func() {
		t.Helper()
		f := r.frame.Viewports[0]
		r.require(f.Epoch == 0 && !f.Corrected && f.Offset == offset && r.slotOf(5).Rect == rect, "the view moved: %+v", f)
	}
	r.edit(list.Insert{At: atStart, Items: estimatedRows(500, 20)})
	steady()
	// These reports were sent before the renderer heard of the prepend.
	for range 3 {
		offset -= 30
		r.report(engine.Report{Offset: offset, Epoch: epoch, Velocity: -1800})
		steady()
	}
	r.measure(variedSize)
	steady()
	r.require(len(r.measured) > 0, "nothing was measured")

	// Now some come into view before they are measured.
	offset -= 330
	r.report(engine.Report{Offset: offset, Epoch: epoch})
	r.measure(variedSize)
	steady()
}

func TestMeasuringWhatEntersAtTheTopShiftsNothingInView(t *testing.T) {
	inEveryLayout(t, func(t *testing.T, withLayout func(*engine.Opening)) {
		items := estimatedRows(1, 2000)
		for i := range items {
			items[i].Size = variedSize(items[i].ID + 7)
		}
		r := openRig(t, items, withLayout)
		r.goTo(400, engine.AlignStart)
		r.measure(variedSize)
		for range 150 {
			r.report(engine.Report{Offset: r.view().Offset - 15})
			seen := map[list.ID]engine.Rect{}
			for _, sl := range r.placed(0) {
				if _, measured := r.measured[sl.Content]; measured && r.top(sl.ID) >= 0 {
					seen[sl.ID] = sl.Rect
				}
			}
			r.measure(variedSize)
			for id, rect := range seen {
				r.require(r.slotOf(id).Rect == rect, "item %d moved from %+v to %+v", id, rect, r.slotOf(id).Rect)
			}
		}
	})
}

func TestMeasuringAgainOutOfViewShiftsNothingInView(t *testing.T) {
	inEveryLayout(t, func(t *testing.T, withLayout func(*engine.Opening)) {
		r := openRig(t, estimatedRows(1, 2000), withLayout, func(o *engine.Opening) { o.Config.Overscan.Pixels = 300 })
		sizes := map[list.ID]int32{}
		trueSize := func(id list.ID) int32 { return variedSize(id) + sizes[id] }
		r.goTo(1000, engine.AlignStart)
		for step := range 60 {
			r.scroll(170 - 340*int64(step/30))
			r.measure(trueSize)
			seen := map[list.ID]engine.Rect{}
			for _, sl := range r.placed(0) {
				if top := r.top(sl.ID); top < 600 && top+int64(sl.Rect.Height) > 0 {
					seen[sl.ID] = sl.Rect
				} else {
					sizes[sl.ID] += 9
				}
			}
			r.measure(trueSize)
			for id, rect := range seen {
				r.require(r.slotOf(id).Rect == rect, "item %d moved from %+v to %+v", id, rect, r.slotOf(id).Rect)
			}
		}
	})
}

func TestStaggeredLanesAreLevelAfterChangingFarIn(t *testing.T) {
	items := plainRows(1, 2000)
	for i := range items {
		items[i].Size = variedSize(items[i].ID)
	}
	// Item 500 is near enough to the start to be placed exactly; item 1500 is not.
	for _, position := range []int{500, 1500} {
		r := openRig(t, items, func(o *engine.Opening) { o.Config.Layout = layout.Staggered{Lanes: layout.Lanes{Count: 2}} })
		r.goTo(position, engine.AlignStart)
		r.config.Layout = layout.Staggered{Lanes: layout.Lanes{Count: 3}}
		r.draw(r.v.Replace(engine.Replacement{Config: &r.config, KeepSlots: true}))
		for r.view().Offset > r.view().MinOffset {
			r.scroll(-450)
		}
		for lane, x := range []int64{0, 133, 266} {
			id := list.ID(lane + 1)
			r.wantTop(id, 0)
			r.require(r.slotOf(id).Rect.X == x, "item %d is at %+v", id, r.slotOf(id).Rect)
		}
	}
}

func TestRestoringASavedPlaceAtAnotherWidth(t *testing.T) {
	items := rows(1000, list.Item{ID: 1, AspectRatio: 4})
	r := openRig(t, items)
	r.scroll(30_020)
	r.wantTop(301, -20)
	restore := func(o *engine.Opening) { o.Size.Width, o.SavedPlace = 800, r.v.SavePlace() }

	openRig(t, slices.Concat(plainRows(5000, 7), items), restore).wantTop(301, -20)

	without := openRig(t, slices.Delete(slices.Clone(items), 290, 310), restore)
	without.wantTop(without.list.At(300).ID, -20)
}

func TestAViewWithNothingToAnchorKeepsItsPositionThroughAnEditOutOfView(t *testing.T) {
	r := openRig(t, rows(100, list.Item{ID: 1, Size: 50, Flags: list.NeverAnchor}))
	r.scroll(1000)
	r.edit(list.Insert{At: atStart, Items: plainRows(101, 2)})
	r.wantTop(19, 0)
}

func TestAnEditOutOfViewDoesNotMakeRowsThatScrolledInCountAsSeen(t *testing.T) {
	items := plainRows(1, 100)
	items[39].Flags = list.Estimated
	r := openRig(t, items, func(o *engine.Opening) { o.Config.Layout = layout.Grid{Lanes: layout.Lanes{Count: 1}} })
	r.scroll(2000)
	r.scroll(-100)
	r.scroll(-100)
	r.edit(list.Insert{Items: plainRows(101, 1)})
	r.measure(func(list.ID) int32 { return 90 })
	r.wantTop(41, 200)
}
