package engine_test

import (
	"testing"
	"time"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/list"
)

func TestAShortListSignalsItsEndOnceForEachVersion(t *testing.T) {
	r := openRig(t, plainRows(1, 3), func(o *engine.Opening) { o.Config.NearEdgeItems = 5 })
	for version := range 3 {
		r.require(r.frame.Viewports[0].NearEnd, "version %d was not signalled", version)
		r.scroll(0)
		r.require(!r.frame.Viewports[0].NearEnd, "a scroll signalled version %d again", version)
		r.size.Height++
		r.draw(r.v.Resize(r.size))
		r.require(!r.frame.Viewports[0].NearEnd, "a resize signalled version %d again", version)
		r.edit(list.Insert{Items: plainRows(list.ID(10+version), 1)})
	}
}

func TestAnItemThatReturnsWhileFadingEndsInOneSlot(t *testing.T) {
	for name, finish := range map[string]func(*rig){
		"the renderer reports the plans": (*rig).finishPlans,
		"their time runs out":            func(r *rig) { r.screen.Advance(time.Time{}.Add(time.Minute)); r.draw(nil) },
	} {
		t.Run(name, func(t *testing.T) {
			r := openRig(t, plainRows(1, 100))
			fading := r.slotOf(4)
			r.edit(list.Remove{At: list.AtID(4)})
			r.require(fading.Leaving, "the removed item does not fade")
			r.edit(list.Insert{At: list.AtPosition(3), Items: plainRows(4, 1)})
			finish(r)
			r.wantTop(4, 150)
			shown := 0
			for _, sl := range r.all() {
				if sl.Placed {
					shown++
				}
			}
			r.require(shown == 12, "%d slots are on screen for 12 items", shown)
			finish(r)
			r.require(len(r.frame.Hide)+len(r.frame.Destroy) == 0, "slots were released again: %+v", r.frame)
		})
	}
}
