package ruler

import (
	"math"
	"sort"

	"github.com/recyclerd/recyclerd/engine/internal/tree"
)

// A pen is the state of packing items into lines. All that the items to come
// need to know of it is how many lanes are used. So a subtree's effect can be
// stored as one pen for each such number, and replayed in constant time.
type pen struct {
	start int64 // of the open line
	first int32 // the open line's first position
	next  int32 // the position to place next
	thick int32 // the open line's thickness so far
	// A stored pen may begin within a line. Until that line ends, joining is
	// true; after that, head is its thickness, and start leaves it out.
	head    int32
	joining bool
	used    uint8 // of the open line's lanes; never all
}

// reach is where the items placed so far end.
func (p *pen) reach() int64 { return p.start + int64(p.thick) }

func (p *pen) endLine() {
	if p.joining {
		p.head, p.joining = p.thick, false
	} else {
		p.start += int64(p.thick)
	}
	p.first, p.thick, p.used = p.next, 0, 0
}

// fit ends the open line unless it has room for span more lanes.
func (p *pen) fit(span, lanes int) {
	if int(p.used)+span > lanes {
		p.endLine()
	}
}

// place adds an item that fits.
func (p *pen) place(span, lanes int, length int32) {
	p.thick = max(p.thick, length)
	p.next++
	if p.used += uint8(span); int(p.used) == lanes {
		p.endLine()
	}
}

// placeAll is fit and place for single items with no ratio.
func (p *pen) placeAll(entries []tree.Entry, lanes int, margin int32) {
	for ; p.joining && len(entries) > 0; entries = entries[1:] {
		span := min(span(&entries[0]), lanes)
		p.fit(span, lanes)
		p.place(span, lanes, entries[0].Size()+margin)
	}
	p.placeUpTo(entries, lanes, margin, math.MaxInt64)
}

// placeUpTo is placeAll for a pen that is not joining. It stops before the first
// item to reach beyond an offset, and returns how many it placed. It is the inner
// loop of indexing, so it keeps the pen in registers.
func (p *pen) placeUpTo(entries []tree.Entry, lanes int, margin int32, offset int64) (placed int) {
	start, first, thick, used := p.start, p.first, p.thick, int(p.used)
	for ; placed < len(entries); placed++ {
		e := &entries[placed]
		span, length := min(span(e), lanes), e.Size()+margin
		if used+span > lanes {
			start, first, thick, used = start+int64(thick), p.next+int32(placed), 0, 0
		}
		if start+int64(length) > offset {
			break
		}
		thick, used = max(thick, length), used+span
	}
	p.start, p.first, p.thick, p.used = start, first, thick, uint8(used)
	if p.next += int32(placed); used == lanes {
		p.endLine()
	}
	return placed
}

// skipLines passes whole lines, from the start of one.
func (p *pen) skipLines(items int32, extent int64) {
	p.start += extent
	p.next += items
	p.first = p.next
}

// replay passes a subtree, given its stored pen for p.used.
func (p *pen) replay(stored *pen) {
	if !stored.joining {
		p.thick = max(p.thick, stored.head)
		p.endLine()
		p.start += stored.start
		p.first += stored.first
	}
	p.thick = max(p.thick, stored.thick)
	p.next += stored.next
	p.used = stored.used
}

// replayUpTo passes the children of a node that do not reach beyond an offset,
// given the stored pen after each, and returns how many they are.
func (p *pen) replayUpTo(partials []pen, offset int64) (passed int) {
	beyond := func(i int) bool {
		after := *p
		after.replay(&partials[i])
		return after.reach() > offset
	}
	// A search by position passes all that it offers, and so reads only one.
	if passed = len(partials); beyond(passed - 1) {
		passed = sort.Search(passed-1, beyond)
	}
	if passed > 0 {
		p.replay(&partials[passed-1])
	}
	return passed
}
