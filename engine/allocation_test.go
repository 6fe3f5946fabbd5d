package engine_test

import (
	"testing"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/list"
)

func TestASteadyScrollAllocatesNothing(t *testing.T) {
	items := plainRows(1, 20_000)
	for i := range items {
		items[i].Size, items[i].ViewType = 30+variedSize(items[i].ID)/4, i%7/5
		if i%40 == 0 {
			items[i].Flags = list.Sticky
		}
	}
	inEveryLayout(t, func(t *testing.T, withLayout func(*engine.Opening)) {
		r := openRigOn(t, engine.ScreenConfig{PoolSize: 20}, items, withLayout, func(o *engine.Opening) {
			o.Config.Overscan.Pixels, o.Config.Prefetch.Items, o.Config.Decoration.Divider = 200, 3, 1
		})
		var binds int
		thereAndBack := func() {
			for step := range 4000 {
				r.v.ScrollBy(40-80*int64(step/2000), 0)
				r.screen.Frame(&r.frame)
				binds += len(r.frame.Ops)
			}
		}
		// Each count is the total of a run, as an average would round a rare allocation
		// down to none. The runtime's own are counted too, so the lowest is the engine's.
		allocations := testing.AllocsPerRun(1, thereAndBack)
		for retry := 0; allocations != 0 && retry < 3; retry++ {
			allocations = testing.AllocsPerRun(1, thereAndBack)
		}
		if allocations != 0 || binds < 4000 {
			t.Errorf("%d slots changed with %v allocations", binds, allocations)
		}
	})
}
