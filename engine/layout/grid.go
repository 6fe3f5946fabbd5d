package layout

import "slices"

// Grid fills lines of lanes in order. An item whose span does not fit starts
// the next line, and the items of a line stretch to the thickest of them.
type Grid struct {
	Lanes Lanes
}

// Arrange implements [Layout].
func (g Grid) Arrange() (Arrangement, error) {
	if err := g.Lanes.validate(); err != nil {
		return nil, err
	}
	return &grid{spec: g.Lanes}, nil
}

// grid is exact everywhere: its origin is the start of the first line.
type grid struct {
	spec   Lanes
	items  Items
	lines  Lines
	lanes  []crossRange
	count  int
	extent int64

	// The last line visited, so that a scroll needs no index.
	line       []Cell
	first      int
	start, end int64
}

func (g *grid) Update(items Items, _ Anchor) {
	g.items, g.count, g.lanes = items, items.Len(), g.spec.divide(g.lanes, items.Cross())
	g.lines = items.Lines(len(g.lanes), g.spec.Gap)
	g.extent = g.lines.Extent()
	g.line, g.first, g.start, g.end = slices.Grow(g.line[:0], len(g.lanes)), 0, 0, 0
}

func (g *grid) Bounds() (start, end int64) { return 0, g.extent }

func (g *grid) Box(position int) Box {
	switch next := g.first + len(g.line); {
	case position == next:
		g.visit(next, g.end)
	case position < g.first || position > next:
		g.visit(g.lines.Holding(position))
	}
	return g.line[position-g.first].Box
}

func (g *grid) Fill(cells []Cell, from, to int64, limit int) ([]Cell, bool) {
	from, to = max(from, 0), min(to, g.extent)
	for from < to && len(cells) < limit {
		g.seek(from)
		cells = append(cells, g.line[:min(len(g.line), limit-len(cells))]...)
		from = g.end
	}
	return cells, false
}

// seek visits the line that covers an offset within the content.
func (g *grid) seek(offset int64) {
	if offset == g.end {
		g.visit(g.first+len(g.line), g.end)
	}
	if offset < g.start || offset >= g.end {
		g.visit(g.lines.At(offset))
	}
}

// visit lays out the line that begins with an item.
func (g *grid) visit(first int, start int64) {
	g.line, g.first, g.start, g.end = g.line[:0], first, start, start
	for position, free := first, g.lanes; position < g.count && len(free) > 0; position++ {
		item := g.items.At(position)
		span := min(item.Span, len(g.lanes))
		if span > len(free) {
			break
		}
		low, high := free[0].start, free[span-1].end
		g.line = append(g.line, Cell{position, Box{Start: start, CrossStart: low, CrossEnd: crossEnd(low, high, item.Cross)}})
		g.end = max(g.end, start+int64(item.LengthAt(high-low)))
		free = free[span:]
	}
	for i := range g.line {
		g.line[i].End = g.end
	}
}
