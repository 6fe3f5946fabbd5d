package layout

import (
	"errors"
	"fmt"
	"slices"
)

// ErrInvalid is wrapped by the error for a layout's description that is not
// valid.
var ErrInvalid = errors.New("invalid layout")

// Lanes divides the room across the main axis. The zero value is one lane.
type Lanes struct {
	// Count is the number of lanes, up to MaxLanes. Zero means one or, with a
	// MinWidth, as many as fit.
	Count int
	// MinWidth, if set, takes lanes away until each is at least this wide or
	// only one is left.
	MinWidth int32
	// Gap is the number of pixels between lanes.
	Gap int32
}

func (l Lanes) validate() error {
	switch {
	case l.Count < 0 || l.Count > MaxLanes:
		return fmt.Errorf("%w: lane count %d is outside 0 to %d", ErrInvalid, l.Count, MaxLanes)
	case l.MinWidth < 0 || l.MinWidth > maxLength:
		return fmt.Errorf("%w: least lane width %d is outside 0 to %d", ErrInvalid, l.MinWidth, maxLength)
	case l.Gap < 0 || l.Gap > maxLength:
		return fmt.Errorf("%w: lane gap %d is outside 0 to %d", ErrInvalid, l.Gap, maxLength)
	}
	return nil
}

// countIn returns the number of lanes when there is cross room for them.
func (l Lanes) countIn(cross int32) int {
	if l.MinWidth == 0 {
		return max(l.Count, 1)
	}
	most := l.Count
	if most == 0 {
		most = MaxLanes
	}
	fit := (int64(cross) + int64(l.Gap)) / int64(l.MinWidth+l.Gap)
	return int(max(min(fit, int64(most)), 1))
}

// A crossRange is where a lane starts and ends.
type crossRange struct{ start, end int32 }

// divide returns the lanes that share cross room, reusing space.
func (l Lanes) divide(space []crossRange, cross int32) []crossRange {
	count := l.countIn(cross)
	lanes := slices.Grow(space[:0], count)[:count]
	for i := range lanes {
		lanes[i].start, lanes[i].end = LaneEdges(cross, count, l.Gap, i, 1)
	}
	return lanes
}

// LaneEdges returns where count neighbouring lanes, from lane first, start and
// end when cross pixels are divided into lanes with gap pixels between them.
// The lanes and gaps tile the room exactly, so widths may differ by a pixel.
// Gaps that would not fit are narrowed.
func LaneEdges(cross int32, lanes int, gap int32, first, count int) (start, end int32) {
	if lanes <= 1 {
		return 0, cross
	}
	n := int64(lanes)
	between := min(int64(gap), int64(cross)/(n-1))
	room := int64(cross) + between
	return int32(room * int64(first) / n), int32(room*int64(first+count)/n - between)
}

// crossEnd returns where a box ends that is given the room from start to end,
// and whose own size across is own.
func crossEnd(start, end, own int32) int32 {
	if own > 0 {
		return start + own
	}
	return end
}
