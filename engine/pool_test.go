package engine_test

import (
	"slices"
	"testing"
	"time"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/list"
)

func noCache(o *engine.Opening) { o.Config.CacheSize = 0 }

func (r *rig) resizeTo(height int32) {
	r.t.Helper()
	r.size.Height = height
	r.draw(r.v.Resize(r.size))
}

func TestAPooledSlotNeedsNoBindOnlyIfItsItemIsUnchanged(t *testing.T) {
	same := plainRows(10, 1)
	for name, c := range map[string]struct {
		edit  list.Edit
		binds uint64
	}{
		"an edit elsewhere":             {list.Remove{At: list.AtID(90)}, 0},
		"a move among them":             {list.Move{From: list.AtID(10), To: list.AtID(12)}, 0},
		"a reset to equal items":        {list.Reset{Items: plainRows(1, 99)}, 0},
		"a change to the same content":  {list.Change{At: list.AtID(10), Items: same}, 1},
		"a payload":                     {list.Change{At: list.AtID(10), Items: same, Partial: true, Payload: "x"}, 1},
		"a new item in the place of it": {list.Change{At: list.AtID(10), Items: plainRows(500, 1)}, 1},
		"a reset that ignores ids":      {list.Reset{Items: plainRows(1, 99), IgnoreIDs: true}, 4},
	} {
		r := openRig(t, plainRows(1, 100), noCache)
		r.resizeTo(400) // Items 9 to 12 go to the pool.
		r.edit(c.edit)
		r.finishPlans()
		r.screen.TakeStats()
		r.resizeTo(600)
		stats := r.screen.TakeStats()
		r.require(stats.Binds == c.binds && stats.PoolReuses == 4-c.binds && stats.Hits[engine.LevelPool] == 4 && stats.Creates == 0, "after %s: %+v", name, stats)
	}
}

func TestAPooledEstimateIsBoundAgainUnlessItWasMeasured(t *testing.T) {
	r := openRig(t, rows(100, list.Item{ID: 1, Size: 50, Flags: list.Estimated}), noCache)
	r.draw(r.v.Measure([]engine.Measurement{{ID: 9, Size: 50}}))
	r.resizeTo(400)
	// This one was on its way when the slot left.
	r.draw(r.v.Measure([]engine.Measurement{{ID: 10, Size: 50, CrossSize: 400}}))
	r.screen.TakeStats()
	r.resizeTo(600)
	stats := r.screen.TakeStats()
	r.require(stats.Binds == 2 && stats.PoolReuses == 2, "%+v", stats)
}

func TestAnotherViewportsItemWithTheSameIDIsBound(t *testing.T) {
	r := openRig(t, plainRows(1, 100), noCache)
	r.resizeTo(0)
	r.screen.TakeStats()
	_, err := r.screen.Open(1, engine.Opening{Size: engine.Size{Width: 400, Height: 600}, Config: r.config, List: r.list})
	r.must(err)
	r.screen.Frame(&r.frame)
	stats := r.screen.TakeStats()
	r.require(stats.Binds == 12 && stats.PoolReuses == 0 && stats.Creates == 0, "%+v", stats)
}

func TestThePoolFollowsItsRecentPeak(t *testing.T) {
	r, now := openRig(t, plainRows(1, 100), noCache), time.Unix(1, 0)
	slots := func() int { return len(slices.Collect(r.screen.Slots())) }
	use := func(seconds int, height int32) {
		for range seconds {
			now = now.Add(time.Second)
			r.screen.Advance(now)
			r.resizeTo(height)
			r.resizeTo(100)
		}
	}
	use(90, 2000)
	stats := r.screen.TakeStats()
	r.require(stats.Creates == 40 && stats.Destroys == 0, "while 40 slots were needed: %+v", stats)
	use(41, 1000)
	r.require(slots() == 25, "%d slots are left when 20 have been needed", slots())

	for at, waiting := r.screen.Deadline(); waiting; at, waiting = r.screen.Deadline() {
		r.require(at.Sub(now) <= 40*time.Second, "the pool still waits %v after it was last used", at.Sub(now))
		r.screen.Advance(at)
		r.draw(nil)
	}
	stats = r.screen.TakeStats()
	r.require(slots() == 7 && stats.Creates == 0 && stats.PoolOverflows == 0, "%d slots are left at rest: %+v", slots(), stats)
}

func TestAStatedPoolSizeIsObeyed(t *testing.T) {
	items := plainRows(1, 100)
	for i := range 50 {
		items[2*i].ViewType = 1
	}
	r := openRigOn(t, engine.ScreenConfig{PoolSize: engine.AutoPoolSize, PoolSizes: map[int]int{1: 2}}, items, noCache)
	r.resizeTo(2000)
	r.resizeTo(100)
	pooled := map[int]int{}
	for state := range r.screen.Slots() {
		if state.Home == engine.HomePool {
			pooled[state.ViewType]++
		}
	}
	r.require(pooled[0] == 19 && pooled[1] == 2, "the pool holds %v", pooled)
}

func TestRunningShortOfSlotsEndsNoAnimation(t *testing.T) {
	r := openRigOn(t, engine.ScreenConfig{MaxSlots: 20}, plainRows(1, 100), func(o *engine.Opening) { o.Config.Overscan.Pixels = 2000 })
	var err error
	r.list, err = r.list.Apply(list.Remove{At: list.AtID(3), Count: 1})
	r.must(err)
	r.v.Update(r.list)
	r.scroll(1)
	slot := r.slotOf(4).Slot
	moves := func(a engine.Animation) bool {
		return a.Slot == slot && a.Role == engine.RoleMove && a.From.Y == a.To.Y+50
	}
	r.require(slices.ContainsFunc(r.frame.Plan.Animations, moves), "the plan is %+v", r.frame.Plan)
}
