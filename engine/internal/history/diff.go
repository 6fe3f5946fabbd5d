package history

import (
	"cmp"
	"slices"

	"github.com/recyclerd/recyclerd/engine/internal/tree"
)

// Diff matches two lists' items by ID, for [Matched]. As few items as possible
// are marked as moved. It takes O(n log n) time in the number of entries.
func Diff(before, after *tree.Tree) []Match {
	matches := match(before, after)
	markMoves(matches)
	gap := int32(0)
	for i := range matches {
		m := &matches[i]
		if !m.Moved {
			gap = m.To + m.Count
		}
		m.Gap = gap
	}
	return matches
}

// match returns the stretches that both lists have, in order of From.
func match(before, after *tree.Tree) []Match {
	var matches []Match
	var guess tree.Cursor
	from, next := 0, 0 // next is where the last match ends, and the next is likely to start
	for old := range before.Range(0, before.Len()) {
		add := func(now *tree.Entry, to int) {
			next = to + int(now.Count)
			matches = extend(matches, Match{
				From: int32(from) + int32(now.ID-old.ID), To: int32(to), Count: now.Count, Changed: !old.Like(now),
			})
		}
		if now := startingAt(after, &guess, next); now != nil && now.ID == old.ID && now.Count == old.Count {
			add(now, next)
		} else {
			for part := range after.WithIDs(old.ID, old.LastID()) {
				add(&part.Entry, part.Position)
			}
		}
		from += int(old.Count)
	}
	return matches
}

// startingAt returns the entry whose first item is at a position, or nil.
func startingAt(items *tree.Tree, c *tree.Cursor, position int) *tree.Entry {
	if position == items.Len() {
		return nil
	}
	if !c.Holds(position) {
		c.Seek(items, position)
	}
	if e, i := c.At(position); i == 0 {
		return e
	}
	return nil
}

// extend appends m, or grows the last match if m carries on from it.
func extend(matches []Match, m Match) []Match {
	if n := len(matches); n > 0 {
		last := &matches[n-1]
		if last.From+last.Count == m.From && last.To+last.Count == m.To && last.Changed == m.Changed {
			last.Count += m.Count
			return matches
		}
	}
	return append(matches, m)
}

// markMoves marks all but the chain of matches that rises in both lists and has
// the most items: a longest increasing subsequence, weighted by Count.
func markMoves(matches []Match) {
	byTo := make([]int32, len(matches))
	for i := range byTo {
		byTo[i] = int32(i)
		matches[i].Moved = true
	}
	slices.SortFunc(byTo, func(a, b int32) int { return cmp.Compare(matches[a].To, matches[b].To) })

	best := make(chains, len(matches)+1)
	before := make([]int32, len(matches))
	for _, i := range byTo {
		c := best.endingBefore(int(i))
		before[i] = c.end
		best.offer(chain{items: c.items + matches[i].Count, end: i + 1})
	}
	for end := best.endingBefore(len(matches)).end; end > 0; end = before[end-1] {
		matches[end-1].Moved = false
	}
}

// A chain is a rising sequence of matches. Its end is one more than the index
// of its last match, so the zero chain is empty.
type chain struct{ items, end int32 }

// chains is a Fenwick tree of the heaviest chain, by end.
type chains []chain

func (f chains) endingBefore(index int) chain {
	var best chain
	for i := index; i > 0; i &= i - 1 {
		if f[i].items > best.items {
			best = f[i]
		}
	}
	return best
}

func (f chains) offer(c chain) {
	for i := int(c.end); i < len(f); i += i & -i {
		if c.items > f[i].items {
			f[i] = c
		}
	}
}
