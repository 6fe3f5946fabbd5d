package client_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/recyclerd/recyclerd/client"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// A monkey does random things to a viewport, without waiting for the answers,
// and keeps its own copy of the list.
type monkey struct {
	*user
	*rand.Rand
	v      *client.Viewport
	stage  stage
	items  []*pb.Item
	lastID int64
	calls  []*client.Call
}

func TestTheMirrorAlwaysEqualsASnapshot(t *testing.T) {
	l := newLine(t)
	for seed := range uint64(40) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			m := &monkey{
				user: connect(t, l.conn, client.Options{Resumable: seed%8 == 0}),
				Rand: rand.New(rand.NewPCG(seed, 0)), stage: stage{t, map[uint32]*actor{}},
			}
			m.items = m.newItems(m.IntN(300))
			m.v = m.open(&pb.Open{Config: m.config(), Source: client.Private(slices.Clone(m.items)...)})
			for round := range 15 {
				for range 1 + m.IntN(6) {
					m.act()
				}
				if round == 7 && seed%4 == 0 {
					m.check()
					m.stored()
					l.cut()()
				}
				m.check()
			}
		})
	}
}

func (m *monkey) oneIn(n int) bool { return m.IntN(n) == 0 }

func (m *monkey) config() *pb.ViewportConfig {
	config := []*pb.ViewportConfig{{}, grid(&pb.Lanes{Count: 3, Gap: 4}), staggered(3), justified(60)}[m.IntN(4)]
	config.Horizontal, config.Reverse, config.Rtl, config.StackFromEnd = m.oneIn(4), m.oneIn(4), m.oneIn(4), m.oneIn(5)
	config.FollowEnd, config.Snap = m.oneIn(6), pb.Snap(m.IntN(4))
	config.Decoration = &pb.Decoration{Spacing: m.Int32N(5), Divider: m.Int32N(2)}
	config.Overscan = &pb.Overscan{Pixels: 100 * m.Int32N(3), LeadMs: m.Uint32N(50)}
	config.Prefetch = &pb.Prefetch{Items: m.Uint32N(4)}
	return config
}

func (m *monkey) newItems(n int) (items []*pb.Item) {
	for range n {
		m.lastID++
		items = append(items, m.item(m.lastID))
	}
	return items
}

func (m *monkey) item(id int64) *pb.Item {
	return &pb.Item{
		Id: id, Size: 20 + m.Int32N(60), ViewType: m.Uint32N(3), Span: m.Uint32N(3), Content: fmt.Append(nil, m.Uint32()),
		Estimated: m.oneIn(3), Sticky: m.oneIn(25), KeepAlive: m.oneIn(40), Focusable: m.oneIn(2),
	}
}

func (m *monkey) act() {
	v := m.v
	switch n := m.IntN(14); {
	case n < 3:
		v.Scroll(m.Int64N(601) - 300)
	case n == 3:
		m.expect(v.ScrollBy(m.Int64N(4001)-2000, 0))
	case n == 4:
		m.expect(v.Resize(&pb.Size{Width: 100 + m.Int32N(300), Height: 100 + m.Int32N(300)}))
	case n == 5:
		m.expect(v.Replace(&pb.Replace{Config: m.config(), KeepSlots: !m.oneIn(3)}))
	case n == 6:
		m.expect(v.Fling(m.Int32N(4001) - 2000))
	case n == 7:
		m.expect(v.MoveFocus(pb.Direction(1 + m.IntN(4))))
	case n == 8:
		for _, s := range v.View().Slots {
			v.Measure(s, 10+int32(s.ID*31%90))
		}
	case n == 9 && len(m.items) > 0:
		jump := []func(*pb.Target) *client.Call{v.ScrollTo, v.SmoothScrollTo}[m.IntN(2)]
		m.expect(jump(&pb.Target{Item: client.Position(int64(m.IntN(len(m.items)))), Align: pb.Align(m.IntN(5))}))
	default:
		m.expect(v.Notify(m.edit(), m.edit()))
	}
	if m.oneIn(2) {
		m.Render(m.stage)
	}
}

func (m *monkey) expect(call *client.Call) { m.calls = append(m.calls, call) }

// near returns a position, most often one in or by the view.
func (m *monkey) near() int {
	at := m.IntN(len(m.items))
	if slots := m.v.View().Slots; len(slots) > 0 && !m.oneIn(4) {
		at = min(int(max(slots[at%len(slots)].Position, 0)), len(m.items)-1)
	}
	return at
}

func (m *monkey) edit() *pb.Edit {
	if len(m.items) == 0 {
		m.items = m.newItems(5)
		return client.Insert(nil, slices.Clone(m.items)...)
	}
	at := m.near()
	ref := client.ID(m.items[at].GetId())
	switch m.IntN(7) {
	case 0:
		n := min(1+m.IntN(4), len(m.items)-at)
		m.items = slices.Delete(m.items, at, at+n)
		return client.Remove(ref, uint64(n))
	case 1:
		to, moved := m.near(), m.items[at]
		m.items = slices.Insert(slices.Delete(m.items, at, at+1), to, moved)
		return client.Move(ref, client.Position(int64(to)))
	case 2:
		m.items[at] = m.item(m.items[at].GetId())
		return client.Change(ref, m.items[at])
	case 3:
		m.items[at] = m.item(m.items[at].GetId())
		return client.Patch(ref, []byte("payload"), m.items[at])
	case 4:
		m.items[0], m.items[at] = m.items[at], m.newItems(1)[0]
		return []func(...*pb.Item) *pb.Edit{client.Submit, client.Reset}[m.IntN(2)](slices.Clone(m.items)...)
	}
	added := m.newItems(1 + m.IntN(4))
	m.items = slices.Insert(m.items, at, added...)
	return client.Insert(ref, added...)
}

// check compares the mirror with a snapshot and with the monkey's list, and the
// renderer with the mirror.
func (m *monkey) check() {
	for _, call := range m.calls {
		m.do(call)
	}
	m.calls = nil
	m.must(m.Verify(m.ctx))
	frames := m.Stats().Frames
	m.Render(m.stage)
	view := m.v.View()
	m.equal(view.ItemCount, fmt.Sprint(len(m.items)))
	for _, s := range view.Slots {
		if !s.Leaving {
			want := m.items[s.Position]
			m.equal(fmt.Sprint(s.ViewType, " ", shows(s)), fmt.Sprintf("%d %d %q", want.GetViewType(), want.GetId(), want.GetContent()))
		}
	}
	// A plan may have ended between the rendering and the view.
	if m.Stats().Frames == frames {
		m.checkStage(view)
	}
}

func (m *monkey) checkStage(view client.View) {
	placed := 0
	for _, a := range m.stage.actors {
		if a.placed != nil {
			placed++
		}
	}
	m.equal(placed, fmt.Sprint(len(view.Slots)))
	for _, s := range view.Slots {
		a := m.stage.actor(s)
		m.equal(fmt.Sprint(a.shows, a.placed.Position, a.placed.Rest.Width), fmt.Sprint(shows(s), s.Position, s.Rest.Width))
	}
}
