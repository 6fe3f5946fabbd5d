package layout

// maxWalk is how many items a layout steps over before it asks the index.
const maxWalk = 8

// Linear puts one item after another.
type Linear struct{}

// Arrange implements [Layout].
func (Linear) Arrange() (Arrangement, error) { return &linear{}, nil }

// linear is exact everywhere, with its origin at the start of the first item,
// unless it has handed over to an estimatedGrid of one lane.
type linear struct {
	estimated *estimatedGrid
	items     Items
	cross     int32
	extent    int64
	cursor    Cell // the last item visited, so that a scroll needs no index
}

func (l *linear) Update(items Items, anchor Anchor) {
	l.estimated = estimateIfCostly(l.estimated, items, Lanes{}, anchor)
	if l.estimated != nil {
		return
	}
	l.items, l.cross, l.cursor = items, items.Cross(), Cell{Position: -1}
	l.extent = l.lines().Extent()
}

func (l *linear) lines() Lines { return l.items.Lines(1, 0) }

func (l *linear) Bounds() (start, end int64) {
	if l.estimated != nil {
		return l.estimated.Bounds()
	}
	return 0, l.extent
}

func (l *linear) Box(position int) Box {
	if l.estimated != nil {
		return l.estimated.Box(position)
	}
	switch position - l.cursor.Position {
	case 0:
	case 1:
		l.visit(position, l.cursor.End)
	case -1:
		l.stepBack()
	default:
		l.visit(l.lines().Holding(position))
	}
	return l.cursor.Box
}

func (l *linear) Fill(cells []Cell, from, to int64, limit int) ([]Cell, bool) {
	if l.estimated != nil {
		return l.estimated.Fill(cells, from, to, limit)
	}
	from, to = max(from, 0), min(to, l.extent)
	at, first, backward := &l.cursor, len(cells), from < l.cursor.Start
	for ; from < to && len(cells) < limit; from = at.End {
		if from == at.End {
			at.Position++
			l.take(l.items.At(at.Position), from)
		}
		if from < at.Start || from >= at.End {
			l.seek(from)
		}
		var c *Cell
		cells, c = extend(cells)
		c.Position, c.Start, c.End, c.CrossStart, c.CrossEnd = at.Position, at.Start, at.End, 0, at.CrossEnd
	}
	if backward && len(cells) > first {
		c := &cells[first] // The next strip is likely to end here.
		at.Position, at.Start, at.End, at.CrossEnd = c.Position, c.Start, c.End, c.CrossEnd
	}
	return cells, false
}

// seek moves the cursor to the item that covers an offset within the content.
func (l *linear) seek(offset int64) {
	// Beyond this, a few steps are unlikely to get there.
	const near = 1024
	if l.cursor.Start-near <= offset && offset <= l.cursor.End+near {
		for range maxWalk {
			switch {
			case offset >= l.cursor.End:
				l.visit(l.cursor.Position+1, l.cursor.End)
			case offset < l.cursor.Start:
				l.stepBack()
			default:
				return
			}
		}
	}
	l.visit(l.lines().At(offset))
}

func (l *linear) visit(position int, start int64) {
	l.cursor.Position = position
	l.take(l.items.At(position), start)
}

// take gives the cursor an item's box. Unlike visit, it is inlined.
func (l *linear) take(item Item, start int64) {
	c := &l.cursor
	c.Start, c.End, c.CrossEnd = start, start+int64(item.LengthAt(l.cross)), crossEnd(0, l.cross, item.Cross)
}

func (l *linear) stepBack() {
	end := l.cursor.Start
	l.visit(l.cursor.Position-1, 0)
	l.cursor.Start, l.cursor.End = end-l.cursor.End, end
}
