package list_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/recyclerd/recyclerd/engine/internal/listtest"
	"github.com/recyclerd/recyclerd/engine/list"
)

func sequentialID(i int) list.ID { return list.ID(i + 1) }

// scatteredID is the worst case for the ID index: no two are neighbours.
func scatteredID(i int) list.ID { return list.ID(uint64(i+1) * 0x9e3779b97f4a7c15) }

func varied(n int, id func(int) list.ID) []list.Item {
	items := make([]list.Item, n)
	for i := range items {
		items[i] = list.Item{ID: id(i), Size: int32(20 + i*37%81)}
	}
	return items
}

func liveBytes() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// retained returns the list that build makes and the memory that it keeps.
func retained(build func() *list.List) (*list.List, float64) {
	before := liveBytes()
	l := build()
	return l, float64(liveBytes() - before)
}

// grow builds a list of n items in batches, each inserted where at says.
func grow(t testing.TB, n int, at func(length int) int) *list.List {
	l, items := &list.List{}, varied(n, scatteredID)
	for i := 0; i < n; i += 4 {
		l = listtest.Apply(t, l, list.Insert{At: list.AtPosition(at(i)), Items: items[i : i+4]})
	}
	return listtest.Apply(t, l, forgetEdits...)
}

// forgetEdits is a batch too long to keep on record. It leaves the items alone,
// and clears the record, whose size does not depend on the list's.
var forgetEdits = func() (edits []list.Edit) {
	for range 600 {
		edits = append(edits, list.Move{From: list.AtPosition(0), To: list.AtPosition(1)}, list.Move{From: list.AtPosition(1), To: list.AtPosition(0)})
	}
	return edits
}()

func TestAnItemCostsAtMost64Bytes(t *testing.T) {
	const n = 20_000
	r := rand.New(rand.NewPCG(1, 1))
	for name, build := range map[string]func() *list.List{
		"loaded at once":    func() *list.List { return listtest.New(t, varied(n, scatteredID)...) },
		"appended":          func() *list.List { return grow(t, n, func(length int) int { return length }) },
		"inserted anywhere": func() *list.List { return grow(t, n, func(length int) int { return r.IntN(length + 1) }) },
		"thinned out": func() *list.List {
			l := listtest.New(t, varied(2*n, scatteredID)...)
			for l.Len() > n {
				l = listtest.Apply(t, l, list.Remove{At: list.AtPosition(r.IntN(l.Len() - 4)), Count: 4})
			}
			return listtest.Apply(t, l, forgetEdits...)
		},
	} {
		l, bytes := retained(build)
		t.Logf("%s: %.1f bytes an item", name, bytes/n)
		if bytes > 64*n || bytes > float64(l.Bytes()) {
			t.Errorf("%s: %.0f bytes for %d items, estimated as %d", name, bytes, n, l.Bytes())
		}
	}
}

func TestAHundredMillionItemsCostAsMuchAsOne(t *testing.T) {
	allocations := func(count int) float64 {
		return testing.AllocsPerRun(10, func() {
			l := listtest.New(t, list.Item{ID: 1, Count: count, Size: 50})
			if position, _ := l.Position(list.ID(count)); position != count-1 || l.RunCount() != 1 {
				t.Fatalf("the last item is at %d of %d runs", position, l.RunCount())
			}
		})
	}
	if one, many := allocations(1), allocations(100_000_000); many != one {
		t.Fatalf("%v allocations, against %v for one item", many, one)
	}
}

func TestAListEditedForEverStaysSmall(t *testing.T) {
	l, bytes := retained(func() *list.List {
		l := listtest.New(t, varied(100, sequentialID)...)
		for range 10_000 {
			l = listtest.Apply(t, l,
				list.Insert{Items: []list.Item{{Size: 1}}},
				list.Remove{At: list.AtPosition(0)},
				list.Change{Items: []list.Item{{Size: 2}}, Partial: true, Payload: strings.Repeat("x", 1000)},
			)
		}
		return l
	})
	if bytes > 256<<10 {
		t.Fatalf("%d items keep %.0f bytes", l.Len(), bytes)
	}
}

func BenchmarkMemory(b *testing.B) {
	for name, id := range map[string]func(int) list.ID{"SequentialIDs": sequentialID, "ScatteredIDs": scatteredID} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				l, bytes := retained(func() *list.List { return listtest.New(b, varied(1_000_000, id)...) })
				b.ReportMetric(bytes/float64(l.Len()), "B/item")
			}
		})
	}
}

func BenchmarkRun(b *testing.B) {
	for name, count := range map[string]int{"1": 1, "100M": 100_000_000} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				// Enough lists that whatever else the runtime allocates rounds away.
				lists, before := make([]*list.List, 100_000), liveBytes()
				for i := range lists {
					lists[i] = listtest.New(b, list.Item{Count: count, Size: 50})
				}
				b.ReportMetric(math.Round(float64(liveBytes()-before)/float64(len(lists))), "B")
				runtime.KeepAlive(lists)
			}
		})
	}
}

func BenchmarkSubmit(b *testing.B) {
	items := varied(1_000_000, scatteredID)
	l := listtest.New(b, items...)
	for i := 0; i < len(items)/2; i += 1000 {
		items[i], items[len(items)-1-i] = items[len(items)-1-i], items[i]
	}
	for b.Loop() {
		listtest.Apply(b, l, list.Submit{Items: items})
	}
}

func BenchmarkMillionItems(b *testing.B) {
	const n = 1_000_000
	l, one := listtest.New(b, varied(n, scatteredID)...), []list.Item{{Size: 50}}
	edit := func(e func(i int) list.Edit) func(*testing.B) {
		return func(b *testing.B) {
			b.ReportAllocs()
			for i, next := 0, l; b.Loop(); i++ {
				next = listtest.Apply(b, next, e(i*7919%n))
			}
		}
	}
	b.Run("Position", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			l.Position(scatteredID(i * 7919 % n))
		}
	})
	b.Run("Prepend", edit(func(int) list.Edit { return list.Insert{At: list.AtPosition(0), Items: one} }))
	b.Run("Change", edit(func(i int) list.Edit { return list.Change{At: list.AtPosition(i), Items: one} }))
	b.Run("Move", edit(func(i int) list.Edit { return list.Move{From: list.AtPosition(i), To: list.AtPosition(n - 1 - i)} }))
}
