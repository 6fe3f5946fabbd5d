package client

import (
	"bytes"
	"fmt"
	"maps"
	"slices"

	"google.golang.org/protobuf/proto"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

func snapshot() *pb.SessionRequest {
	return &pb.SessionRequest{Event: &pb.SessionRequest_Snapshot{Snapshot: &pb.Snapshot{}}}
}

// differsFrom returns the first way in which m is not what a snapshot says.
func (m *mirror) differsFrom(snapshot *mirror) error {
	for _, number := range allKeys(m.layouts, snapshot.layouts) {
		if got, want := m.layouts[number].String(), snapshot.layouts[number].String(); got != want {
			return badFrame("viewport %d is %s in the mirror, but %s in the snapshot", number, got, want)
		}
	}
	for _, number := range allKeys(m.slots, snapshot.slots) {
		if got, want := m.slots[number], snapshot.slots[number]; !got.equal(want) {
			return badFrame("slot %d is %s in the mirror, but %s in the snapshot", number, got, want)
		}
	}
	if got, want := m.focus, snapshot.focus; got.GetId()|want.GetId() != 0 && !proto.Equal(got, want) {
		return badFrame("the focus is {%v} in the mirror, but {%v} in the snapshot", got, want)
	}
	return snapshot.checkPositions()
}

func allKeys[V any](a, b map[uint32]V) []uint32 {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
	slices.Sort(keys)
	return slices.Compact(keys)
}

func (m *mirror) checkPositions() error {
	holders := map[[2]int64]uint32{}
	for _, s := range m.sorted(func(s *slot) bool { return s.itemIn(s.viewport) }) {
		key := [2]int64{int64(s.viewport), s.position}
		if other, taken := holders[key]; taken {
			return badFrame("slots %d and %d both show position %d", other, s.number, s.position)
		}
		holders[key] = s.number
	}
	return nil
}

// equal allows a snapshot to leave out what a pooled slot last showed.
func (s *slot) equal(want *slot) bool {
	if s == nil || want == nil || s.viewType != want.viewType || (s.place == nil) != (want.place == nil) {
		return false
	}
	if want.bind == nil {
		return true
	}
	a, b := s.bind, want.bind
	return a.GetId() == b.GetId() && bytes.Equal(a.GetContent(), b.GetContent()) &&
		a.GetPlaceholder() == b.GetPlaceholder() && s.where() == want.where()
}

// A spot is what a snapshot can confirm of where a slot is. The zero spot is off screen.
type spot struct {
	placed, leaving          bool
	viewport                 uint32
	position                 int64
	rect, divider            Rect
	z                        int32
	stickyFrom, stickyTravel int64
}

func (s *slot) where() spot {
	p := s.place
	if p == nil {
		return spot{}
	}
	at := spot{
		placed: true, leaving: p.GetLeaving(), viewport: s.viewport, rect: s.rect(), divider: rectOf(p.GetDivider()), z: p.GetZ(),
		stickyFrom: p.GetSticky().GetFromOffset(), stickyTravel: p.GetSticky().GetTravel(),
	}
	if !at.leaving {
		at.position = s.position
	}
	return at
}

func (s spot) String() string {
	if !s.placed {
		return "off screen"
	}
	position := fmt.Sprint("position ", s.position)
	if s.leaving {
		position = "leaving"
	}
	return fmt.Sprintf("%s of viewport %d at %v, z %d, divider %v, sticky from %d for %d",
		position, s.viewport, s.rect, s.z, s.divider, s.stickyFrom, s.stickyTravel)
}

func (s *slot) String() string {
	if s == nil {
		return "missing"
	}
	return fmt.Sprintf("{type %d, item %d %.40q, %s}", s.viewType, s.bind.GetId(), s.bind.GetContent(), s.where())
}

// String leaves out the list's version, which the server need not send when
// nothing else has changed.
func (l *layout) String() string {
	if l == nil {
		return "missing"
	}
	lo, hi := l.covered()
	return fmt.Sprintf("{%d×%d, %d items, offset %d in %d to %d, covered from %d to %d}",
		l.width, l.height, l.itemCount, l.offset, l.minOffset, l.maxOffset, lo, hi)
}
