package list_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/recyclerd/recyclerd/engine/list"
)

// A model is a list as a slice of single items. ID 0 stands for an assigned ID
// that the model has yet to learn.
type model []list.Item

func expand(runs []list.Item) model {
	var m model
	for _, run := range runs {
		it := run
		it.Count, it.Span = 1, max(it.Span, 1)
		for i := range max(run.Count, 1) {
			if run.ID != 0 {
				it.ID = run.ID + list.ID(i)
			}
			m = append(m, it)
		}
	}
	return m
}

func (m model) resolve(ref list.Ref, inserting bool) (int, list.ErrorKind) {
	if id, ok := ref.ID(); ok {
		if i := slices.IndexFunc(m, func(it list.Item) bool { return it.ID == id }); i >= 0 {
			return i, 0
		}
		return 0, list.UnknownID
	}
	last := len(m) - 1
	if inserting {
		last++
	}
	position, ok := ref.Position()
	if !ok {
		position = last
	}
	if position < 0 || position > last {
		return 0, list.OutOfRange
	}
	return position, 0
}

func (m model) replace(at, count int, with model) (model, list.ErrorKind) {
	if at+count > len(m) {
		return nil, list.OutOfRange
	}
	next, seen := slices.Concat(m[:at], with, m[at+count:]), map[list.ID]bool{}
	for _, it := range next {
		if it.ID != 0 && seen[it.ID] {
			return nil, list.DuplicateID
		}
		seen[it.ID] = true
	}
	return next, 0
}

func (m model) apply(edit list.Edit) (model, list.ErrorKind) {
	switch e := edit.(type) {
	case list.Insert:
		return m.at(e.At, true, func(at int) (model, list.ErrorKind) { return m.replace(at, 0, expand(e.Items)) })
	case list.Remove:
		return m.at(e.At, false, func(at int) (model, list.ErrorKind) { return m.replace(at, max(e.Count, 1), nil) })
	case list.Move:
		return m.at(e.From, false, func(from int) (model, list.ErrorKind) {
			return m.at(e.To, false, func(to int) (model, list.ErrorKind) {
				return slices.Insert(slices.Concat(m[:from], m[from+1:]), to, m[from]), 0
			})
		})
	case list.Change:
		return m.at(e.At, false, func(at int) (model, list.ErrorKind) {
			with := expand(e.Items)
			for i := range min(len(with), len(m)-at) {
				if with[i].ID == 0 {
					with[i].ID = m[at+i].ID
				}
			}
			return m.replace(at, len(with), with)
		})
	case list.Reset:
		return m.replace(0, len(m), expand(e.Items))
	case list.Submit:
		return m.replace(0, len(m), expand(e.Items))
	}
	panic("unknown edit")
}

func (m model) at(ref list.Ref, inserting bool, then func(int) (model, list.ErrorKind)) (model, list.ErrorKind) {
	position, kind := m.resolve(ref, inserting)
	if kind != 0 {
		return nil, kind
	}
	return then(position)
}

// An author writes edits, of which some are bad.
type author struct{ *rand.Rand }

func (a author) items(most int) []list.Item {
	items := make([]list.Item, a.IntN(most+1))
	for i := range items {
		items[i] = list.Item{
			Count: a.IntN(2) * a.IntN(8), ViewType: a.IntN(3), Size: 1 + a.Int32N(90), Span: a.IntN(3),
			Flags: list.Flags(a.IntN(128) * (a.IntN(12) / 11)), Content: "content"[:a.IntN(8)],
		}
		if a.IntN(3) == 0 {
			items[i].ID = list.ID(1 + a.IntN(20_000))
		} else if a.IntN(30) == 0 {
			items[i].ID = list.ID(-10 - a.IntN(3000))
		}
	}
	return items
}

func (a author) ref(m model) list.Ref {
	switch n := a.IntN(20); {
	case n == 0:
		return list.Ref{}
	case n == 1:
		return list.AtID(list.ID(1 + a.IntN(100)))
	case n < 10 && len(m) > 0:
		return list.AtID(m[a.IntN(len(m))].ID)
	}
	return list.AtPosition(a.IntN(len(m)+3) - 1)
}

func (a author) edit(m model) list.Edit {
	switch n := a.IntN(100); {
	case n < 40:
		return list.Insert{At: a.ref(m), Items: a.items(12)}
	case n < 60:
		return list.Remove{At: a.ref(m), Count: a.IntN(50)}
	case n < 75:
		return list.Move{From: a.ref(m), To: a.ref(m)}
	case n < 97:
		return list.Change{At: a.ref(m), Items: a.items(4), Partial: a.IntN(2) == 0}
	case n < 98:
		return list.Reset{Items: a.items(40)}
	}
	shuffled := slices.Clone(m)
	a.Shuffle(len(shuffled)/4, func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
	return list.Submit{Items: shuffled}
}

// agree compares a list with its model, which learns the assigned IDs.
func agree(t *testing.T, l *list.List, m model) {
	t.Helper()
	runs := slices.Collect(l.Runs())
	got, content := expand(runs), 0
	for _, run := range runs {
		content += len(run.Content)
	}
	if len(got) != len(m) || l.Len() != len(m) || l.RunCount() != len(runs) || l.ContentBytes() != int64(content) {
		t.Fatalf("%d items (%d yielded), %d runs, %d bytes; want %d, %d, %d",
			l.Len(), len(got), l.RunCount(), l.ContentBytes(), len(m), len(runs), content)
	}
	for i := range m {
		if m[i].ID == 0 && got[i].ID < 0 {
			m[i].ID = got[i].ID
		}
		if position, ok := l.Position(m[i].ID); got[i] != m[i] || l.At(i) != m[i] || !ok || position != i {
			t.Fatalf("item %d is %+v, found at %d, %v; want %+v", i, got[i], position, ok, m[i])
		}
	}
}

func (a author) checkReads(t *testing.T, l *list.List, m model) {
	t.Helper()
	from, to := a.IntN(len(m)+4)-2, a.IntN(len(m)+4)
	if got := expand(slices.Collect(l.Range(from, to))); len(got) > 0 || max(from, 0) < min(to, len(m)) {
		if !slices.Equal(got, m[max(from, 0):min(to, len(m))]) {
			t.Fatalf("Range(%d, %d) is wrong", from, to)
		}
	}
	flags, next, previous := list.Flags(1<<a.IntN(7)), -1, -1
	for i, it := range m {
		if it.Flags.Has(flags) && i <= from {
			previous = i
		}
		if it.Flags.Has(flags) && i >= from && next < 0 {
			next = i
		}
	}
	if got, ok := l.Find(from, flags); ok != (next >= 0) || ok && got != next {
		t.Fatalf("Find(%d, %#x) = %d, %v; want %d", from, flags, got, ok, next)
	}
	if got, ok := l.FindBack(from, flags); ok != (previous >= 0) || ok && got != previous {
		t.Fatalf("FindBack(%d, %#x) = %d, %v; want %d", from, flags, got, ok, previous)
	}
}

func TestEditsMatchASlice(t *testing.T) {
	for seed := range uint64(12) {
		a := author{rand.New(rand.NewPCG(seed, 0))}
		l, m := &list.List{}, model{}
		for range 200 {
			edit := a.edit(m)
			want, wantKind := m.apply(edit)
			next, err := l.Apply(edit)
			if wantKind != 0 {
				if refusal, ok := errors.AsType[*list.Error](err); !ok || refusal.Kind != wantKind {
					t.Fatalf("seed %d: %+v gave %v, want kind %d", seed, edit, err, wantKind)
				}
				continue
			}
			if err != nil {
				t.Fatalf("seed %d: %+v: %v", seed, edit, err)
			}
			agree(t, next, want)
			agree(t, l, m)
			a.checkReads(t, next, want)
			l, m = next, want
		}
	}
}

func TestARestoredListGivesTheSameIDs(t *testing.T) {
	a := author{rand.New(rand.NewPCG(7, 0))}
	l := &list.List{}
	for range 300 {
		restored, err := list.NewAt(l.Version(), l.NextID(), slices.Collect(l.Runs())...)
		if err != nil {
			t.Fatal(err)
		}
		edit := a.edit(expand(slices.Collect(l.Runs())))
		next, err := l.Apply(edit)
		replayed, replayErr := restored.Apply(edit)
		if err != nil || replayErr != nil {
			if err == nil || replayErr == nil || err.Error() != replayErr.Error() {
				t.Fatalf("the original says %v and the copy %v", err, replayErr)
			}
			continue
		}
		if replayed.Version() != l.Version()+1 || replayed.NextID() != next.NextID() ||
			!slices.Equal(slices.Collect(replayed.Runs()), slices.Collect(next.Runs())) {
			t.Fatalf("the copy differs after %+v", edit)
		}
		l = next
	}
}
