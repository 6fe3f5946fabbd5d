// Package tree stores a list as an immutable, counted B-tree of runs.
//
// An edit copies the path from the root to its leaf and shares the rest, so old
// versions stay valid and readers need no lock.
//
// Shared nodes cannot point to their parents. To find an item by ID, each node
// has a key that its copies inherit, and two interval maps lead from an ID to
// its leaf's key and from a key to its parent's. They change only when an entry
// or a node changes its home, and neighbouring IDs share one interval.
package tree

import (
	"iter"
	"sync/atomic"
)

// A Tree is one version of a sequence of entries whose IDs do not overlap. The
// zero Tree is empty.
type Tree struct {
	root    Branch
	homes   homes
	parents intervals // key to the key of its parent
	lastKey uint32
	runs    int
	content int64
}

// A Node has either entries or branches. All leaves are equally deep.
type Node struct {
	Entries  []Entry
	Branches []Branch
	// Memo is for readers to keep what they have worked out about the subtree.
	// It is the only part of a node that ever changes.
	Memo atomic.Value
}

// A Branch is a subtree and its totals.
type Branch struct {
	Node        *Node
	Size        int64 // the sum of its items' sizes
	Count       int32 // of items
	key, parent uint32
	traits      uint8 // the union of its entries' flags and hasRatio
}

// HasRatio reports whether any item of the subtree has a ratio.
func (b *Branch) HasRatio() bool { return b.traits&hasRatio != 0 }

// Root returns the whole tree as a branch. Its Node is nil if the tree is empty.
func (t *Tree) Root() *Branch { return &t.root }

// Len returns the number of items.
func (t *Tree) Len() int { return int(t.root.Count) }

// RunCount returns the number of entries.
func (t *Tree) RunCount() int { return t.runs }

// ContentBytes returns the sum of the entries' content lengths.
func (t *Tree) ContentBytes() int64 { return t.content }

// At returns the entry that holds a position in [0, Len), and the item's index
// within it.
func (t *Tree) At(position int) (*Entry, int) {
	var c Cursor
	c.Seek(t, position)
	return c.At(position)
}

// Range yields the entries that hold positions [from, to), cut to that range.
func (t *Tree) Range(from, to int) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		var c Cursor
		for position := from; position < to; {
			if !c.Holds(position) {
				c.Seek(t, position)
			}
			e, i := c.At(position)
			n := min(int(e.Count)-i, to-position)
			if !yield(e.Slice(i, i+n)) {
				return
			}
			position += n
		}
	}
}

// FirstID returns the lowest ID in [low, high] that the tree holds.
func (t *Tree) FirstID(low, high int64) (int64, bool) {
	id, ok := t.homes.ceiling(low)
	return id, ok && id <= high
}

// Position returns where the item with an ID stands.
func (t *Tree) Position(id int64) (int, bool) {
	key := t.homes.get(id)
	if key == 0 {
		return 0, false
	}
	leaf, start := t.withKey(key)
	i, _ := leaf.indexOf(id)
	return start + i, true
}

// A Part is some or all of an entry, and where it starts.
type Part struct {
	Entry
	Position int
}

// WithIDs yields the items whose IDs are in [low, high], in order of ID.
func (t *Tree) WithIDs(low, high int64) iter.Seq[Part] {
	return func(yield func(Part) bool) {
		for id, ok := t.FirstID(low, high); ok; {
			position, _ := t.Position(id)
			e, i := t.At(position)
			last := min(e.LastID(), high)
			if !yield(Part{e.Slice(i, i+int(last-id)+1), position}) || last == high {
				return
			}
			id, ok = t.FirstID(last+1, high)
		}
	}
}

// withKey returns the node with a key and the position of its first item.
func (t *Tree) withKey(key uint32) (*Node, int) {
	if key == t.root.key {
		return t.root.Node, 0
	}
	parent, start := t.withKey(t.parents.get(int64(key)))
	i := 0
	for ; parent.Branches[i].key != key; i++ {
		start += int(parent.Branches[i].Count)
	}
	return parent.Branches[i].Node, start
}

// indexOf returns where in a leaf an ID stands.
func (n *Node) indexOf(id int64) (int, bool) {
	start := 0
	for i := range n.Entries {
		if offset, ok := n.Entries[i].IndexOf(id); ok {
			return start + offset, true
		}
		start += int(n.Entries[i].Count)
	}
	return 0, false
}

// Next returns the first position from a given one on whose item has any of the
// flags.
func (t *Tree) Next(from int, flags uint8) (int, bool) {
	return t.root.next(0, from, flags&flagMask)
}

func (b *Branch) next(start, from int, flags uint8) (int, bool) {
	if b.traits&flags == 0 || from >= start+int(b.Count) {
		return 0, false
	}
	for i := range b.Node.Entries {
		e := &b.Node.Entries[i]
		if e.Flags()&flags != 0 && from < start+int(e.Count) {
			return max(start, from), true
		}
		start += int(e.Count)
	}
	for i := range b.Node.Branches {
		child := &b.Node.Branches[i]
		if position, ok := child.next(start, from, flags); ok {
			return position, true
		}
		start += int(child.Count)
	}
	return 0, false
}

// Previous returns the last position up to a given one whose item has any of
// the flags.
func (t *Tree) Previous(from int, flags uint8) (int, bool) {
	return t.root.previous(t.Len(), from, flags&flagMask)
}

func (b *Branch) previous(end, from int, flags uint8) (int, bool) {
	if b.traits&flags == 0 || from < end-int(b.Count) {
		return 0, false
	}
	for i := len(b.Node.Entries) - 1; i >= 0; i-- {
		e := &b.Node.Entries[i]
		if e.Flags()&flags != 0 && from >= end-int(e.Count) {
			return min(end-1, from), true
		}
		end -= int(e.Count)
	}
	for i := len(b.Node.Branches) - 1; i >= 0; i-- {
		child := &b.Node.Branches[i]
		if position, ok := child.previous(end, from, flags); ok {
			return position, true
		}
		end -= int(child.Count)
	}
	return 0, false
}
