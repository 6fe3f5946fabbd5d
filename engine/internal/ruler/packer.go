package ruler

import (
	"math"
	"sort"

	"github.com/recyclerd/recyclerd/engine/internal/tree"
	"github.com/recyclerd/recyclerd/engine/layout"
)

// A packer finds the lines of a list whose items have their own sizes.
type packer struct {
	lanes int
	gap   int32
	gauge *gauge
	root  *tree.Branch
	keys  memoKeys
	// summed says that the tree's own sums give the extent of items without a
	// ratio, so that they need no index.
	summed bool
	column column
	extent int64

	// The leaf last visited, and the pen at its start.
	leaf   *tree.Branch
	atLeaf pen
}

// reset starts again with a tree or a gauge that may have changed.
func (k *packer) reset(g *gauge, items *tree.Tree) {
	k.gauge, k.root, k.leaf, k.extent = g, items.Root(), nil, 0
	k.summed, k.column = k.lanes == 1 && g.types == nil, column{margin: int64(g.margins.Main)}
	if items.Len() == 0 {
		return
	}
	if !k.isColumn(k.root) {
		k.keys = newMemoKeys(g, k.lanes, k.gap)
	}
	var p pen
	k.pass(&p, k.root)
	k.extent = p.reach()
}

func (k *packer) isColumn(b *tree.Branch) bool { return k.summed && !b.HasRatio() }

// isPlainLeaf reports whether a leaf has no runs, no ratios and one margin.
func (k *packer) isPlainLeaf(b *tree.Branch) bool {
	return len(b.Node.Entries) == int(b.Count) && !b.HasRatio() && k.gauge.types == nil
}

// pass takes a pen over a subtree.
func (k *packer) pass(p *pen, b *tree.Branch) {
	switch {
	case k.isColumn(b):
		p.skipLines(b.Count, k.column.extent(b))
	case b.Node.Branches != nil:
		p.replay(k.index(b).whole(p.used))
	case k.isPlainLeaf(b):
		p.placeAll(b.Node.Entries, k.lanes, k.gauge.margins.Main)
	default:
		for i := range b.Node.Entries {
			e := &b.Node.Entries[i]
			k.run(p, e, e.Count)
		}
	}
}

// index returns an inner node's memo, and works it out if no viewport has yet.
func (k *packer) index(b *tree.Branch) *memo {
	key, children := k.keys.of(b), b.Node.Branches
	if m := recall(b.Node, key); m != nil {
		return m
	}
	m := newMemo(b.Node, key, k.lanes)
	for used := range k.lanes {
		p, partials := pen{used: uint8(used), joining: used > 0}, m.partials(uint8(used))
		for i := range children {
			if k.pass(&p, &children[i]); partials != nil {
				partials[i] = p
			}
		}
		*m.whole(uint8(used)) = p
	}
	return remember(b.Node, m)
}

// run takes a pen over count of an entry's items.
func (k *packer) run(p *pen, e *tree.Entry, count int32) {
	var it layout.Item
	k.gauge.read(&it, e, e.Size())
	if k.lanes == 1 {
		p.skipLines(count, int64(count)*int64(it.LengthAt(k.gauge.cross)))
		return
	}
	span := min(it.Span, k.lanes)
	for ; count > 0; count-- {
		p.fit(span, k.lanes)
		if p.used == 0 && count > int32(k.lanes) {
			perLine := int32(k.lanes / span)
			whole := (count - 1) / perLine
			p.skipLines(whole*perLine, int64(whole)*int64(k.fullLine(&it, span)))
			count -= whole * perLine
		}
		p.place(span, k.lanes, k.length(&it, int(p.used), span))
	}
}

// fullLine returns the thickness of a line of like items.
func (k *packer) fullLine(it *layout.Item, span int) (thick int32) {
	for lane := 0; lane+span <= k.lanes; lane += span {
		thick = max(thick, k.length(it, lane, span))
	}
	return thick
}

// length returns the length of an item's box in the given lanes.
func (k *packer) length(it *layout.Item, lane, span int) int32 {
	if it.Ratio == 0 {
		return it.Length
	}
	start, end := layout.LaneEdges(k.gauge.cross, k.lanes, k.gap, lane, span)
	return it.LengthAt(end - start)
}

// holding returns the line that holds an item.
func (k *packer) holding(position int) (first int, start int64) {
	if k.isColumn(k.root) {
		return position, k.column.start(k.root, position)
	}
	target := int32(position)
	if k.leaf == nil || target < k.atLeaf.next || target >= k.atLeaf.next+k.leaf.Count {
		k.descend(target, math.MaxInt64)
	}
	p, entries := k.atLeaf, k.leaf.Node.Entries
	if before := target - p.next; k.isPlainLeaf(k.leaf) {
		p.placeAll(entries[:before], k.lanes, k.gauge.margins.Main)
		entries = entries[before:]
	}
	for ; target >= p.next+entries[0].Count; entries = entries[1:] {
		k.run(&p, &entries[0], entries[0].Count)
	}
	return k.lineOf(p, &entries[0], target-p.next)
}

// descend visits the first leaf that goes beyond a position or an offset.
func (k *packer) descend(position int32, offset int64) {
	b, p := k.root, pen{}
	for b.Node.Branches != nil {
		var partials []pen
		if !k.isColumn(b) {
			partials = k.index(b).partials(p.used)
		}
		children, atNode, i := b.Node.Branches, p, 0
		for ; i < len(children)-1 && p.next+children[i].Count <= position; i++ {
			after := p
			if partials == nil {
				k.pass(&after, &children[i])
			} else {
				after = atNode
				after.replay(&partials[i])
			}
			if after.reach() > offset {
				break
			}
			p = after
		}
		b = &children[i]
	}
	k.leaf, k.atLeaf = b, p
}

// lineOf returns the line of an entry's index-th item, given the pen before it.
func (k *packer) lineOf(p pen, e *tree.Entry, index int32) (first int, start int64) {
	if index > 0 {
		k.run(&p, e, index)
	}
	p.fit(min(span(e), k.lanes), k.lanes)
	return int(p.first), p.start
}

// at returns the line that covers an offset, or the nearest that is not empty.
// That is the line of the first item to reach beyond the offset.
func (k *packer) at(offset int64) (first int, start int64) {
	if k.extent == 0 {
		return 0, 0
	}
	offset = min(max(offset, 0), k.extent-1)
	if k.isColumn(k.root) {
		return k.column.at(k.root, offset)
	}
	if k.leaf != nil && k.atLeaf.reach() <= offset {
		if first, start, ok := k.inLeaf(offset); ok {
			return first, start
		}
	}
	k.descend(math.MaxInt32, offset)
	first, start, _ = k.inLeaf(offset)
	return first, start
}

func (k *packer) inLeaf(offset int64) (first int, start int64, found bool) {
	p := k.atLeaf
	for i := range k.leaf.Node.Entries {
		e, before := &k.leaf.Node.Entries[i], p
		if k.run(&p, e, e.Count); p.reach() <= offset {
			continue
		}
		index := sort.Search(int(e.Count)-1, func(index int) bool {
			p = before
			k.run(&p, e, int32(index)+1)
			return p.reach() > offset
		})
		first, start = k.lineOf(before, e, int32(index))
		return first, start, true
	}
	return 0, 0, false
}
