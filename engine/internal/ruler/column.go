package ruler

import "github.com/recyclerd/recyclerd/engine/internal/tree"

// A column is the commonest packing, and the one that the tree's own sums
// already index: one lane, one margin and no ratios.
type column struct{ margin int64 }

func (c column) extent(b *tree.Branch) int64 { return b.Size + int64(b.Count)*c.margin }

// start returns where the item at a position starts.
func (c column) start(b *tree.Branch, position int) int64 {
	start, rest := int64(position)*c.margin, int32(position)
	for b.Node.Branches != nil {
		children, i := b.Node.Branches, 0
		for ; rest >= children[i].Count; i++ {
			start, rest = start+children[i].Size, rest-children[i].Count
		}
		b = &children[i]
	}
	for i := 0; rest > 0; i++ {
		e := &b.Node.Entries[i]
		n := min(e.Count, rest)
		start, rest = start+int64(n)*int64(e.Size()), rest-n
	}
	return start
}

// at returns the item that covers an offset within the extent, and its start.
func (c column) at(b *tree.Branch, offset int64) (position int, start int64) {
	rest := offset
	for b.Node.Branches != nil {
		children, i := b.Node.Branches, 0
		for ; rest >= c.extent(&children[i]); i++ {
			position, rest = position+int(children[i].Count), rest-c.extent(&children[i])
		}
		b = &children[i]
	}
	for i := 0; ; i++ {
		e := &b.Node.Entries[i]
		length := int64(e.Size()) + c.margin
		if rest < length*int64(e.Count) {
			return position + int(rest/length), offset - rest%length
		}
		position, rest = position+int(e.Count), rest-length*int64(e.Count)
	}
}
