package engine_test

import (
	"testing"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

func TestMeasuringKeepsLanesAtTheirLeastWidth(t *testing.T) {
	for lanes, want := range map[layout.Lanes][2]int32{
		{Count: 2, MinWidth: 130}: {260, 150},
		{Count: 6, MinWidth: 130}: {400, 100},
		{MinWidth: 130}:           {400, 100},
	} {
		r := openRig(t, rows(6, list.Item{ID: 1, Size: 50, CrossSize: 55}), func(o *engine.Opening) {
			o.Config.Layout, o.Size.WidthMode, o.Size.HeightMode = layout.Grid{Lanes: lanes}, engine.AtMost, engine.AtMost
		})
		if got := [2]int32{r.view().Width, r.view().Height}; got != want {
			t.Errorf("%+v measured %v, want %v", lanes, got, want)
		}
	}
}

func TestAHeaderThatIsInsertedAboveTheAnchorLeavesNoGapBeforeIt(t *testing.T) {
	items := plainRows(1, 40)
	items[20].Size, items[21].Size = 75, 75
	r := openRig(t, items, func(o *engine.Opening) {
		o.Config.Layout, o.Config.Overscan.Pixels = layout.Staggered{Lanes: layout.Lanes{Count: 1}}, 150
	})
	r.scroll(1200)
	r.edit(list.Insert{At: list.AtPosition(22), Items: []list.Item{{ID: 100, Size: 50, Flags: list.FullSpan}}})
	r.wantBottom(22, r.top(100))
	r.wantBottom(100, r.top(23))
}
