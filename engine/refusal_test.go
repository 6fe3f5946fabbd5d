package engine_test

import (
	"errors"
	"math"
	"testing"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

func requireRefusal(t *testing.T, err error, kind engine.ErrorKind, field string) {
	t.Helper()
	if e, ok := errors.AsType[*engine.Error](err); !ok || e.Kind != kind || e.Field != field {
		t.Fatalf("got %#v, want kind %d for field %q", err, kind, field)
	}
}

func TestARefusedCallChangesNothing(t *testing.T) {
	r := openRigOn(t, engine.ScreenConfig{MaxSlots: 100, MaxNesting: 1}, plainRows(1, 1000))
	specks, err := list.New(list.Item{Count: 1_000_000, Size: 1})
	r.must(err)
	open := func(id engine.ViewportID, o engine.Opening) error {
		o.Config = engine.DefaultConfig()
		_, err := r.screen.Open(id, o)
		return err
	}
	configure := func(change func(*engine.Config)) error {
		config := engine.DefaultConfig()
		change(&config)
		return r.v.Replace(engine.Replacement{Config: &config})
	}
	for name, c := range map[string]struct {
		err   error
		kind  engine.ErrorKind
		field string
	}{
		"a second open":      {open(0, engine.Opening{}), engine.WrongState, ""},
		"tiny items":         {open(1, engine.Opening{Size: r.size, List: specks}), engine.LimitExceeded, "size"},
		"nesting too deep":   {open(1, engine.Opening{Parent: &engine.Parent{Viewport: r.v, Item: 1}}), engine.LimitExceeded, "parent"},
		"a negative size":    {r.v.Resize(engine.Size{Width: -1}), engine.Invalid, "width"},
		"a huge size":        {r.v.Resize(engine.Size{Height: math.MaxInt32}), engine.LimitExceeded, "height"},
		"too tall for slots": {r.v.Resize(engine.Size{Width: 400, Height: 6000}), engine.LimitExceeded, ""},
		"a list too dense":   {r.v.Replace(engine.Replacement{List: specks}), engine.LimitExceeded, ""},
		"too many lanes":     {configure(func(c *engine.Config) { c.Layout = layout.Grid{Lanes: layout.Lanes{Count: 65}} }), engine.Invalid, "config.layout"},
		"a negative spacing": {configure(func(c *engine.Config) { c.Decorations = map[int]engine.Decoration{7: {Spacing: -1}} }), engine.Invalid, "config.decorations[7].spacing"},
		"past the end":       {r.v.ScrollTo(engine.Target{Item: list.AtPosition(1000)}), engine.OutOfRange, "target.item.position"},
		"an unknown id":      {r.v.ScrollTo(engine.Target{Item: list.AtID(5000)}), engine.UnknownID, "target.item.id"},
		"no item":            {r.v.ScrollTo(engine.Target{}), engine.Invalid, "target.item"},
		"a negative length":  {r.v.Measure([]engine.Measurement{{ID: 1, Size: 9}, {ID: 2, Size: -9}}), engine.Invalid, "measurements[1].size"},
		"not focusable":      {r.v.Focus(list.AtID(1)), engine.WrongState, "item"},
		"no direction":       {r.v.MoveFocus(0), engine.Invalid, "direction"},
		"an unknown bound":   {r.v.Report(engine.Report{Offset: 500, Bound: 9}), engine.Invalid, "bound"},
	} {
		t.Run(name, func(t *testing.T) { requireRefusal(t, c.err, c.kind, c.field) })
	}
	r.require(!r.screen.Changed() && r.screen.Viewport(1) == nil, "a refused call changed the screen")
}

func TestExtremeScrollsStopAtTheBounds(t *testing.T) {
	r := openRig(t, plainRows(1, 100))
	r.scroll(math.MaxInt64)
	r.wantBottom(100, 600)
	r.report(engine.Report{Offset: math.MinInt64, Velocity: math.MinInt32, RoundTrip: math.MaxInt64})
	r.wantTop(1, 0)
}

func TestScrollingIntoTinyItemsTruncatesTheFrame(t *testing.T) {
	r := openRigOn(t, engine.ScreenConfig{MaxSlots: 100}, []list.Item{{Count: 20, Size: 50}, {Count: 1_000_000, Size: 1}})
	r.scroll(5000)
	r.require(r.view().Truncated && len(r.slots) <= 100, "%d slots for %+v", len(r.slots), r.view())
	r.scroll(-5000)
	r.require(!r.view().Truncated && len(r.placed(0)) == 12, "%d slots placed for %+v", len(r.placed(0)), r.view())
}
