package tree

// A Cursor remembers a leaf, so that reading near the last position takes
// constant time. The zero Cursor holds no position.
type Cursor struct {
	leaf         *Node
	start, count int32 // the leaf's positions
	index, first int32 // the entry last read, and its first position
}

// Holds reports whether a position is in the cursor's leaf.
func (c *Cursor) Holds(position int) bool {
	return uint(position-int(c.start)) < uint(c.count)
}

// Seek moves to the leaf that holds a position in [0, t.Len()).
func (c *Cursor) Seek(t *Tree, position int) {
	b, start := &t.root, 0
	for branches := b.Node.Branches; branches != nil; branches = b.Node.Branches {
		i := 0
		for ; position >= start+int(branches[i].Count); i++ {
			start += int(branches[i].Count)
		}
		b = &branches[i]
	}
	*c = Cursor{leaf: b.Node, start: int32(start), count: b.Count, first: int32(start)}
}

// At is Tree.At for a position that the cursor holds.
func (c *Cursor) At(position int) (*Entry, int) {
	entries := c.leaf.Entries
	if len(entries) == int(c.count) {
		return &entries[position-int(c.start)], 0
	}
	for position < int(c.first) {
		c.index--
		c.first -= entries[c.index].Count
	}
	for position >= int(c.first+entries[c.index].Count) {
		c.first += entries[c.index].Count
		c.index++
	}
	return &entries[c.index], position - int(c.first)
}

// Position is Tree.Position within the cursor's leaf.
func (c *Cursor) Position(id int64) (int, bool) {
	if c.leaf == nil {
		return 0, false
	}
	i, ok := c.leaf.indexOf(id)
	return int(c.start) + i, ok
}
