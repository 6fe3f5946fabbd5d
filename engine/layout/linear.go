package layout

// maxWalk is how many items a layout steps over before it asks the index.
const maxWalk = 8

// Linear puts one item after another.
type Linear struct{}

// Arrange implements [Layout].
func (Linear) Arrange() (Arrangement, error) { return &linear{}, nil }

// linear is exact everywhere: its origin is the start of the first item.
type linear struct {
	items  Items
	lines  Lines
	cross  int32
	extent int64
	cursor Cell // the last item visited, so that a scroll needs no index
}

func (l *linear) Update(items Items, _ Anchor) {
	l.items, l.lines = items, items.Lines(1, 0)
	l.cross, l.extent = items.Cross(), l.lines.Extent()
	l.cursor = Cell{Position: -1}
}

func (l *linear) Bounds() (start, end int64) { return 0, l.extent }

func (l *linear) Box(position int) Box {
	switch position - l.cursor.Position {
	case 0:
	case 1:
		l.visit(position, l.cursor.End)
	case -1:
		l.stepBack()
	default:
		l.visit(l.lines.Holding(position))
	}
	return l.cursor.Box
}

func (l *linear) Fill(cells []Cell, from, to int64, limit int) ([]Cell, bool) {
	from, to = max(from, 0), min(to, l.extent)
	for from < to && len(cells) < limit {
		l.seek(from)
		cells = append(cells, Cell{})
		// Field by field, as they were written: a wide copy would stall on them.
		c, at := &cells[len(cells)-1], &l.cursor
		c.Position, c.Start, c.End, c.CrossEnd = at.Position, at.Start, at.End, at.CrossEnd
		from = l.cursor.End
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
	l.visit(l.lines.At(offset))
}

func (l *linear) visit(position int, start int64) {
	item := l.items.At(position)
	length := item.Length
	if item.Ratio != 0 {
		length = item.LengthAt(l.cross)
	}
	c := &l.cursor
	c.Position, c.Start, c.End, c.CrossEnd = position, start, start+int64(length), crossEnd(0, l.cross, item.Cross)
}

func (l *linear) stepBack() {
	end := l.cursor.Start
	l.visit(l.cursor.Position-1, 0)
	l.cursor.Start, l.cursor.End = end-l.cursor.End, end
}
