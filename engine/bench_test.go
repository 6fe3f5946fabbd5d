package engine_test

import (
	"bytes"
	"runtime"
	"testing"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// BenchmarkEngine times each kind of work with its frame, in a viewport that
// starts at the middle of a long list. bench/tanstack does the same work.
func BenchmarkEngine(b *testing.B) {
	for _, size := range []struct {
		name  string
		items int
	}{{"1M", 1_000_000}, {"10M", 10_000_000}} {
		b.Run(size.name, func(b *testing.B) {
			items := benchList(b, size.items)
			growHeap()
			b.Run("Linear", benchLayout(items, layout.Linear{}))
			b.Run("Grid", benchLayout(items, layout.Grid{Lanes: layout.Lanes{Count: 3}}))
			b.Run("Staggered", benchLayout(items, layout.Staggered{Lanes: layout.Lanes{Count: 3}}))
		})
	}
}

// benchList has n separate items of 20 to 100 pixels. One in 17 spans two lanes.
func benchList(b *testing.B, n int) *list.List {
	l, page := &list.List{}, make([]list.Item, 10_000)
	for l.Len() < n {
		for j := range page {
			i := l.Len() + j
			page[j] = list.Item{ID: list.ID(i + 1), Size: int32(20 + i*37%81), Span: 1 + i%17/16, Flags: list.Estimated}
		}
		var err error
		if l, err = l.Apply(list.Insert{Items: page}); err != nil {
			b.Fatal(err)
		}
	}
	return l
}

// growHeap makes garbage until the collector has run twice. The heap then has
// the size that a server's settles at, and no timing includes first touching it.
func growHeap() {
	var start, now runtime.MemStats
	for runtime.ReadMemStats(&start); now.NumGC < start.NumGC+2; runtime.ReadMemStats(&now) {
		runtime.KeepAlive(bytes.Repeat([]byte{1}, 1<<20))
	}
}

func benchLayout(items *list.List, arrangement layout.Layout) func(*testing.B) {
	return func(b *testing.B) {
		for _, work := range []struct {
			name string
			do   func(v *benchView, i int)
		}{
			{"Scroll", (*benchView).scroll},
			{"Measure", (*benchView).measure},
			{"Prepend", (*benchView).prepend},
			{"FirstFrame", (*benchView).open},
			{"Jump", (*benchView).jump},
			{"AnimatedInsert", (*benchView).animatedInsert},
		} {
			b.Run(work.name, func(b *testing.B) {
				v := benchView{b: b, items: items, layout: arrangement, middle: items.Len() / 2}
				v.settle()
				b.ReportAllocs()
				for i := 0; b.Loop(); i++ {
					work.do(&v, i)
				}
			})
		}
	}
}

type benchView struct {
	b        *testing.B
	items    *list.List
	layout   layout.Layout
	middle   int
	screen   *engine.Screen
	viewport *engine.Viewport
	frame    engine.Frame
	fourth   list.ID // of the items in the first frame
}

func (v *benchView) require(ok bool, what string) {
	if !ok {
		v.b.Fatalf("expected %s in %+v", what, v.frame)
	}
}

func (v *benchView) check(err error) {
	if err != nil {
		v.b.Fatal(err)
	}
}

func (v *benchView) draw() *engine.ViewportFrame {
	v.screen.Frame(&v.frame)
	v.require(len(v.frame.Viewports) == 1, "news of the viewport")
	return &v.frame.Viewports[0]
}

func (v *benchView) open(int) {
	var err error
	v.screen, err = engine.NewScreen(engine.DefaultScreenConfig())
	v.check(err)
	config := engine.DefaultConfig()
	config.Layout = v.layout
	v.viewport, err = v.screen.Open(1, engine.Opening{
		Size: engine.Size{Width: 400, Height: 800}, Config: config,
		List: v.items, Target: &engine.Target{Item: list.AtPosition(v.middle)},
	})
	v.check(err)
	v.draw()
	v.require(len(v.frame.Ops) >= 8, "a view full of slots")
	v.fourth = list.ID(v.middle + 4)
}

// settle opens a viewport and scrolls it a pixel, as a user would have. Until
// then it is still on its way to the middle, waiting for measurements.
func (v *benchView) settle() {
	v.open(0)
	v.viewport.ScrollBy(1, 0)
	v.draw()
}

// scroll goes 100,000 steps of 40 pixels one way, and then back.
func (v *benchView) scroll(i int) {
	step := int64(40 - 80*(i/100_000%2))
	v.viewport.ScrollBy(step, 0)
	v.require(v.draw().Consumed == step, "a whole step")
}

// measure alternates between two sizes, both above every estimate.
func (v *benchView) measure(i int) {
	v.check(v.viewport.Measure([]engine.Measurement{{ID: v.fourth, Size: int32(110 + 20*(i%2))}}))
	v.draw()
	v.require(len(v.frame.Ops) > 0, "a slot to change")
}

// jump visits the whole list in a scattered order.
func (v *benchView) jump(i int) {
	position := int(uint64(i+1) * 0x9e3779b97f4a7c15 >> 32 % uint64(v.items.Len()))
	v.check(v.viewport.ScrollTo(engine.Target{Item: list.AtPosition(position)}))
	view := v.draw()
	v.require(view.FirstVisible <= position && position < view.FirstVisible+view.VisibleCount, "the target in view")
}

func (v *benchView) insert(position int) {
	var err error
	v.items, err = v.items.Apply(list.Insert{At: list.AtPosition(position), Items: []list.Item{{Size: 50}}})
	v.check(err)
	v.viewport.Update(v.items)
	v.require(v.draw().Bounds.ItemCount == v.items.Len(), "the new count")
}

func (v *benchView) prepend(int) {
	v.insert(0)
	v.finishPlan()
}

// animatedInsert includes the frame that ends the animation.
func (v *benchView) animatedInsert(int) {
	v.insert(v.middle + 4)
	v.require(v.finishPlan(), "a plan")
}

func (v *benchView) finishPlan() bool {
	if len(v.frame.Plan.Animations) == 0 {
		return false
	}
	v.screen.PlanDone(v.frame.Plan.ID)
	v.screen.Frame(&v.frame)
	return true
}
