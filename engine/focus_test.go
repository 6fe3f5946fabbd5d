package engine_test

import (
	"testing"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/layout/justified"
	"github.com/recyclerd/recyclerd/engine/list"
)

func focusableRows(count int) []list.Item {
	return rows(count, list.Item{ID: 1, Size: 50, Flags: list.Focusable})
}

// press moves the focus and checks which item has it then.
func (r *rig) press(direction engine.Direction, want list.ID) {
	r.t.Helper()
	r.draw(r.v.MoveFocus(direction))
	r.require(r.focus.ID == want && r.focus.Slot != 0, "direction %d led to %+v, want item %d", direction, r.focus, want)
}

func TestDirectionsArePhysicalInEveryLayout(t *testing.T) {
	three := layout.Lanes{Count: 3}
	squares := rows(90, list.Item{ID: 1, AspectRatio: 1, Flags: list.Focusable})
	for name, c := range map[string]struct {
		configure             func(*engine.Config)
		left, up, right, down list.ID // from item 5
	}{
		"linear":     {func(*engine.Config) {}, 5, 4, 5, 6},
		"grid":       {func(c *engine.Config) { c.Layout = layout.Grid{Lanes: three} }, 4, 2, 6, 8},
		"staggered":  {func(c *engine.Config) { c.Layout = layout.Staggered{Lanes: three} }, 4, 2, 6, 8},
		"justified":  {func(c *engine.Config) { c.Layout = justified.Layout{RowSize: 133} }, 4, 2, 6, 8},
		"rtl":        {func(c *engine.Config) { c.Layout, c.RTL = layout.Grid{Lanes: three}, true }, 6, 2, 4, 8},
		"reversed":   {func(c *engine.Config) { c.Layout, c.Reverse = layout.Grid{Lanes: three}, true }, 4, 8, 6, 2},
		"horizontal": {func(c *engine.Config) { c.Layout, c.Horizontal = layout.Grid{Lanes: three}, true }, 2, 4, 8, 6},
	} {
		t.Run(name, func(t *testing.T) {
			r := openRig(t, squares, func(o *engine.Opening) { c.configure(&o.Config) })
			for i, want := range []list.ID{c.left, c.up, c.right, c.down} {
				r.draw(r.v.Focus(list.AtID(5)))
				r.press(engine.Left+engine.Direction(i), want)
			}
		})
	}
}

func TestTheFocusSkipsWhatCannotTakeItAndScrollsIntoView(t *testing.T) {
	items := plainRows(1, 500)
	items[1].Flags, items[400].Flags = list.Focusable, list.Focusable
	r := openRig(t, items)
	r.press(engine.Down, 2)
	r.press(engine.Down, 401)
	r.wantBottom(401, 600)
	r.press(engine.Down, 401)
	r.press(engine.Up, 2)
	r.wantTop(2, 0)
}

func TestTheFocusIsNotLeftUnderAStickyHeader(t *testing.T) {
	items := focusableRows(100)
	items[0].Flags = list.Sticky
	r := openRig(t, items)
	r.goTo(60, engine.AlignStart)
	r.draw(r.v.Focus(list.AtID(55)))
	r.wantTop(55, 50)
}

func TestTheFocusAnchorsTheLayout(t *testing.T) {
	r := openRig(t, focusableRows(100))
	r.draw(r.v.Focus(list.AtID(6)))
	r.edit(list.Insert{At: list.AtPosition(2), Items: plainRows(200, 2)})
	r.wantTop(6, 250)
}

func TestTheFocusRecoversWhenItsItemGoes(t *testing.T) {
	r := openRig(t, focusableRows(3))
	r.draw(r.v.Focus(list.AtID(2)))
	for _, next := range []list.ID{3, 1, 0} {
		r.edit(list.Remove{At: list.AtID(r.focus.ID)})
		r.require(r.focus.ID == next, "the focus went to %+v, want item %d", r.focus, next)
	}
}

func TestTheFocusFollowsItsItemThroughACrossFade(t *testing.T) {
	r := openRig(t, focusableRows(30))
	r.draw(r.v.Focus(list.AtID(2)))
	old := r.focus.Slot
	r.edit(list.Change{At: list.AtID(2), Items: focusableRows(2)[1:]})
	r.require(r.focus.Slot != old && r.focus.Slot == r.slotOf(2).Slot, "the focus is %+v; it was in slot %d", r.focus, old)
}
