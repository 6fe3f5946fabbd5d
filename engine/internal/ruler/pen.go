package ruler

import "github.com/recyclerd/recyclerd/engine/internal/tree"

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

// placeAll is fit and place for single items with no ratio. It is the inner loop
// of indexing, so it keeps the pen in registers.
func (p *pen) placeAll(entries []tree.Entry, lanes int, margin int32) {
	for ; p.joining && len(entries) > 0; entries = entries[1:] {
		span := min(span(&entries[0]), lanes)
		p.fit(span, lanes)
		p.place(span, lanes, entries[0].Size()+margin)
	}
	start, first, thick, used := p.start, p.first, p.thick, int(p.used)
	for i := range entries {
		span := min(span(&entries[i]), lanes)
		if used+span > lanes {
			start, first, thick, used = start+int64(thick), p.next+int32(i), 0, 0
		}
		thick, used = max(thick, entries[i].Size()+margin), used+span
	}
	p.start, p.first, p.thick, p.used = start, first, thick, uint8(used)
	if p.next += int32(len(entries)); used == lanes {
		p.endLine()
	}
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
