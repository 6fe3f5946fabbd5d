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
