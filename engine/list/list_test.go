package list_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/recyclerd/recyclerd/engine/internal/listtest"
	"github.com/recyclerd/recyclerd/engine/list"
)

func firstIDs(l *list.List) (ids []list.ID) {
	for run := range l.Runs() {
		ids = append(ids, run.ID)
	}
	return ids
}

func TestABatchWhoseLastEditRemovesPastTheEndAppliesNone(t *testing.T) {
	l := listtest.New(t, list.Item{ID: 1, Count: 10, Size: 50})
	next, err := l.Apply(
		list.Insert{Items: []list.Item{{Size: 50}}},
		list.Move{From: list.AtID(1), To: list.AtPosition(5)},
		list.Remove{At: list.AtPosition(8), Count: 4},
	)
	want := list.Error{
		Kind: list.OutOfRange, Edit: 2, Item: -1, Field: "remove.count",
		Message: "cannot remove 4 items from position 8 in a list of 11",
	}
	if got, ok := errors.AsType[*list.Error](err); next != nil || !ok || *got != want {
		t.Fatalf("got %v, want %v", err, &want)
	}
	if l.Len() != 10 || l.RunCount() != 1 || l.Version() != 0 || l.NextID() != -1 {
		t.Fatalf("the list changed: %+v", slices.Collect(l.Runs()))
	}
}

func TestARepeatedIDIsRefusedWithWhereItStands(t *testing.T) {
	l := listtest.New(t, list.Item{ID: 7}, list.Item{ID: 100, Count: 1000})
	for want, edit := range map[string]list.Edit{
		"insert.items[1].id: id 7 is already at position 0":     list.Insert{Items: []list.Item{{ID: 8}, {ID: 7}}},
		"insert.items[0].id: id 600 is already at position 501": list.Insert{Items: []list.Item{{ID: 600}}},
		"insert.items[0].id: id 100 is already at position 1":   list.Insert{Items: []list.Item{{ID: 90, Count: 20}}},
		"insert.items[2].id: id 12 is given twice; it would already stand at position 1004": list.Insert{
			Items: []list.Item{{}, {ID: 10, Count: 5}, {ID: 12}},
		},
		"change.items[1].id: id 103 is already at position 4": list.Change{
			At: list.AtPosition(0), Items: []list.Item{{ID: 1, Count: 2}, {ID: 102, Count: 2}},
		},
		"submit.items[1].id: id 7 is given twice; it would already stand at position 0": list.Submit{
			Items: []list.Item{{ID: 7}, {ID: 7}},
		},
	} {
		_, err := l.Apply(edit)
		if got, ok := errors.AsType[*list.Error](err); !ok || got.Kind != list.DuplicateID || got.Error() != "edit 0: "+want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestBadEditsNameTheirField(t *testing.T) {
	l := listtest.New(t, list.Item{ID: 1, Count: 3})
	insert := func(it list.Item) list.Edit { return list.Insert{Items: []list.Item{it}} }
	long := strings.Repeat("x", list.MaxContent+1)
	for _, c := range []struct {
		edit  list.Edit
		kind  list.ErrorKind
		field string
	}{
		{nil, list.InvalidArgument, ""},
		{(*list.Insert)(nil), list.InvalidArgument, ""},
		{insert(list.Item{Count: -1}), list.InvalidArgument, "insert.items[0].count"},
		{insert(list.Item{Count: list.MaxLen - 2}), list.LimitExceeded, "insert.items[0].count"},
		{insert(list.Item{Count: math.MaxInt}), list.LimitExceeded, "insert.items[0].count"},
		{insert(list.Item{ID: math.MaxInt64, Count: 2}), list.InvalidArgument, "insert.items[0].id"},
		{insert(list.Item{ID: -1, Count: 2}), list.InvalidArgument, "insert.items[0].id"},
		{insert(list.Item{ViewType: list.MaxViewType + 1}), list.InvalidArgument, "insert.items[0].view_type"},
		{insert(list.Item{Span: list.MaxSpan + 1}), list.InvalidArgument, "insert.items[0].span"},
		{insert(list.Item{Flags: 1 << 7}), list.InvalidArgument, "insert.items[0].flags"},
		{insert(list.Item{Size: -1}), list.InvalidArgument, "insert.items[0].size"},
		{insert(list.Item{Size: list.MaxSize + 1}), list.InvalidArgument, "insert.items[0].size"},
		{insert(list.Item{Flags: list.Estimated}), list.InvalidArgument, "insert.items[0].size"},
		{insert(list.Item{CrossSize: -1}), list.InvalidArgument, "insert.items[0].cross_size"},
		{insert(list.Item{AspectRatio: float32(math.NaN())}), list.InvalidArgument, "insert.items[0].aspect_ratio"},
		{insert(list.Item{AspectRatio: float32(math.Inf(1))}), list.InvalidArgument, "insert.items[0].aspect_ratio"},
		{insert(list.Item{AspectRatio: 1, Size: 1}), list.InvalidArgument, "insert.items[0].aspect_ratio"},
		{insert(list.Item{Content: long}), list.LimitExceeded, "insert.items[0].content"},
		{list.Insert{At: list.AtPosition(4)}, list.OutOfRange, "insert.at.position"},
		{list.Remove{At: list.AtID(9)}, list.UnknownID, "remove.at.id"},
		{list.Remove{Count: -1}, list.InvalidArgument, "remove.count"},
		{list.Remove{Count: math.MaxInt}, list.OutOfRange, "remove.count"},
		{list.Move{From: list.AtPosition(-1)}, list.OutOfRange, "move.from.position"},
		{list.Move{To: list.AtPosition(3)}, list.OutOfRange, "move.to.position"},
		{list.Change{Items: []list.Item{{Count: 2}}}, list.OutOfRange, "change.items"},
		{list.Change{Payload: "x"}, list.InvalidArgument, "change.payload"},
		{list.Change{Partial: true, Payload: long}, list.LimitExceeded, "change.payload"},
		{list.Reset{Items: []list.Item{{Span: -1}}}, list.InvalidArgument, "reset.items[0].span"},
		{list.Submit{Items: []list.Item{{ID: 1}, {}}}, list.InvalidArgument, "submit.items[1].id"},
	} {
		_, err := l.Apply(c.edit)
		if got, ok := errors.AsType[*list.Error](err); !ok || got.Kind != c.kind || got.Field != c.field {
			t.Errorf("got %v, want kind %d in %q", err, c.kind, c.field)
		}
	}
}

func TestItemsAtTheLimitsComeBackWhole(t *testing.T) {
	items := []list.Item{
		{
			ID: math.MinInt64, Count: list.MaxLen - 2, ViewType: list.MaxViewType, Size: list.MaxSize, CrossSize: list.MaxSize,
			Span: list.MaxSpan, Flags: list.Placeholder<<1 - 1, Content: strings.Repeat("x", list.MaxContent),
		},
		{ID: math.MaxInt64, Count: 1, Span: 1, AspectRatio: math.MaxFloat32},
		{ID: 1, Count: 1, Span: 1},
	}
	l := listtest.New(t, items...)
	if !slices.Equal(slices.Collect(l.Runs()), items) {
		t.Error("the items differ")
	}
	if position, ok := l.Position(1); !ok || position != list.MaxLen-1 || l.At(position) != items[2] {
		t.Errorf("the last item is at %d, %v", position, ok)
	}
}

func TestAssignedIDsPassOverThoseInUse(t *testing.T) {
	l := listtest.New(t, list.Item{}, list.Item{ID: -2}, list.Item{Count: 3}, list.Item{ID: -1e9 - 7, Count: 1e9})
	l = listtest.Apply(t, l, list.Insert{Items: []list.Item{{}, {Count: 2}}})
	if got, want := firstIDs(l), []list.ID{-1, -2, -5, -1e9 - 7, -6, -1e9 - 9}; !slices.Equal(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func TestAListThatRunsOutOfIDsSaysSo(t *testing.T) {
	_, err := list.NewAt(1, math.MinInt64+5, list.Item{Count: 10})
	if got, ok := errors.AsType[*list.Error](err); !ok || got.Kind != list.LimitExceeded || got.Edit != -1 || got.Item != 0 {
		t.Fatalf("got %v", err)
	}
}

func TestABatchCannotChangeAWholeListOverAndOver(t *testing.T) {
	l := listtest.New(t, varied(100_000, sequentialID)...)
	everything := list.Change{At: list.AtPosition(0), Items: []list.Item{{Count: l.Len()}}}
	_, err := l.Apply(slices.Repeat([]list.Edit{everything}, 1000)...)
	if got, ok := errors.AsType[*list.Error](err); !ok || got.Kind != list.LimitExceeded || got.Edit != 10 {
		t.Fatalf("got %v", err)
	}
}

func TestVersionsAreReadAndEditedConcurrently(t *testing.T) {
	l := listtest.New(t, varied(2000, scatteredID)...)
	var group sync.WaitGroup
	for worker := range 4 {
		group.Go(func() {
			mine := l
			for i := range 200 {
				id := scatteredID(worker*200 + i)
				mine, _ = mine.Apply(list.Remove{At: list.AtID(id)})
				_, kept := mine.Position(id)
				if position, _ := l.Position(id); kept || position != worker*200+i {
					t.Errorf("id %d is still in the new version, or at %d in the old", id, position)
				}
			}
		})
	}
	group.Wait()
}
