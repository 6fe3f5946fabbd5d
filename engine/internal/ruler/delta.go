package ruler

import (
	"github.com/recyclerd/recyclerd/engine/internal/history"
	"github.com/recyclerd/recyclerd/engine/list"
)

// A Delta says how a list differs from the one that a Ruler has, however
// many versions lie between them. It keeps both alive. The zero Delta is Same.
type Delta struct {
	Kind Kind

	before, after *list.List
	steps         []history.Step
	// pushed is the last stretch of items that Track found to be only pushed along.
	pushed struct{ from, count, by int }
}

// A Kind is how much is known of the way from one list to another.
type Kind uint8

// The kinds of Delta.
const (
	// Same is the very same version.
	Same Kind = iota
	// Edited means that every edit is known.
	Edited
	// Reset means that items can only be matched by ID: there was a reset, the
	// lists are unrelated, or the edits are no longer on record.
	Reset
	// ResetIgnoringIDs means that the IDs say nothing: every item is gone.
	ResetIgnoringIDs
)

// A Fate is what became of an item.
type Fate struct {
	// Position is in the new list, or -1 if the item is Gone.
	Position int
	Gone     bool
	// Moved says that the item was itself moved, or removed and inserted again,
	// and not just pushed along by others. It is never set after a reset.
	Moved bool
	// Changed says that the item was replaced in full.
	Changed bool
	// Payloads are from partial changes, oldest first, if there were no others.
	// Too many count as Changed.
	Payloads []string
	// Gap is the new position of what now stands where a Gone or Moved item
	// was, which is the list's length if nothing does. After a reset that is
	// the old position, at most. For other items it is Position.
	Gap int
}

func between(before, after *list.List) Delta {
	d := Delta{before: before, after: after}
	if before == after {
		return d
	}
	if before == nil {
		d.Kind = Reset
		return d
	}
	var known bool
	d.steps, known = history.Between(version(before), version(after))
	switch {
	case known:
		d.Kind = Edited
	case history.Renamed(version(before), version(after)):
		d.Kind = ResetIgnoringIDs
	default:
		d.Kind = Reset
	}
	return d
}

// Track returns the fate of the item that stood at a position with an ID.
func (d *Delta) Track(position int, id list.ID) (fate Fate) {
	if d.Kind == Same {
		fate.Position, fate.Gap = position, position
		return fate
	}
	if d.Kind != Edited {
		return d.afterReset(position, id)
	}
	var t history.Tracked
	if t.Follow(d.steps, position); t.Gone {
		fate = d.byID(position, id)
		fate.Moved, fate.Gap = !fate.Gone, t.Gap
		return fate
	}
	if !t.Moved && !t.Changed && t.Payloads == nil {
		d.pushed.from, d.pushed.count, d.pushed.by = position, t.Along, t.Position-position
	}
	fate.Position, fate.Gap = t.Position, t.Gap
	fate.Moved, fate.Changed, fate.Payloads = t.Moved, t.Changed, t.Payloads
	return fate
}

// Pushed spares a Track for most items that are asked about in order. It returns an item's
// new position if that is already known, and is all that changed.
func (d *Delta) Pushed(position int) (now int, ok bool) {
	return position + d.pushed.by, uint(position-d.pushed.from) < uint(d.pushed.count)
}

// Was returns where an item stood in the old list.
func (d *Delta) Was(id list.ID) (position int, ok bool) {
	return version(d.before).Items().Position(int64(id))
}

func (d *Delta) afterReset(position int, id list.ID) Fate {
	fate := Fate{Position: -1, Gone: true}
	if d.Kind == Reset {
		fate = d.byID(position, id)
	}
	fate.Gap = fate.Position
	if fate.Gone {
		fate.Gap = min(position, version(d.after).Items().Len())
	}
	return fate
}

// byID looks for an item in the new list and compares it with the old.
func (d *Delta) byID(position int, id list.ID) Fate {
	before, after := version(d.before).Items(), version(d.after).Items()
	now, ok := after.Position(int64(id))
	if !ok {
		return Fate{Position: -1, Gone: true}
	}
	was, _ := before.At(position)
	is, _ := after.At(now)
	return Fate{Position: now, Changed: !was.Like(is)}
}

// follow is Track for the items from a position on that share a fate: it says
// where the first went, how many they are, and whether they are as they were.
func (d *Delta) follow(position int) (to, along int, intact bool) {
	if d.Kind == Edited {
		var t history.Tracked
		if t.Follow(d.steps, position); !t.Gone {
			return t.Position, t.Along, !t.Changed && t.Payloads == nil
		}
	}
	fate := d.Track(position, d.before.At(position).ID)
	return fate.Position, 1, !fate.Gone && !fate.Changed
}

// Shift reports whether count items from an old position on are known to be
// untouched and still neighbours, and if so how far they were pushed along.
func (d *Delta) Shift(from, count int) (by int, ok bool) {
	if d.Kind != Same && d.Kind != Edited {
		return 0, false
	}
	var t history.Tracked
	if t.Follow(d.steps, from); t.Gone || t.Moved || t.Changed || t.Payloads != nil || t.Along < count {
		return 0, false
	}
	return t.Position - from, true
}
