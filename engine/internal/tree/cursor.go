package tree

import "unsafe"

// A Cursor remembers a leaf, so that reading near the last position takes
// constant time. The zero Cursor holds no position.
type Cursor struct {
	leaf         *Entry // the first
	sizeBefore   int64  // of the items before the leaf
	start, count int32  // the leaf's positions
	// The entry last read starts at the position first and has this index.
	first   int32
	index   uint8
	length  uint8 // of the leaf, in entries
	singles uint8 // length if the leaf has no runs, or else 0
}

func (c *Cursor) entries() []Entry { return unsafe.Slice(c.leaf, c.length) }

// Holds reports whether a position is in the cursor's leaf.
func (c *Cursor) Holds(position int) bool {
	return uint(position-int(c.start)) < uint(c.count)
}

// Seek moves to the leaf that holds a position in [0, t.Len()).
func (c *Cursor) Seek(t *Tree, position int) {
	b, rest, size := &t.root, int32(position), int64(0)
	for !b.IsLeaf() {
		children, i := b.Children(), 0
		for ; rest >= children[i].Count; i++ {
			rest, size = rest-children[i].Count, size+children[i].Size
		}
		b = &children[i]
	}
	start := int32(position) - rest
	*c = Cursor{leaf: (*Entry)(b.node), sizeBefore: size, start: start, count: b.Count, first: start, length: b.entries}
	if b.Count == int32(b.entries) {
		c.singles = b.entries
	}
}

// Single is At for the commonest case, and small enough to inline. It returns nil
// unless the cursor holds the position in a leaf that has no runs.
func (c *Cursor) Single(position int) *Entry {
	if i := uint(position - int(c.start)); i < uint(c.singles) {
		return (*Entry)(unsafe.Add(unsafe.Pointer(c.leaf), i*uint(unsafe.Sizeof(Entry{}))))
	}
	return nil
}

// At is Tree.At for a position that the cursor holds.
func (c *Cursor) At(position int) (*Entry, int) {
	if e := c.Single(position); e != nil {
		return e, 0
	}
	entries := c.entries()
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

// SizeBefore sums the sizes of the items before a position that the cursor holds.
func (c *Cursor) SizeBefore(position int) int64 {
	entries, size := c.entries(), c.sizeBefore
	for i, rest := 0, int32(position)-c.start; rest > 0; i++ {
		n := min(entries[i].Count, rest)
		size, rest = size+int64(n)*int64(entries[i].Size()), rest-n
	}
	return size
}

// Position is Tree.Position within the cursor's leaf.
func (c *Cursor) Position(id int64) (int, bool) {
	i, ok := indexOf(c.entries(), id)
	return int(c.start) + i, ok
}
