package engine_test

import (
	"testing"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/list"
)

// Wrapped text is often many times its estimate, so the view can start further
// into an item than that estimate reaches.
func TestThePlaceOutlastsTheLossOfItsMeasurement(t *testing.T) {
	tall := func(list.ID) int32 { return 900 }
	losses := map[string]func(r *rig, id list.ID){
		"resize": func(r *rig, _ list.ID) {
			r.size.Width = 390
			clear(r.measured)
			r.draw(r.v.Resize(r.size))
		},
		"padding": func(r *rig, _ list.ID) {
			r.config.Padding.Left = 10
			clear(r.measured)
			r.draw(r.v.Replace(engine.Replacement{Config: &r.config, KeepSlots: true}))
		},
		"change": func(r *rig, id list.ID) {
			item := list.Item{ID: id, Size: 20, Flags: list.Estimated, Content: "edited"}
			r.edit(list.Change{At: list.AtID(id), Items: []list.Item{item}})
			r.finishPlans()
		},
	}
	for name, lose := range losses {
		for where, id := range map[string]list.ID{"in the middle": 50, "near the end": 98} {
			t.Run(name+" "+where, func(t *testing.T) {
				r := openRig(t, rows(100, list.Item{ID: 1, Size: 20, Flags: list.Estimated}))
				r.goTo(int(id)-1, engine.AlignStart)
				r.measure(tall)
				r.scroll(120)
				r.wantTop(id, -120)
				lose(r, id)
				r.measure(tall)
				r.wantTop(id, -120)
			})
		}
	}
}

func TestAResizeHoldsAMeasuredItemByItsEndOrWhereItIsFocused(t *testing.T) {
	size := func(list.ID) int32 { return 200 }
	narrow := func(r *rig) {
		r.size.Width = 390
		clear(r.measured)
		r.draw(r.v.Resize(r.size))
	}
	items := rows(100, list.Item{ID: 1, Size: 20, Flags: list.Estimated | list.Focusable})

	r := openRig(t, items, func(o *engine.Opening) { o.Config.StackFromEnd = true })
	r.goTo(49, engine.AlignEnd)
	r.measure(size)
	r.scroll(-120)
	r.measure(size)
	narrow(r)
	r.measure(size)
	r.wantBottom(50, 720)

	r = openRig(t, items)
	r.goTo(49, engine.AlignCenter)
	r.measure(size)
	r.draw(r.v.Focus(list.AtID(50)))
	narrow(r)
	r.wantTop(50, 200)
	r.measure(size)
	r.wantTop(50, 200)
}
