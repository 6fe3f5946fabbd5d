package main

import (
	"maps"
	"slices"
	"testing"
)

// BenchmarkEngine is for profiles. The figures come from turns.
func BenchmarkEngine(b *testing.B) {
	for size, n := range map[string]int{"1M": 1_000_000, "10M": 10_000_000} {
		b.Run(size, func(b *testing.B) {
			items := newList(n)
			growHeap()
			for _, l := range slices.Sorted(maps.Keys(layouts)) {
				for _, name := range slices.Sorted(maps.Keys(works)) {
					b.Run(l+"/"+name, func(b *testing.B) {
						v, do := newView(items, layouts[l]), works[name]
						b.ReportAllocs()
						for i := 0; b.Loop(); i++ {
							do(v, i)
						}
					})
				}
			}
		})
	}
}
