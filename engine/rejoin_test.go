package engine_test

import (
	"hash/fnv"
	"testing"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/list"
)

// rejoin hands the rig's renderer to a new screen, which has another list.
func (r *rig) rejoin(items []list.Item) {
	r.t.Helper()
	anchor := r.placed(0)[0]
	held := engine.HeldViewport{Offset: r.view().Offset, AnchorID: anchor.ID, AnchorPosition: anchor.Position, AnchorRect: anchor.Rect}
	var slots []engine.HeldSlot
	for _, sl := range r.all() {
		digest := fnv.New64a()
		_, err := digest.Write([]byte(sl.Content))
		r.must(err)
		slots = append(slots, engine.HeldSlot{Slot: sl.Slot, ViewType: sl.ViewType, ID: sl.ID, Digest: digest.Sum64()})
		sl.Placed, sl.Place = false, engine.Place{}
	}
	var err error
	r.list, err = list.New(items...)
	r.must(err)
	r.screen, err = engine.NewScreen(engine.DefaultScreenConfig())
	r.must(err)
	r.v, err = r.screen.Open(0, engine.Opening{Size: r.size, Config: r.config, List: r.list})
	r.must(err)
	r.must(r.v.Rejoin(held))
	r.plan = 0
	r.draw(r.screen.Reconcile(slots, r.focus))
}

func TestANewScreenTakesOverARenderersSlotsAndPlace(t *testing.T) {
	for name, configure := range map[string]func(*engine.Opening){
		"plain":     func(*engine.Opening) {},
		"reversed":  func(o *engine.Opening) { o.Config.Reverse = true },
		"decorated": func(o *engine.Opening) { o.Config.Decoration.Insets.Top, o.Config.Padding.Top = 7, 30 },
	} {
		t.Run(name, func(t *testing.T) {
			r := openRig(t, focusableRows(300), configure)
			r.draw(r.v.Focus(list.AtID(3)))
			r.goTo(150, engine.AlignCenter)
			offset, top, focus := r.view().Offset, r.top(151), r.focus

			items := append(plainRows(1000, 40), focusableRows(300)...)
			items[40+151].Content = "edited"
			r.rejoin(items)
			r.wantTop(151, top)
			f, stats := r.frame.Viewports[0], r.screen.TakeStats()
			r.require(f.Offset == offset && !f.Corrected && f.Epoch == 0, "the viewport was moved: %+v", f)
			r.require(stats.Creates == 0 && stats.Binds == 1 && r.slotOf(152).Content == "edited", "it took %+v", stats)
			r.require(r.focus == focus, "the focus is %+v; it was %+v", r.focus, focus)
			r.scroll(-900)
			r.scroll(900)
		})
	}
}

func TestRejoiningAShorterListCorrectsTheOffset(t *testing.T) {
	r := openRig(t, plainRows(1, 300))
	r.scroll(9000)
	r.rejoin(plainRows(1, 50))
	r.wantBottom(50, 600)
	r.require(r.frame.Viewports[0].Corrected, "the renderer was not told to move")
}

func TestHeldSlotsAreCheckedAndTakenOnlyBeforeAFrame(t *testing.T) {
	r := openRig(t, plainRows(1, 30))
	requireRefusal(t, r.screen.Reconcile([]engine.HeldSlot{{Slot: 4}, {Slot: 4}}, engine.Focus{}), engine.Invalid, "slots[1].slot")
	requireRefusal(t, r.screen.Reconcile(nil, engine.Focus{}), engine.WrongState, "")
	requireRefusal(t, r.v.Rejoin(engine.HeldViewport{}), engine.WrongState, "")
}
