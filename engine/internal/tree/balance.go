package tree

import "slices"

// How many members a node may have. A full node just fits one of the allocator's
// size classes. Any node but the root is at least half full.
const (
	maxEntries   = 31
	maxBranches  = 15
	maxIntervals = 32
)

// The most entries that a leaf holds, and the most children of an inner node.
const (
	MaxLeafEntries = maxEntries
	MaxChildren    = maxBranches
)

// pieces returns the fewest pieces of at most limit that hold n members.
func pieces(n, limit int) int { return (n + limit - 1) / limit }

// piece returns the i-th of n even pieces.
func piece[M any](members []M, i, n int) []M {
	size := int64(len(members))
	return members[size*int64(i)/int64(n) : size*int64(i+1)/int64(n)]
}

// ownPiece is piece in an array of its own, so that none keeps the others alive.
func ownPiece[M any](members []M, i, n int) []M {
	if n == 1 {
		return members
	}
	return slices.Clone(piece(members, i, n))
}

// splitFirst returns the first of some nodes, or the zero value, and a copy of the
// rest. An edit nearly always leaves one node, which is then returned from each
// level without allocating.
func splitFirst[S subtree](nodes []S) (first S, rest []S) {
	if len(nodes) == 0 {
		return first, nil
	}
	return nodes[0], append(rest, nodes[1:]...)
}

// A subtree can say whether its top node is less than half full.
type subtree interface{ underfull() bool }

// joinUnderfull joins each underfull sibling to a neighbour, in place. The join gives one
// node, or two that are not underfull.
func joinUnderfull[S subtree](siblings []S, join func(left, right S) []S) []S {
	for i := 0; i < len(siblings) && len(siblings) > 1; {
		if !siblings[i].underfull() {
			i++
			continue
		}
		i = min(i, len(siblings)-2)
		siblings = slices.Replace(siblings, i, i+2, join(siblings[i], siblings[i+1])...)
	}
	return siblings
}
