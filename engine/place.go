package engine

import (
	"encoding/binary"
	"hash/crc32"
	"slices"

	"github.com/recyclerd/recyclerd/engine/list"
)

// place is where a viewport is, in terms that outlast its size and its session.
// The zero value is wherever a viewport opens by itself.
type place struct {
	id       list.ID
	position int
	// edge is AlignStart or AlignEnd, and offset is the item's distance from it.
	edge   Align
	offset int64
}

// placeFormat is a token's first byte. Then come the edge, varints of the ID, the
// position and the offset, and a CRC-32 of all that.
const placeFormat = 1

// SavePlace returns a small token that [Opening.SavedPlace] takes in any screen,
// at any size, and in later releases.
func (v *Viewport) SavePlace() []byte {
	p := v.place()
	token := []byte{placeFormat, byte(p.edge)}
	for _, n := range [...]int64{int64(p.id), int64(p.position), p.offset} {
		token = binary.AppendVarint(token, n)
	}
	return binary.LittleEndian.AppendUint32(token, crc32.ChecksumIEEE(token))
}

func decodePlace(token []byte) (place, error) {
	const field = "saved_place"
	damaged := func() (place, error) { return place{}, refuse(Invalid, field, "not a saved place, or a damaged one") }
	end := len(token) - crc32.Size
	if end < 2 || binary.LittleEndian.Uint32(token[end:]) != crc32.ChecksumIEEE(token[:end]) {
		return damaged()
	}
	if token[0] != placeFormat {
		return place{}, refuse(Invalid, field, "saved in format %d; this release reads format %d", token[0], placeFormat)
	}
	var numbers [3]int64
	rest := token[2:end]
	for i := range numbers {
		n, size := binary.Varint(rest)
		if size <= 0 {
			return damaged()
		}
		numbers[i], rest = n, rest[size:]
	}
	edge := Align(token[1])
	if len(rest) > 0 || edge != AlignStart && edge != AlignEnd || numbers[1] < 0 || numbers[1] > list.MaxLen {
		return damaged()
	}
	return place{list.ID(numbers[0]), int(numbers[1]), edge, clamp(numbers[2], -maxOffset, maxOffset)}, nil
}

func (v *Viewport) place() place {
	least, most := v.scrollRange()
	if c := &v.config; c.FollowEnd && v.top >= most || c.FollowStart && v.top <= least && !c.StackFromEnd && !c.FollowEnd {
		return place{}
	}
	seen := v.sightings(nil)
	if len(seen) == 0 {
		return place{}
	}
	if v.restAtEnd {
		slices.Reverse(seen)
	}
	s := seen[max(slices.IndexFunc(seen, func(s sighting) bool { return !s.neverAnchor }), 0)]
	if v.restAtEnd {
		return place{s.id, s.Position, AlignEnd, s.End - v.gapAfter(s.Position) - v.view().to}
	}
	return place{s.id, s.Position, AlignStart, s.Start - v.top}
}

// target finds a place in a list: at its item, or else at that item's position.
func (p place) target(l *list.List) target {
	if p.id == 0 || l.Len() == 0 {
		return target{}
	}
	position, ok := l.Position(p.id)
	if !ok {
		position = min(p.position, l.Len()-1)
	}
	return target{active: true, align: p.edge, id: l.At(position).ID, position: position, offset: p.offset, keepInView: true}
}
