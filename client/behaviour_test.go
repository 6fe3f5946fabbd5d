package client_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/recyclerd/recyclerd/client"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

func TestFollowingAnEnd(t *testing.T) {
	u := newUser(t)
	feed := u.show(&pb.ViewportConfig{FollowStart: true}, rows(1, 10))
	plain := u.open(&pb.Open{Source: client.SameAs(feed)})
	chat := u.open(&pb.Open{Source: client.SameAs(feed), Config: &pb.ViewportConfig{FollowEnd: true}})
	u.do(feed.Notify(client.Insert(client.Position(0), rows(20, 1)), client.Insert(nil, rows(30, 1))))
	u.sees(feed, "20@0 1@50 2@100 3@150")
	u.sees(plain, "1@0 2@50 3@100 4@150")
	u.equal(plain.View().Offset-plain.View().MinOffset, "50")
	u.sees(chat, "8@0 9@50 10@100 30@150")
	chat.Scroll(-50)
	u.do(chat.Notify(client.Insert(nil, rows(31, 1))))
	u.sees(chat, "7@0 8@50 9@100 10@150")
}

func TestALoadingFooterIsNeverTheAnchor(t *testing.T) {
	u := newUser(t)
	v := u.show(nil, &pb.Item{Id: 99, Size: 50, NeverAnchor: true})
	u.do(v.Notify(client.Insert(client.Position(0), rows(1, 50))))
	u.sees(v, "1@0 2@50 3@100 4@150")
}

func TestNearingTheEndIsSignalledOnceForEachVersion(t *testing.T) {
	u := newUser(t)
	v := u.show(&pb.ViewportConfig{NearEdgeItems: 3}, rows(1, 20))
	signals := func() (n int) {
		u.do(u.Sync())
		for _, f := range u.received() {
			if slices.ContainsFunc(f.GetViewports(), (*pb.ViewportFrame).GetNearEnd) {
				n++
			}
		}
		return n
	}
	u.equal(signals(), "0")
	v.Scroll(750)
	u.equal(signals(), "1")
	v.Scroll(20)
	u.equal(signals(), "0")
	v.Notify(client.Insert(nil, rows(21, 1)))
	u.equal(signals(), "1")
}

func TestDecorationsByViewType(t *testing.T) {
	u := newUser(t)
	v := u.show(&pb.ViewportConfig{
		Decoration:  &pb.Decoration{Spacing: 8, Divider: 2},
		Decorations: map[uint32]*pb.Decoration{1: {Insets: &pb.Edges{Left: 20, Top: 5}}},
	}, rows(1, 1), &pb.Item{Id: 2, Size: 50, ViewType: 1}, rows(3, 1))
	u.sees(v, "1@0 2@20,65 3@115")
	u.equal(u.slot(v, 1).Divider, "{0 54 300 2}")
}

func TestAStickyHeaderIsDrawnLastAndPushedOff(t *testing.T) {
	u := newUser(t)
	header := func(id int64) *pb.Item { return &pb.Item{Id: id, Size: 30, Sticky: true} }
	v := u.show(nil, header(100), rows(1, 10), header(200), rows(11, 10))
	v.Scroll(330)
	u.sees(v, "7@0 8@50 9@100 10@150 100@0")
	v.Scroll(190)
	u.sees(v, "10@-40 11@40 12@90 13@140 14@190 100@-20 200@10")
}

func TestAFlingComesToRestOnASnapPoint(t *testing.T) {
	u := newUser(t)
	for snap, want := range map[pb.Snap]int64{pb.Snap_SNAP_START: 0, pb.Snap_SNAP_CENTER: 25, pb.Snap_SNAP_PAGE: 25} {
		v := u.show(&pb.ViewportConfig{Snap: snap}, rows(1, 1000))
		u.do(v.ScrollTo(&pb.Target{Item: client.ID(100), Align: pb.Align_ALIGN_CENTER}))
		start := v.View().Offset
		u.do(v.Fling(900))
		u.comesToRest(v)
		view := v.View()
		u.equal(-inView(view)[0].Rest.Y, fmt.Sprint(want))
		if went := view.Offset - start; went < 50 || (went == 50) != (snap == pb.Snap_SNAP_PAGE) {
			t.Errorf("%v went %d", snap, went)
		}
	}
}

func TestASmoothScrollNeedsNoFurtherRoundTrip(t *testing.T) {
	u := newUser(t)
	v := u.show(nil, rows(1, 1_000_000))
	for _, id := range []int64{8, 700_000} {
		u.received()
		frame := u.do(v.SmoothScrollTo(to(id))).GetViewports()[0]
		plan := frame.GetScroll()
		if plan.GetDurationMs() == 0 || plan.GetFrom() < frame.GetOffset()-frame.GetReach().GetBefore() || !slices.Contains(u.bound(), id+3) {
			t.Fatalf("the path and the destination were not placed ahead: %v", frame)
		}
		for v.View().Moving {
			<-u.Changed()
		}
		u.equal(u.slot(v, id).Rect.Y, "0")
	}
}

func TestAClickNamesWhatTheUserSawDespiteAnEditInFlight(t *testing.T) {
	line := newLine(t)
	u := connect(t, line.conn, client.Options{})
	v := u.show(nil, rows(1, 100))
	v.Scroll(20)
	u.do(u.Sync())
	release := line.hold()
	v.Notify(client.Insert(client.ID(2), rows(200, 2)))
	sent := u.Stats().Events
	go func() {
		for u.Stats().Events == sent && u.ctx.Err() == nil {
			yield()
		}
		release()
	}()
	hit, err := v.HitTest(u.ctx, 10, 90)
	u.must(err)
	u.equal(fmt.Sprint(hit.GetId(), hit.GetPosition()), "3 4")
}

func TestAKeepAliveItemKeepsItsSlot(t *testing.T) {
	u := newUser(t)
	v := u.show(nil, &pb.Item{Id: 1, Size: 50, KeepAlive: true}, rows(2, 1000))
	number := u.slot(v, 1).Number
	u.received()
	for _, id := range []int64{300, 600, 1} {
		u.do(v.ScrollTo(to(id)))
	}
	if bound := u.bound(); slices.Contains(bound, 1) || !slices.Contains(bound, 2) || u.slot(v, 1).Number != number {
		t.Errorf("bound %v, and item 1 went from slot %d to %d", bound, number, u.slot(v, 1).Number)
	}
}

func TestSubmitAnimatesTheDifferencesAndResetRebindsThem(t *testing.T) {
	item := func(id int64, content string) *pb.Item { return &pb.Item{Id: id, Size: 40, Content: []byte(content)} }
	u := connect(t, newLine(t).conn, client.Options{HoldPlans: true})
	v := u.show(nil, item(1, "a"), item(2, "b"), item(3, "c"), item(4, "d"))
	plan := u.do(v.Notify(client.Submit(item(1, "a"), item(3, "c"), item(5, "e"), item(4, "D")))).GetPlan()
	var roles []string
	for _, a := range plan.GetAnimations() {
		roles = append(roles, a.GetRole().String())
	}
	slices.Sort(roles)
	u.equal(roles, "[ROLE_ADD ROLE_CHANGE_IN ROLE_CHANGE_OUT ROLE_MOVE ROLE_REMOVE]")
	u.do(u.PlanDone(plan.GetId()))
	u.equal(len(v.View().Slots), "4")

	u.received()
	u.do(v.Notify(client.Reset(item(1, "a"), item(4, "D"), item(3, "C"), item(5, "e"))))
	u.sees(v, "1@0 4@40 3@80 5@120")
	u.equal(u.bound(), "[3]")
}

func TestASavedPlaceOpensInAnotherSession(t *testing.T) {
	conn := newLine(t).conn
	first := connect(t, conn, client.Options{})
	v := first.show(nil, rows(1, 100))
	v.Scroll(1020)
	place, err := v.SavePlace(first.ctx)
	first.must(err)

	u := connect(t, conn, client.Options{})
	restore := func(items ...*pb.Item) *client.Viewport {
		return u.open(&pb.Open{Size: &pb.Size{Width: 90, Height: 60}, Source: client.Private(items...), Start: &pb.Open_SavedPlace{SavedPlace: place}})
	}
	u.sees(restore(rows(500, 7), rows(1, 100)), "21@-20 22@30")
	u.equal(inView(restore(rows(1001, 100)).View())[0].ID, "1021")
}

func TestFocusMovesByDirectionInEveryLayout(t *testing.T) {
	const down, right = pb.Direction_DIRECTION_DOWN, pb.Direction_DIRECTION_RIGHT
	u := newUser(t)
	for _, c := range []struct {
		config *pb.ViewportConfig
		want   int64
	}{{nil, 4}, {grid(&pb.Lanes{Count: 3}), 11}, {staggered(3), 11}, {justified(100), 11}} {
		v := u.show(c.config, &pb.Item{Id: 1, Count: 100, AspectRatio: 1, Focusable: true})
		v.Focus(client.ID(1))
		for _, direction := range []pb.Direction{right, down, down, down} {
			u.do(v.MoveFocus(direction))
		}
		u.comesToRest(v)
		if s := u.slot(v, c.want); !s.Focused || !slices.ContainsFunc(inView(v.View()), func(s client.Slot) bool { return s.Focused }) {
			t.Errorf("in {%v} the focus is {%v} and the view %s; want item %d in view", c.config, u.Focus(), picture(v), c.want)
		}
	}
}

func TestFocusStaysWithItsItemAndRecoversWhenItGoes(t *testing.T) {
	u := newUser(t)
	v := u.show(nil, &pb.Item{Id: 1, Count: 200, Size: 50, Focusable: true})
	u.do(v.Focus(client.ID(3)))
	for _, delta := range slices.Concat(slices.Repeat([]int64{170}, 10), []int64{-1700}) {
		u.do(v.ScrollBy(delta, 0))
		for _, s := range v.View().Slots {
			u.equal(s.Focused, fmt.Sprint(s.ID == 3))
		}
	}
	u.do(v.Notify(client.Insert(client.ID(2), rows(500, 1))))
	u.equal(u.slot(v, 3).Rest.Y, "100")
	u.do(v.Notify(client.Remove(client.ID(3), 1)))
	u.equal(u.Focus().GetId(), "4")
	u.do(v.Focus(nil))
	u.equal(u.Focus().GetId(), "0")
}

func (u *user) carousel(parent *client.Viewport, row int64) *client.Viewport {
	u.Helper()
	return u.open(&pb.Open{
		Size: &pb.Size{Width: 300, Height: 100}, Config: &pb.ViewportConfig{Horizontal: true},
		Parent: &pb.Parent{Viewport: parent.Number(), ItemId: row},
		Source: client.Private(&pb.Item{Id: 100 * row, Count: 20, Size: 150, ViewType: 1, Focusable: true}),
	})
}

func TestCarouselsShareAPoolAndRememberTheirPlace(t *testing.T) {
	u := newUser(t)
	page := u.show(nil, &pb.Item{Id: 1, Count: 50, Size: 100})
	first := u.carousel(page, 1)
	first.Scroll(450)
	u.sees(first, "103@0 104@150,0")
	u.do(first.ScrollBy(0, 1000))
	u.sees(page, "11@0 12@100")
	u.sees(first, "")

	u.received()
	later := u.carousel(page, 11)
	for _, f := range u.received() {
		u.equal(slices.ContainsFunc(f.GetOps(), func(op *pb.SlotOp) bool { return op.GetCreate() != nil }), "false")
	}
	u.do(page.ScrollTo(to(1)))
	u.sees(first, "103@0 104@150,0")
	u.do(page.Close())
	u.equal(later.View().Closed, "true")
	u.equal(later.ScrollBy(1, 0).Wait(u.ctx), client.ErrClosed.Error())
}

func TestFocusAndClicksReachIntoCarousels(t *testing.T) {
	u := newUser(t)
	page := u.show(nil, &pb.Item{Id: 1, Count: 50, Size: 100})
	first, second := u.carousel(page, 1), u.carousel(page, 2)
	first.Focus(client.ID(101))
	u.do(first.MoveFocus(pb.Direction_DIRECTION_DOWN))
	u.equal(u.slot(second, 201).Focused, "true")
	hit, err := page.HitTest(u.ctx, 10, 150)
	u.must(err)
	u.equal(fmt.Sprint(hit.GetViewport(), hit.GetId()), fmt.Sprint(second.Number(), 200))
}

func TestUnusedScrollPassesToTheParent(t *testing.T) {
	u := newUser(t)
	page := u.show(nil, &pb.Item{Id: 1, Count: 50, Size: 200})
	inner := u.open(&pb.Open{Parent: &pb.Parent{Viewport: page.Number(), ItemId: 1}, Source: client.Private(rows(1, 5))})
	u.equal(inner.Scroll(70), "70")
	u.do(inner.ScrollBy(10, 0))
	u.sees(inner, "2@0 3@50 4@100 5@150")
	u.sees(page, "1@-30 2@170")
}
