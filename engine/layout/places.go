package layout

import (
	"slices"
	"sort"
)

// Values of place.lane that are not a lane.
const (
	allLanes = -1
	anyLane  = -2 // not yet chosen
)

// A place is where a staggered layout has put an item that is not empty.
type place struct {
	start    int64
	position int32
	length   int32
	cross    int32 // the item's own size across, or 0
	lane     int8
}

func (p *place) end() int64 { return p.start + int64(p.length) }

// mask returns a bit for each lane that the place covers.
func (p *place) mask() uint64 {
	if p.lane == allLanes {
		return ^uint64(0)
	}
	return 1 << uint(p.lane)
}

// mark sets the edge of each lane that the place covers.
func (p *place) mark(edges []int64, at int64) {
	if p.lane == allLanes {
		level(edges, at)
	} else {
		edges[p.lane] = at
	}
}

// follow puts the place after tails, in the lane that ends first unless it has
// one, and moves them on.
func (p *place) follow(tails []int64) {
	if p.lane == anyLane {
		p.lane = int8(slices.Index(tails, slices.Min(tails)))
	}
	if p.lane == allLanes {
		p.start = slices.Max(tails)
	} else {
		p.start = tails[p.lane]
	}
	p.mark(tails, p.end())
}

// precede puts the place before heads, in the lane that starts last unless it
// has one. A tie goes to the highest lane, as it would have going forward.
func (p *place) precede(heads []int64) {
	if p.lane == anyLane {
		p.lane = 0
		for lane, head := range heads {
			if head >= heads[p.lane] {
				p.lane = int8(lane)
			}
		}
	}
	p.start = heads[max(p.lane, 0)] - int64(p.length)
}

// abuts reports whether the place can stand before heads as it is. It may end
// early only in one of the loose lanes.
func (p *place) abuts(heads []int64, loose uint64) bool {
	head := heads[max(p.lane, 0)]
	return p.end() == head || p.end() < head && p.lane != allLanes && p.mask()&loose != 0
}

// inherit takes the lane of the place that stood here before an Update, if it
// is of the same kind, and reports whether it takes the same room too.
func (p *place) inherit(old *place) bool {
	if (p.lane == allLanes) != (old.lane == allLanes) {
		return false
	}
	p.lane = old.lane
	return p.length == old.length
}

// places is a double-ended queue in order of position. Its indexes run from
// first up to last, may be negative, and stay valid as it grows.
type places struct {
	ring        []place // its length is a power of two
	first, last int
}

func (q *places) at(i int) *place { return &q.ring[i&(len(q.ring)-1)] }

func (q *places) extendFirst() { q.makeRoom(); q.first-- }
func (q *places) extendLast()  { q.makeRoom(); q.last++ }

func (q *places) makeRoom() {
	if q.last-q.first < len(q.ring) {
		return
	}
	old := *q
	q.ring = make([]place, max(2*len(old.ring), 32))
	for i := q.first; i < q.last; i++ {
		*q.at(i) = *old.at(i)
	}
}

// search returns the first index in [lo, hi) at or after a position, or hi.
func (q *places) search(lo, hi, position int) int {
	return lo + sort.Search(hi-lo, func(i int) bool { return int(q.at(lo+i).position) >= position })
}

func (q *places) translate(lo, hi int, by int64) {
	for i := lo; i < hi; i++ {
		q.at(i).start += by
	}
}

// renumber adds to every position, and drops those outside a list of count.
func (q *places) renumber(by, count int) {
	q.first, q.last = q.search(q.first, q.last, -by), q.search(q.first, q.last, count-by)
	for i := q.first; i < q.last && by != 0; i++ {
		q.at(i).position += int32(by)
	}
}

// forgetAfter drops the places that follow one which has changed. It spares those
// up to the last that starts earlier, which may be in view when that one is not.
func (q *places) forgetAfter(changed, lanes int) {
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

// forgetBefore is forgetAfter for the places that precede it.
func (q *places) forgetBefore(changed, lanes int) {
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

// laneEnds sets the edge of each lane that has a place in [lo, hi) to the end
// of its last one.
func (q *places) laneEnds(edges []int64, lo, hi int) {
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

func laneMask(lanes int) uint64 { return ^uint64(0) >> (MaxLanes - lanes) }
