package engine_test

import (
	"testing"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

func TestReplacingTheList(t *testing.T) {
	for name, c := range map[string]struct {
		keepSlots                bool
		first                    list.ID
		creates, binds, destroys uint64
	}{
		"keeping slots": {true, 21, 0, 0, 0},
		"afresh":        {false, 11, 12, 12, 14},
	} {
		t.Run(name, func(t *testing.T) {
			r := openRig(t, plainRows(1, 100))
			for range 4 {
				r.scroll(250)
			}
			var err error
			r.list, err = list.New(plainRows(11, 100)...)
			r.must(err)
			r.screen.TakeStats()
			r.draw(r.v.Replace(engine.Replacement{List: r.list, KeepSlots: c.keepSlots}))
			r.wantTop(c.first, 0)
			s := r.screen.TakeStats()
			r.require(s.Creates == c.creates && s.Binds == c.binds && s.Destroys == c.destroys, "it took %+v", s)
		})
	}
}

func TestAFrozenViewportWaitsForTheThaw(t *testing.T) {
	r := openRig(t, plainRows(1, 100))
	r.scroll(500)
	r.v.Freeze(true)

	edited, err := r.list.Apply(list.Remove{At: list.AtID(12)})
	r.must(err)
	r.v.Update(edited)
	size, config := engine.Size{Width: 400, Height: 300}, r.config
	config.Layout = layout.Grid{Lanes: layout.Lanes{Count: 2}}
	r.must(r.v.Resize(size))
	r.must(r.v.Replace(engine.Replacement{Config: &config, KeepSlots: true}))
	r.v.Fling(3000)
	r.must(r.v.ScrollTo(engine.Target{Item: list.AtPosition(80)}))
	r.scroll(200)
	r.require(len(r.frame.Ops) == 0 && r.view().Offset == 500 && r.view().ItemCount == 100, "the frozen viewport changed: %+v", r.frame)

	r.list, r.size, r.config = edited, size, config
	r.v.Freeze(false)
	r.draw(nil)
	r.wantTop(11, 0)
	r.wantTop(13, 0)
}

func TestAnEditOutOfViewIsNotUrgentAndNeedsNoPass(t *testing.T) {
	r := openRig(t, plainRows(1, 100))
	r.scroll(2000)
	r.screen.TakeStats()
	for i := range list.ID(3) {
		var err error
		r.list, err = r.list.Apply(list.Insert{At: list.AtPosition(0), Items: plainRows(200+i, 1)}, list.Remove{At: list.AtPosition(90)})
		r.must(err)
		r.v.Update(r.list)
	}
	r.require(r.screen.Changed() && !r.screen.Urgent(), "the edits should wait for a later frame")
	r.draw(nil)
	f := r.frame.Viewports[0]
	r.require(len(r.frame.Ops) == 0 && f.Offset == 2000 && f.Bounds.MinOffset == -150, "the frame is %+v", r.frame)
	r.require(len(f.Shifts) == 1 && f.Shifts[0] == engine.Shift{From: 40, Count: 12, By: 3}, "the shifts are %+v", f.Shifts)
	r.require(r.screen.TakeStats().Passes == 0, "it laid the window out again")
}
