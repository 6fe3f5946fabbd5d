package ruler

import (
	"cmp"
	"slices"

	"github.com/recyclerd/recyclerd/engine/layout"
)

// MaxMeasurements is how many measured sizes a Ruler keeps.
const MaxMeasurements = 4096

// A measurement is one measured size.
type measurement struct {
	position, size, breadth int32
	// growth is what measuring adds to the line's thickness. The first measurement of
	// a line carries it all.
	growth int32
}

// measuredSizes are a viewport's measurements, in order of position.
type measuredSizes struct {
	all []measurement
	// owner is the lines for which the growths hold, or nil.
	owner  *lines
	growth int64 // of all
	// Reads cluster around the window, so one running sum, moved to wherever
	// it is needed, serves in place of a sum for each measurement.
	summed     int // how many measurements runningSum covers
	runningSum int64
	found      int // where the last search ended
}

func (m *measuredSizes) isAt(i, position int) bool {
	return i < len(m.all) && int(m.all[i].position) == position
}

// find returns the index of the first measurement at or after a position, and whether
// it is at it.
func (m *measuredSizes) find(position int) (int, bool) {
	if m.isAt(m.found, position) {
		return m.found, true
	}
	low, high := 0, len(m.all)
	if near := m.found - 2; near >= 0 && near < high && int(m.all[near].position) < position {
		low = near + 1
	}
	if near := m.found + 1; near < high && int(m.all[near].position) >= position {
		high = near
	}
	for low < high {
		if middle := (low + high) / 2; int(m.all[middle].position) < position {
			low = middle + 1
		} else {
			high = middle
		}
	}
	m.found = low
	return low, m.isAt(low, position)
}

// covers reports whether a position lies between the first measurement and the last. An
// item that scrolls in for the first time does not.
func (m *measuredSizes) covers(position int) bool {
	return len(m.all) > 0 && int(m.all[0].position) <= position && position <= int(m.all[len(m.all)-1].position)
}

// sizeAt returns the measured size at a position, or else own.
func (m *measuredSizes) sizeAt(position int, own int32) int32 {
	if i, ok := m.find(position); ok {
		return m.all[i].size
	}
	return own
}

// growthBefore sums the growth of the first i measurements.
func (m *measuredSizes) growthBefore(i int) int64 {
	sum := m.runningSum
	for _, passed := range m.all[m.summed:max(i, m.summed)] {
		sum += int64(passed.growth)
	}
	for _, passed := range m.all[min(i, m.summed):m.summed] {
		sum -= int64(passed.growth)
	}
	m.summed, m.runningSum = i, sum
	return sum
}

func (m *measuredSizes) setGrowth(i int, growth int32) {
	more := int64(growth - m.all[i].growth)
	m.all[i].growth = growth
	m.growth += more
	if i < m.summed {
		m.runningSum += more
	}
}

// set records a size. The caller corrects its line.
func (m *measuredSizes) set(position int, size, breadth int32) {
	i, ok := m.find(position)
	if ok {
		m.all[i].size, m.all[i].breadth = size, breadth
		return
	}
	m.all = slices.Insert(m.all, i, measurement{position: int32(position), size: size, breadth: breadth})
	if i < m.summed {
		m.summed++
	}
}

// makeRoom drops the measurement farthest from a position, if one more there would be
// too many. The caller corrects its line.
func (m *measuredSizes) makeRoom(position int) (dropped measurement, ok bool) {
	if len(m.all) < MaxMeasurements {
		return measurement{}, false
	}
	if _, known := m.find(position); known {
		return measurement{}, false
	}
	last := len(m.all) - 1
	if position-int(m.all[0].position) < int(m.all[last].position)-position {
		m.setGrowth(last, 0)
		dropped, m.all, m.summed = m.all[last], m.all[:last], min(m.summed, last)
	} else {
		m.setGrowth(0, 0)
		dropped, m.all, m.summed = m.all[0], m.all[1:], max(m.summed-1, 0)
	}
	return dropped, true
}

// follow takes the measurements to a new list, and drops those whose item has changed.
func (m *measuredSizes) follow(d *Delta) {
	if len(m.all) == 0 {
		return
	}
	if by, ok := d.Shift(0, int(m.all[len(m.all)-1].position)+layout.MaxLanes+1); ok && by == 0 {
		return // the edits were beyond every line that has a measurement
	}
	kept, growth, inOrder := m.all[:0], int64(0), true
	for rest := m.all; len(rest) > 0; {
		from := rest[0].position
		to, along, intact := d.follow(int(from))
		inOrder = inOrder && (!intact || len(kept) == 0 || int(kept[len(kept)-1].position) < to)
		for ; len(rest) > 0 && int(rest[0].position-from) < along; rest = rest[1:] {
			if intact {
				growth += int64(rest[0].growth)
				kept = append(kept, measurement{rest[0].position - from + int32(to), rest[0].size, rest[0].breadth, rest[0].growth})
			}
		}
	}
	if !inOrder {
		slices.SortFunc(kept, func(a, b measurement) int { return cmp.Compare(a.position, b.position) })
	}
	owner := m.owner
	if owner != nil && owner.packer.lanes > 1 {
		owner = nil // items may have new neighbours in their lines
	}
	*m = measuredSizes{all: kept, owner: owner, growth: growth}
}
