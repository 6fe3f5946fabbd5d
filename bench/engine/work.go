package main

import (
	"fmt"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

var layouts = map[string]layout.Layout{
	"Linear":    layout.Linear{},
	"Grid":      layout.Grid{Lanes: layout.Lanes{Count: 3}},
	"Staggered": layout.Staggered{Lanes: layout.Lanes{Count: 3}},
}

// A work does its i-th operation, frame included, and panics unless that had its
// effect. bench/tanstack does the same work.
type work func(v *view, i int)

var works = map[string]work{
	"Scroll":         (*view).scroll,
	"Measure":        (*view).measure,
	"Prepend":        (*view).prepend,
	"FirstFrame":     (*view).open,
	"Jump":           (*view).jump,
	"AnimatedInsert": (*view).animatedInsert,
}

// newList has n separate items of 20 to 100 pixels. One in 17 spans two lanes.
func newList(n int) *list.List {
	l, page := &list.List{}, make([]list.Item, 10_000)
	for l.Len() < n {
		for j := range page {
			i := l.Len() + j
			page[j] = list.Item{ID: list.ID(i + 1), Size: int32(20 + i*37%81), Span: 1 + i%17/16, Flags: list.Estimated}
		}
		var err error
		l, err = l.Apply(list.Insert{Items: page[:min(len(page), n-l.Len())]})
		check(err)
	}
	return l
}

type view struct {
	items    *list.List
	layout   layout.Layout
	middle   int
	screen   *engine.Screen
	viewport *engine.Viewport
	frame    engine.Frame
}

// newView opens a viewport at the middle of a list and scrolls it a pixel, as a
// user would have. Until then it is still on its way, waiting for measurements.
func newView(items *list.List, l layout.Layout) *view {
	v := &view{items: items, layout: l, middle: items.Len() / 2}
	v.open(0)
	v.viewport.ScrollBy(1, 0)
	v.draw()
	return v
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func (v *view) require(ok bool, what string) {
	if !ok {
		panic(fmt.Sprintf("expected %s in %+v", what, v.frame))
	}
}

func (v *view) draw() *engine.ViewportFrame {
	v.screen.Frame(&v.frame)
	v.require(len(v.frame.Viewports) == 1, "news of the viewport")
	return &v.frame.Viewports[0]
}

func (v *view) open(int) {
	var err error
	v.screen, err = engine.NewScreen(engine.DefaultScreenConfig())
	check(err)
	config := engine.DefaultConfig()
	config.Layout = v.layout
	v.viewport, err = v.screen.Open(1, engine.Opening{
		Size: engine.Size{Width: 400, Height: 800}, Config: config,
		List: v.items, Target: &engine.Target{Item: list.AtPosition(v.middle)},
	})
	check(err)
	v.draw()
	v.require(len(v.frame.Ops) >= 8, "a view full of slots")
}

// scroll goes 100,000 steps of 40 pixels one way, and then back.
func (v *view) scroll(i int) {
	step := int64(40 - 80*(i/100_000%2))
	v.viewport.ScrollBy(step, 0)
	v.require(v.draw().Consumed == step, "a whole step")
}

// measure gives the fourth item in view two sizes in turn, both above every estimate.
func (v *view) measure(i int) {
	check(v.viewport.Measure([]engine.Measurement{{ID: list.ID(v.middle + 4), Size: int32(110 + 20*(i%2))}}))
	v.draw()
	v.require(len(v.frame.Ops) > 0, "a slot to change")
}

// jump visits the whole list in a scattered order.
func (v *view) jump(i int) {
	position := int(uint64(i+1) * 0x9e3779b97f4a7c15 >> 32 % uint64(v.items.Len()))
	check(v.viewport.ScrollTo(engine.Target{Item: list.AtPosition(position)}))
	view := v.draw()
	v.require(view.FirstVisible <= position && position < view.FirstVisible+view.VisibleCount, "the target in view")
}

func (v *view) insert(position int) {
	var err error
	v.items, err = v.items.Apply(list.Insert{At: list.AtPosition(position), Items: []list.Item{{Size: 50}}})
	check(err)
	v.viewport.Update(v.items)
	v.require(v.draw().Bounds.ItemCount == v.items.Len(), "the new count")
}

func (v *view) prepend(int) {
	v.insert(0)
	v.finishPlan()
}

// animatedInsert includes the frame that ends the animation.
func (v *view) animatedInsert(int) {
	v.insert(v.middle + 4)
	v.require(v.finishPlan(), "a plan")
}

func (v *view) finishPlan() bool {
	if len(v.frame.Plan.Animations) == 0 {
		return false
	}
	v.screen.PlanDone(v.frame.Plan.ID)
	v.screen.Frame(&v.frame)
	return true
}
