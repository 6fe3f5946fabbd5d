package ruler

import (
	"slices"
	"unique"

	"github.com/recyclerd/recyclerd/engine/internal/tree"
)

// A memo is a subtree's stored pens for one packing. Memos live on the tree's
// inner nodes, so viewports share them, and an edit loses only those on its path.
type memo struct {
	key  memoKey
	pens []pen
}

// A packing is everything but the items that decides where lines fall.
type packing struct {
	lanes      int
	margins    Margins
	byType     string
	gap, cross int32
	horizontal bool
}

type memoKey = unique.Handle[packing]

// memoKeys has a second key for subtrees without ratios. Their lines do not
// depend on the room across, so viewports of every width share them.
type memoKeys struct{ withRatios, without memoKey }

func newMemoKeys(g *gauge, lanes int, gap int32) memoKeys {
	p := packing{lanes: lanes, margins: g.margins, byType: g.encodeTypes()}
	without := unique.Make(p)
	p.gap, p.cross, p.horizontal = gap, g.cross, g.horizontal
	return memoKeys{withRatios: unique.Make(p), without: without}
}

func (k *memoKeys) of(b *tree.Branch) memoKey {
	if b.HasRatio() {
		return k.withRatios
	}
	return k.without
}

// A node keeps its newest memos, up to a number of them and of their pens. The
// lowest inner nodes are the most numerous and the cheapest to index again.
const (
	maxMemos      = 128
	maxPensLowest = 256
	maxPensAbove  = 1024
)

func memosOf(n *tree.Node) []memo {
	if memos, ok := n.Memo.Load().(*[]memo); ok {
		return *memos
	}
	return nil
}

func recall(n *tree.Node, key memoKey) []pen {
	for _, m := range memosOf(n) {
		if m.key == key {
			return m.pens
		}
	}
	return nil
}

// remember adds a memo. Of two that race, one may be lost and worked out again.
func remember(n *tree.Node, key memoKey, pens []pen) {
	room := maxPensAbove
	if n.Branches[0].Node.Branches == nil {
		room = maxPensLowest
	}
	old, kept := memosOf(n), 0
	for room -= len(pens); kept < min(len(old), maxMemos-1) && len(old[kept].pens) <= room; kept++ {
		room -= len(old[kept].pens)
	}
	memos := slices.Concat([]memo{{key, pens}}, old[:kept])
	n.Memo.Store(&memos)
}
