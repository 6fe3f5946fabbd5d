package ruler

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/recyclerd/recyclerd/engine/internal/estimate"
	"github.com/recyclerd/recyclerd/engine/internal/listtest"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/layout/justified"
	"github.com/recyclerd/recyclerd/engine/list"
)

// photos returns n items, nearly all with ratios. The first half are wider than the
// second. One in spanOdds spans two lanes or is a run, and one in headerOdds is a header.
func photos(t testing.TB, n, spanOdds, headerOdds int) *list.List {
	random, items := rand.New(rand.NewPCG(1, 2)), make([]list.Item, n)
	for i := range items {
		items[i].AspectRatio = 0.5 + random.Float32() + float32(1-2*i/n)
		switch {
		case random.IntN(headerOdds) == 0:
			items[i] = list.Item{Size: 30, Flags: list.FullSpan}
		case random.IntN(spanOdds) == 0:
			items[i].Span, items[i].Count = 2+random.IntN(2), random.IntN(2)*random.IntN(80)
		}
	}
	return listtest.New(t, items...)
}

const never = 1 << 40

func TestLineStartsMatchTheExactIndex(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, l := range []*list.List{photos(t, 20_000, never, never), photos(t, 20_000, 9, never), photos(t, 20_000, 50, 3000)} {
		r := rulerOn(l, 900)
		for _, lanes := range []int{2, 3, 7, layout.MaxLanes} {
			l = listtest.Apply(t, l, list.Insert{At: at(0), Items: []list.Item{{Size: 5}}})
			setList(r, l)
			for range 200 {
				position := random.IntN(l.Len())
				if want, _ := r.Lines(lanes, 0).Holding(position); r.LineStart(position, lanes) != want {
					t.Fatalf("in %d lanes item %d is in the line from %d, want %d", lanes, position, r.LineStart(position, lanes), want)
				}
			}
		}
	}
}

func TestWeightsMatchAddingEveryItem(t *testing.T) {
	weights := &estimate.Weights{
		Single: estimate.Weight{Share: 0.25, Cross: 100}, Spanning: estimate.Weight{Share: 1, PerRatio: 7}, Full: estimate.Weight{Share: 1, Cross: 400},
	}
	r := rulerOn(photos(t, 3000, 40, 100), 400)
	r.Configure(Spec{Horizontal: true, Margins: Margins{Main: 4, Cross: 10}})
	var sum float64
	for position := range r.Len() {
		var weight float64
		switch item := r.At(position); {
		case item.Span == layout.MaxLanes:
			weight = float64(item.Length)
		case item.Span > 1:
			weight = 7 * float64(item.Ratio)
		default:
			weight = (90/float64(item.Ratio) + 4) / 4
		}
		if got := r.WeightBefore(position, weights); math.Abs(got-sum) > 0.1 || r.PositionAt(sum+weight/2, weights) != position {
			t.Fatalf("the items before %d weigh %v, want %v", position, got, sum)
		}
		sum += weight
	}
}

var estimating = map[string]layout.Layout{
	"linear":    layout.Linear{},
	"grid":      layout.Grid{Lanes: layout.Lanes{Count: 4, Gap: 3}},
	"64 lanes":  layout.Grid{Lanes: layout.Lanes{Count: 64}},
	"staggered": layout.Staggered{Lanes: layout.Lanes{Count: 4}},
	"justified": justified.Layout{},
}

func arrange(t *testing.T, l layout.Layout, r *Ruler, position int) layout.Arrangement {
	a, err := l.Arrange()
	if err != nil {
		t.Fatal(err)
	}
	a.Update(r, layout.Anchor{Was: -1, Now: position})
	return a
}

func TestResizingPhotosBuildsNoIndex(t *testing.T) {
	items := photos(t, 20_000, 50, 300)
	for name, l := range estimating {
		r := rulerOn(items, 1280)
		a := arrange(t, l, r, 9000)
		for cross := int32(1281); cross < 1290; cross++ {
			r.SetCross(cross)
			a.Update(r, layout.Anchor{Was: 9000, Now: 9000})
			start := a.Box(9000).Start
			a.Fill(nil, start, start+800, 4096)
			a.Bounds()
		}
		if _, indexed := nodesWithMemos(r, 0); indexed > 0 {
			t.Fatalf("%s: %d nodes were indexed", name, indexed)
		}
	}
}

// The user scrolls from end to end. That finds the true length, and for lines it
// must show what the exact index has.
func TestEstimatedBoundsAreCloseAndSeldomMove(t *testing.T) {
	items := photos(t, 20_000, never, 300)
	for name, l := range estimating {
		r := rulerOn(items, 1280)
		a := arrange(t, l, r, 0)
		start, first := a.Bounds()
		end, moves, last := first, 0, -1
		var cells []layout.Cell
		for at := start; at < end; at += 500 {
			cells, _ = a.Fill(cells[:0], at, at+500, 4096)
			if _, now := a.Bounds(); now != end {
				end, moves = now, moves+1
			}
			last = max(last, cells[len(cells)-1].Position)
			if grid, ok := l.(layout.Grid); ok {
				if first, want := r.Lines(grid.Lanes.Count, grid.Lanes.Gap).At(at - start); cells[0].Position != first || cells[0].Start-start != want {
					t.Fatalf("%s: at %d is %v, want item %d at %d", name, at-start, cells[0], first, want)
				}
			}
		}
		if off := math.Abs(float64(first-end)) / float64(end-start); last != items.Len()-1 || off > 0.05 || moves > 12 {
			t.Errorf("%s: the end was estimated at %d and moved %d times, to %d after item %d", name, first, moves, end, last)
		}
	}
}

// The user drags the thumb down a track in 20 steps, and back.
func TestFarJumpsKeepTheBoundsAndReachBothEnds(t *testing.T) {
	items := photos(t, 200_000, 500, 300)
	for name, l := range estimating {
		a := arrange(t, l, rulerOn(items, 1280), 70_000)
		start, end := a.Bounds()
		var shown []int
		for step := range int64(41) {
			var cells []layout.Cell
			// A Fill may correct a bound. A viewport then fills again, within the new one.
			for range 2 {
				low, high := a.Bounds()
				at := low + (high-500-low)*min(step, 40-step)/20
				cells, _ = a.Fill(nil, at, at+500, 4096)
			}
			if low, high := a.Bounds(); max(low-start, start-low, high-end, end-high) > (end-start)/50 {
				t.Fatalf("%s: the bounds went from [%d, %d) to [%d, %d)", name, start, end, low, high)
			}
			if step == 20 && cells[len(cells)-1].Position != items.Len()-1 {
				t.Errorf("%s: the end of the track shows %v", name, cells[len(cells)-1])
			}
			shown = append(shown, cells[0].Position)
		}
		slices.Reverse(shown[20:])
		if shown[0] != 0 || shown[20] != 0 || !slices.IsSorted(shown[:20]) || !slices.IsSorted(shown[20:]) {
			t.Errorf("%s: the drag showed items %v", name, shown)
		}
	}
}

// Viewports share what sampling finds. None may get bounds that are meant for another.
func TestBoundsDoNotDependOnOtherViewportsOfTheList(t *testing.T) {
	type viewport struct {
		cross    int32
		lanes    int
		spec     Spec
		measured int
	}
	length := func(l *list.List, v viewport) int64 {
		r := rulerOn(l, v.cross)
		r.Configure(v.spec)
		for position := range v.measured {
			r.Measure(l.At(position).ID, 900)
		}
		start, end := arrange(t, layout.Staggered{Lanes: layout.Lanes{Count: v.lanes}}, r, 0).Bounds()
		return end - start
	}
	shared := mixed(t, 5000, list.Estimated)
	for _, v := range slices.Repeat([]viewport{
		{cross: 600, lanes: 3, measured: 1000},
		{cross: 600, lanes: 3, spec: Spec{ByType: map[int]Margins{0: {Main: 30}}}},
		{cross: 600, lanes: 3},
		{cross: 600, lanes: 3, spec: Spec{Margins: Margins{Main: 30}}},
		{cross: 600, lanes: 4},
	}, 2) {
		if got, want := length(shared, v), length(mixed(t, 5000, list.Estimated), v); got != want {
			t.Errorf("%+v is %d long, and %d as the list's only viewport", v, got, want)
		}
	}
	if kept := len(summaryOf(rulerOn(shared, 0).tree().Root()).storedCalibrations()); kept != 3 {
		t.Errorf("%d calibrations are kept, want one for each viewport with no sizes or margins of its own", kept)
	}
}
