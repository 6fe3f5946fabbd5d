package layout

import (
	"slices"
	"sort"
)

// Values of placement.lane that are not a lane.
const (
	allLanes = -1
	anyLane  = -2 // not yet chosen
)

// A placement is where a staggered layout has put an item that is not empty.
type placement struct {
	start    int64
	position int32
	lane     int8
	itemSize
}

// itemSize is a struct apart for the reason that [Aspect] is.
type itemSize struct {
	length int32
	cross  int32 // the item's own size across, or 0
}

// set copies field by field, because a wide copy of fields that were just written stalls
// the processor.
func (p *placement) set(from *placement) {
	p.start, p.position, p.lane, p.length, p.cross = from.start, from.position, from.lane, from.length, from.cross
}

func (p *placement) end() int64 { return p.start + int64(p.length) }

// mask returns a bit for each lane that the placement covers.
func (p *placement) mask() uint64 {
	// The second term is all ones for allLanes, without a branch that would often be missed.
	return 1<<(p.lane&(MaxLanes-1)) | uint64(p.lane>>7)
}

// setEdges sets the edge of each lane that the placement covers.
func (p *placement) setEdges(edges []int64, at int64) {
	if p.lane == allLanes {
		level(edges, at)
	} else {
		edges[p.lane] = at
	}
}

// follow puts the placement after laneEnds, in the lane that ends first unless it has
// one, and moves them on.
func (p *placement) follow(laneEnds []int64) {
	if p.lane == allLanes {
		p.start = slices.Max(laneEnds)
		level(laneEnds, p.end())
		return
	}
	if p.lane == anyLane {
		p.lane = firstToEnd(laneEnds)
	}
	p.start = laneEnds[p.lane]
	laneEnds[p.lane] = p.end()
}

// firstToEnd returns the lowest of the lanes that end first.
func firstToEnd(laneEnds []int64) int8 {
	first, least := 0, laneEnds[0]
	for lane, end := range laneEnds {
		if end < least {
			first, least = lane, end
		}
	}
	return int8(first)
}

// precede puts the placement before laneStarts, in the lane that starts last unless it
// has one. A tie goes to the highest lane, as it would have going forward.
func (p *placement) precede(laneStarts []int64) {
	if p.lane == anyLane {
		p.lane = 0
		for lane, start := range laneStarts {
			if start >= laneStarts[p.lane] {
				p.lane = int8(lane)
			}
		}
	}
	p.start = laneStarts[max(p.lane, 0)] - int64(p.length)
}

// abuts reports whether the placement can stand before laneStarts as it is. It may end
// early only in one of the afterGap lanes.
func (p *placement) abuts(laneStarts []int64, afterGap uint64) bool {
	start := laneStarts[max(p.lane, 0)]
	return p.end() == start || p.end() < start && p.lane != allLanes && p.mask()&afterGap != 0
}

// inherit takes the lane of the placement that stood here before an Update, if it
// is of the same kind, and reports whether it takes the same room too.
func (p *placement) inherit(old *placement) bool {
	if (p.lane == allLanes) != (old.lane == allLanes) {
		return false
	}
	p.lane = old.lane
	return p.length == old.length
}

// placements is a double-ended queue in order of position. Its indexes run from
// first up to last, may be negative, and stay valid as it grows.
type placements struct {
	ring        []placement // its length is a power of two
	first, last int
}

func (q *placements) at(i int) *placement { return &q.ring[i&(len(q.ring)-1)] }

func (q *placements) extendFirst() { q.makeRoom(); q.first-- }
func (q *placements) extendLast()  { q.makeRoom(); q.last++ }

func (q *placements) makeRoom() {
	if q.last-q.first == len(q.ring) {
		q.resize(max(2*len(q.ring), 32))
	}
}

// usualRing has room for minKept placements and a window's more.
const usualRing = 4096

// shrink gives back the room that a far larger window needed.
func (q *placements) shrink() {
	size := len(q.ring)
	for size > usualRing && q.last-q.first < size/4 {
		size /= 2
	}
	if size < len(q.ring) {
		q.resize(size)
	}
}

func (q *placements) resize(size int) {
	old := *q
	q.ring = make([]placement, size)
	for i := q.first; i < q.last; i++ {
		*q.at(i) = *old.at(i)
	}
}

// search returns the first index in [lo, hi) at or after a position, or hi.
func (q *placements) search(lo, hi, position int) int {
	if lo >= hi {
		return lo
	}
	// Positions rise by one unless there are empty items.
	hi = min(hi, lo+max(position-int(q.at(lo).position), 0))
	if hi == lo || int(q.at(hi-1).position) < position {
		return hi
	}
	return lo + sort.Search(hi-lo, func(i int) bool { return int(q.at(lo+i).position) >= position })
}

func (q *placements) translate(lo, hi int, by int64) {
	for i := lo; i < hi; i++ {
		q.at(i).start += by
	}
}

// renumber adds to every position, and drops those outside a list of count.
func (q *placements) renumber(by, count int) {
	q.first, q.last = q.search(q.first, q.last, -by), q.search(q.first, q.last, count-by)
	for i := q.first; i < q.last && by != 0; i++ {
		q.at(i).position += int32(by)
	}
}

// forgetAfter drops the placements that follow one which has changed. It spares those
// up to the last that starts earlier, which may be in view when that one is not.
func (q *placements) forgetAfter(changed, lanes int) {
	last, start := changed+1, q.at(changed).start
	for i, open := last, laneMask(lanes)&^q.at(changed).mask(); i < q.last && open != 0; i++ {
		if p := q.at(i); p.start < start {
			last = i + 1
		} else {
			open &^= p.mask()
		}
	}
	q.last = last
}

// forgetBefore is forgetAfter for the placements that precede it.
func (q *placements) forgetBefore(changed, lanes int) {
	first, end := changed, q.at(changed).end()
	for i, open := first-1, laneMask(lanes)&^q.at(changed).mask(); i >= q.first && open != 0; i-- {
		if p := q.at(i); p.end() > end {
			first = i
		} else {
			open &^= p.mask()
		}
	}
	q.first = first
}

// readLaneEnds sets the edge of each lane that has a placement in [lo, hi) to the end
// of its last one.
func (q *placements) readLaneEnds(edges []int64, lo, hi int) {
	open := laneMask(len(edges))
	for i := hi - 1; i >= lo && open != 0; i-- {
		p := q.at(i)
		for lane := range edges {
			if p.mask()&open&(1<<lane) != 0 {
				edges[lane] = p.end()
			}
		}
		open &^= p.mask()
	}
}

// lastEnd returns where the longest lane of the placements in [lo, hi) ends. There must be one.
func (q *placements) lastEnd(lo, hi, lanes int) int64 {
	var room [MaxLanes]int64
	edges := room[:lanes]
	level(edges, q.at(hi-1).end())
	q.readLaneEnds(edges, lo, hi)
	return slices.Max(edges)
}

func laneMask(lanes int) uint64 { return ^uint64(0) >> (MaxLanes - lanes) }
