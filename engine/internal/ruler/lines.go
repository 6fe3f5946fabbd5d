package ruler

import "sort"

// lines implements layout.Lines: the shared index, corrected by one
// viewport's measurements. These change lines' thicknesses, never their items.
type lines struct {
	ruler  *Ruler
	packer packer
	epoch  uint64 // the ruler's, when the packer was reset
}

// refresh brings the packer up to date with the ruler.
func (l *lines) refresh() {
	if r := l.ruler; l.epoch != r.epoch || l.packer.root == nil {
		l.epoch = r.epoch
		l.packer.reset(&r.gauge, r.tree())
	}
}

// prepare refreshes l, and returns the marks with their growth set for it.
func (l *lines) prepare() *marks {
	l.refresh()
	m := &l.ruler.marks
	if m.owner != l {
		m.owner = l
		for i, position := 0, 0; i < len(m.all); {
			// Near marks are cheaper to walk to than to look up.
			if marked := int(m.all[i].position); marked >= position+2*l.packer.lanes {
				position = l.firstInLine(marked)
			}
			i, position = l.correct(position)
		}
	}
	return m
}

func (l *lines) firstInLine(position int) int {
	if l.packer.lanes > 1 {
		position, _ = l.packer.holding(position)
	}
	return position
}

// correct sets the growth of the marks in the line that starts at a position. It
// returns the index of the first mark after that line, and where the next starts.
func (l *lines) correct(position int) (nextMark, nextLine int) {
	r, k := l.ruler, &l.packer
	first, _ := r.marks.find(position)
	next := first
	var own, measured int32
	for lane := 0; lane < k.lanes && position < r.Len(); position++ {
		e, _ := r.entry(position)
		it := r.gauge.read(e, e.Size())
		span := min(it.Span, k.lanes)
		if lane+span > k.lanes {
			break
		}
		length := k.length(it, lane, span)
		own = max(own, length)
		if r.marks.isAt(next, position) {
			length = r.marks.all[next].size + it.MainMargin
			r.marks.setGrowth(next, 0)
			next++
		}
		measured, lane = max(measured, length), lane+span
	}
	if next > first {
		r.marks.setGrowth(first, measured-own)
	}
	return next, position
}

func (l *lines) Extent() int64 {
	m := l.prepare()
	return l.packer.extent + m.growth
}

func (l *lines) Holding(position int) (first int, start int64) {
	m := l.prepare()
	if k := &l.packer; k.isColumn(k.root) {
		first, start = position, k.column.start(l.ruler.cursor(position), position)
	} else {
		first, start = k.holding(position)
	}
	if len(m.all) > 0 {
		i, _ := m.find(first)
		start += m.growthBefore(i)
	}
	return first, start
}

func (l *lines) At(offset int64) (first int, start int64) {
	m := l.prepare()
	passed := l.marksUpTo(offset)
	if passed == 0 {
		return l.packer.at(offset)
	}
	// The offset is in the last marked line that starts by it, or in one of
	// the unmarked lines that follow, which have all moved by the same growth.
	markedFirst, markedStart := l.Holding(int(m.all[passed-1].position))
	growth := m.growthBefore(passed)
	if first, start = l.packer.at(offset - growth); first <= markedFirst {
		return markedFirst, markedStart
	}
	return first, start + growth
}

// marksUpTo counts the marks whose lines start at or before an offset. It
// searches outward from the last mark used, which is seldom far.
func (l *lines) marksUpTo(offset int64) int {
	m := &l.ruler.marks
	beyond := func(i int) bool {
		_, start := l.Holding(int(m.all[i].position))
		return start > offset
	}
	low, high := m.finger, m.finger // the answer is in [low, high]
	for step := 1; low > 0 && beyond(low-1); step *= 4 {
		low, high = max(low-step, 0), low-1
	}
	for step := 1; high < len(m.all) && !beyond(high); step *= 4 {
		low, high = high+1, min(high+step, len(m.all))
	}
	return low + sort.Search(high-low, func(i int) bool { return beyond(low + i) })
}
