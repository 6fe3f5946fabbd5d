package ruler

import "github.com/recyclerd/recyclerd/engine/internal/tree"

// A column is the commonest packing, and the one that the tree's own sums
// already index: one lane, one margin and no ratios.
type column struct{ margin int64 }

func (c column) extent(b *tree.Branch) int64 { return b.Size + int64(b.Count)*c.margin }

// start returns where the item starts at a position that a cursor holds.
func (c column) start(cursor *tree.Cursor, position int) int64 {
	return cursor.SizeBefore(position) + int64(position)*c.margin
}

// at returns the item that covers an offset within the extent, and its start.
func (c column) at(b *tree.Branch, offset int64) (position int, start int64) {
	rest := offset
	for !b.IsLeaf() {
		children, i := b.Children(), 0
		for ; rest >= c.extent(&children[i]); i++ {
			position, rest = position+int(children[i].Count), rest-c.extent(&children[i])
		}
		b = &children[i]
	}
	for entries := b.Entries(); ; entries = entries[1:] {
		e := &entries[0]
		length := int64(e.Size()) + c.margin
		if rest < length*int64(e.Count) {
			return position + int(rest/length), offset - rest%length
		}
		position, rest = position+int(e.Count), rest-length*int64(e.Count)
	}
}
