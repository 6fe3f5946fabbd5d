package list

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/recyclerd/recyclerd/engine/internal/tree"
)

// A claim is the IDs that one of an edit's entries came with.
type claim struct {
	first, last int64
	entry       int
}

// claims are in order of ID.
type claims []claim

func claimsOf(entries []tree.Entry) claims {
	var all claims
	for i := range entries {
		if e := &entries[i]; e.ID != 0 {
			if all == nil {
				all = make(claims, 0, len(entries)-i)
			}
			all = append(all, claim{first: e.ID, last: e.LastID(), entry: i})
		}
	}
	slices.SortFunc(all, func(a, b claim) int {
		if a.first == b.first {
			return cmp.Compare(a.entry, b.entry)
		}
		return cmp.Compare(a.first, b.first)
	})
	return all
}

// check refuses an ID that is claimed twice, or is in use outside the positions
// [from, to) that the entries replace. It also returns the entry at fault.
func (all claims) check(entries []tree.Entry, items *tree.Tree, from, to int) (int, *Error) {
	for i, c := range all {
		if i > 0 && c.first <= all[i-1].last {
			earlier, later := min(c.entry, all[i-1].entry), max(c.entry, all[i-1].entry)
			position, _ := entries[earlier].IndexOf(c.first)
			for _, e := range entries[:earlier] {
				position += int(e.Count)
			}
			return later, refuse(DuplicateID, "id", "id %d is given twice; it would already stand at position %d", c.first, from+position)
		}
		if id, position, ok := c.usedOutside(items, from, to); ok {
			return c.entry, refuse(DuplicateID, "id", "id %d is already at position %d", id, position)
		}
	}
	return 0, nil
}

// usedOutside finds a claimed ID that stands outside positions [from, to).
func (c claim) usedOutside(items *tree.Tree, from, to int) (id int64, position int, found bool) {
	if to-from == items.Len() {
		return 0, 0, false
	}
	for part := range items.WithIDs(c.first, c.last) {
		switch {
		case part.Position < from || part.Position >= to:
			return part.ID, part.Position, true
		case part.Position+int(part.Count) > to:
			return part.ID + int64(to-part.Position), to, true
		}
	}
	return 0, 0, false
}

// lowestIn returns the lowest claimed ID in [low, high].
func (all claims) lowestIn(low, high int64) (int64, bool) {
	i := sort.Search(len(all), func(i int) bool { return all[i].last >= low })
	if i == len(all) || all[i].first > high {
		return 0, false
	}
	return all[i].first, true
}

// assign gives IDs to the entries that have none. Each takes the next stretch
// down that is neither in the list nor given.
func (b *batch) assign(entries []tree.Entry, given claims) *Error {
	for i := range entries {
		for e := &entries[i]; e.ID == 0; {
			if b.Assigned <= math.MinInt64+int64(e.Count) {
				return refuse(LimitExceeded, "id", "the list has no ids left to assign").item(i)
			}
			low, high := b.Assigned-int64(e.Count), b.Assigned-1
			if taken, ok := given.lowestIn(low, high); ok {
				b.Assigned = taken
			} else if taken, ok := b.Items.FirstID(low, high); ok {
				b.Assigned = b.runStart(taken)
			} else {
				e.ID, b.Assigned = low, low
			}
		}
	}
	return nil
}

// runStart returns the first ID of the run that holds an ID in use.
func (b *batch) runStart(id int64) int64 {
	position, _ := b.Items.Position(id)
	run, _ := b.Items.At(position)
	return run.ID
}
