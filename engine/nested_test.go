package engine_test

import (
	"testing"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/list"
)

// openShelves opens 50 focusable rows of 200 px, three of which fit.
func openShelves(t *testing.T) *rig {
	return openRig(t, rows(50, list.Item{ID: 1, Size: 200, Flags: list.Focusable}))
}

// carousel nests 30 cards of 100 px in a row. Its viewport has the row's number,
// and its cards count from 1000 times that.
func (r *rig) carousel(row list.ID) *engine.Viewport {
	r.t.Helper()
	cards, err := list.New(rows(30, list.Item{ID: 1000 * row, Size: 100, ViewType: 1, Flags: list.Focusable})...)
	r.must(err)
	config := engine.DefaultConfig()
	config.Horizontal = true
	v, err := r.screen.Open(engine.ViewportID(row), engine.Opening{
		Size: engine.Size{Width: 400, Height: 180}, Config: config, List: cards,
		Parent: &engine.Parent{Viewport: r.v, Item: row, Y: 20},
	})
	r.draw(err)
	return v
}

func TestACarouselLendsItsSlotsAndKeepsItsPlace(t *testing.T) {
	r := openShelves(t)
	first := r.carousel(1)
	r.carousel(4)
	r.require(len(r.placed(1)) == 4 && len(r.placed(4)) == 0, "only the carousel in view should have slots")
	first.ScrollBy(1200, 0)
	r.draw(nil)
	r.screen.TakeStats()

	r.scroll(200)
	r.require(len(r.placed(1)) == 0 && len(r.placed(4)) == 4, "the slots did not pass from one carousel to the other")
	r.require(r.screen.TakeStats().Creates == 1, "more than the new row was created")
	r.scroll(-200)
	r.require(r.placed(1)[0].ID == 1012, "the carousel came back at item %d", r.placed(1)[0].ID)
}

func TestACarouselOpenedAgainStartsWhereItWasClosed(t *testing.T) {
	r := openShelves(t)
	first := r.carousel(1)
	first.ScrollBy(1230, 0)
	first.Close()
	r.carousel(1)
	r.carousel(2)
	left := r.placed(1)[0].Rect.X - r.viewports[1].Offset
	r.require(r.placed(1)[0].ID == 1012 && left == -30, "it starts with item %d at %d", r.placed(1)[0].ID, left)
	r.require(r.placed(2)[0].ID == 2000, "another row's carousel starts at item %d", r.placed(2)[0].ID)
}

func TestACarouselThatClosesOnItsWayToTheFocusComesBackThere(t *testing.T) {
	for _, c := range []struct {
		name    string
		reports []int64
		first   list.ID
	}{
		{"halfway", []int64{100}, 1005},
		{"scrolled away after arriving", []int64{100, 500, 1500}, 1015},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := openShelves(t)
			v := r.carousel(1)
			r.draw(v.SetFocus(engine.FocusRequest{Item: list.AtID(1008), Direction: engine.Right, Local: true}))
			for _, offset := range c.reports {
				r.reported[1] = offset
				r.draw(v.Report(engine.Report{Offset: offset}))
			}
			r.draw(r.v.SetFocus(engine.FocusRequest{Item: list.AtID(2), Direction: engine.Down, Local: true}))
			v.Close()
			r.carousel(1)
			r.require(r.placed(1)[0].ID == c.first, "it starts with item %d, want %d", r.placed(1)[0].ID, c.first)
		})
	}
}

func TestUnusedScrollPassesToTheParentOnThatAxis(t *testing.T) {
	r := openShelves(t)
	r.carousel(2).ScrollBy(5000, 70)
	r.draw(nil)
	r.require(r.viewports[2].Offset == 2600 && r.view().Offset == 70, "the offsets are %d and %d", r.viewports[2].Offset, r.view().Offset)

	short, err := list.New(plainRows(500, 5)...)
	r.must(err)
	inner, err := r.screen.Open(9, engine.Opening{
		Size: engine.Size{Width: 400, Height: 200}, Config: engine.DefaultConfig(), List: short,
		Parent: &engine.Parent{Viewport: r.v, Item: 3},
	})
	r.must(err)
	inner.ScrollBy(80, 0)
	r.draw(nil)
	r.require(r.viewports[9].Offset == 50 && r.view().Offset == 100, "the offsets are %d and %d", r.viewports[9].Offset, r.view().Offset)
}

func TestTheFocusMovesBetweenCarousels(t *testing.T) {
	r := openShelves(t)
	for row := range list.ID(3) {
		r.carousel(row + 1)
	}
	r.press(engine.Down, 1000)
	r.press(engine.Right, 1001)
	r.press(engine.Right, 1002)
	r.press(engine.Down, 2002) // the card below
	r.press(engine.Left, 2001)
	r.press(engine.Up, 1002) // where that row was left
	r.press(engine.Down, 2001)
	r.press(engine.Down, 3001)

	r.press(engine.Down, 4) // the row holds the focus until it has a carousel
	last := r.carousel(4)
	r.require(r.focus.ID == 4000, "the new carousel left the focus at %+v", r.focus)
	last.Close()
	r.draw(nil)
	r.require(r.focus.ID == 4, "the closed carousel left the focus at %+v", r.focus)
}

func TestAClickFindsTheInnermostItem(t *testing.T) {
	r := openShelves(t)
	r.carousel(2).ScrollBy(150, 0)
	r.scroll(30)
	card, title := r.v.HitTest(engine.Point{X: 60, Y: 190}), r.v.HitTest(engine.Point{X: 60, Y: 189})
	r.require(card == engine.Hit{Viewport: 2, ID: 2002, Position: 2}, "the card is %+v", card)
	r.require(title == engine.Hit{ID: 2, Position: 1}, "the row above its cards is %+v", title)
}

func TestClosingAViewportClosesThoseInIt(t *testing.T) {
	r := openShelves(t)
	inner := r.carousel(1)
	r.v.Close()
	r.screen.Frame(&r.frame)
	r.apply(&r.frame)
	r.requireHomes(r.screen)
	r.require(inner.Closed() && len(r.viewports) == 0 && len(r.placed(1)) == 0, "the carousel is still there")
}
