package conformance

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

// A trace is a scenario with the frames that it should give.
type trace struct {
	Scenario
	Expect []expected `json:"expect"`
}

// In an expected frame, whatever is absent is not judged.
type expected struct {
	Size       [2]int32
	Items      []Row
	Consumed   *int64
	Animations *[]expectedAnimation
	Unchecked  []int64
	Creates    *int
	Binds      *int
	MaxBinds   *int `json:"max_binds"`
}

type expectedAnimation struct {
	Animation
	StartMs    *uint32 `json:"start_ms"`
	DurationMs *uint32 `json:"duration_ms"`
}

// compare returns the first difference.
func (tr *trace) compare(frames []Frame) error {
	if len(frames) != len(tr.Steps) || len(frames) != len(tr.Expect) {
		return fmt.Errorf("%d frames for %d steps", len(frames), len(tr.Steps))
	}
	var before []Row
	for n, want := range tr.Expect {
		got := frames[n]
		got.Items = visible(tr.Config, got)
		err := want.compare(got, before)
		if n == 0 && got.Binds < len(got.Items) {
			err = errors.New("fewer binds than visible items")
		}
		if err != nil {
			step, _ := json.Marshal(tr.Steps[n])
			return fmt.Errorf("step %d %.200s: %w", n, step, err)
		}
		before = want.Items
	}
	return nil
}

func visible(c Config, f Frame) []Row {
	left, top := int64(c.Padding[0]), int64(c.Padding[1])
	right, bottom := int64(f.Size[0]-c.Padding[2]), int64(f.Size[1]-c.Padding[3])
	rows := slices.DeleteFunc(slices.Clone(f.Items), func(r Row) bool {
		return r[2] >= right || r[4] <= left || r[3] >= bottom || r[5] <= top
	})
	slices.SortFunc(rows, func(a, b Row) int { return slices.Compare(a[:], b[:]) })
	return rows
}

func (want expected) compare(got Frame, before []Row) error {
	switch {
	case got.Size != want.Size:
		return fmt.Errorf("size: want %v, got %v", want.Size, got.Size)
	case !slices.Equal(got.Items, want.Items):
		return fmt.Errorf("items: want %v, got %v", want.Items, got.Items)
	case want.Consumed != nil && got.Consumed != *want.Consumed:
		return fmt.Errorf("consumed: want %d, got %d", *want.Consumed, got.Consumed)
	case want.MaxBinds != nil && got.Binds > *want.MaxBinds:
		return fmt.Errorf("binds: want at most %d, got %d", *want.MaxBinds, got.Binds)
	case want.Animations != nil:
		return want.compareAnimations(got.Animations, slices.Concat(before, got.Items))
	}
	return nil
}

func (want expected) compareAnimations(got []Animation, onScreen []Row) error {
	played := map[int64]Animation{}
	for _, a := range got {
		if slices.Contains(want.Unchecked, a.ID) || !slices.ContainsFunc(onScreen, func(r Row) bool { return r[1] == a.ID }) {
			continue
		}
		if _, twice := played[a.ID]; twice {
			return fmt.Errorf("item %d has two animations in one plan", a.ID)
		}
		played[a.ID] = a
	}
	for _, w := range *want.Animations {
		a, b := w.Animation, played[w.ID]
		a.StartMs, a.DurationMs = orElse(w.StartMs, b.StartMs), orElse(w.DurationMs, b.DurationMs)
		if a != b {
			return fmt.Errorf("animation: want %+v, got %+v", a, b)
		}
		delete(played, w.ID)
	}
	if len(played) > 0 {
		return fmt.Errorf("animation: want none for ids %v", slices.Sorted(maps.Keys(played)))
	}
	return nil
}

func orElse(n *uint32, fallback uint32) uint32 {
	if n == nil {
		return fallback
	}
	return *n
}

func TestCompareFindsEachKindOfDifference(t *testing.T) {
	var tr trace
	if err := json.Unmarshal([]byte(`{"config": {"padding": [0, 0, 0, 10]}, "steps": [{"op": "open"}], "expect": [{
		"size": [10, 30], "items": [[0, 7, 0, 0, 10, 9], [1, 8, 0, 9, 10, 20]], "consumed": 3, "max_binds": 4, "unchecked": [],
		"animations": [{"kind": "add", "id": 7, "from": [0, 0], "to": [0, 0], "start_ms": 0, "duration_ms": 120}]}]}`), &tr); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		spoil func(*Frame)
		want  string
	}{
		{func(*Frame) {}, "<nil>"},
		{func(f *Frame) { f.Size[0]++ }, "size"},
		{func(f *Frame) { f.Items[1][3]++ }, "items"},
		{func(f *Frame) { f.Items[2][3]-- }, "items"},
		{func(f *Frame) { f.Consumed = 0 }, "consumed"},
		{func(f *Frame) { f.Binds = 1 }, "fewer binds"},
		{func(f *Frame) { f.Binds = 5 }, "at most"},
		{func(f *Frame) { f.Animations = nil }, "animation"},
		{func(f *Frame) { f.Animations[0].StartMs++ }, "animation"},
		{func(f *Frame) { f.Animations[1].ID = 8 }, "want none"},
		{func(f *Frame) { f.Animations[1].ID = 7 }, "two animations"},
	} {
		frame := Frame{
			Size: [2]int32{10, 30}, Consumed: 3, Binds: 3,
			Items:      []Row{{1, 8, 0, 9, 10, 20}, {0, 7, 0, 0, 10, 9}, {2, 9, 0, 20, 10, 30}},
			Animations: []Animation{{Kind: "add", ID: 7, DurationMs: 120}, {Kind: "move", ID: 9}},
		}
		c.spoil(&frame)
		if got := fmt.Sprint(tr.compare([]Frame{frame})); !strings.Contains(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
