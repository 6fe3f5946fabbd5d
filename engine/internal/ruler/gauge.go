package ruler

import (
	"encoding/binary"
	"maps"
	"slices"

	"github.com/recyclerd/recyclerd/engine/internal/tree"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// A Spec is the part of a viewport's configuration that sizes boxes.
type Spec struct {
	Horizontal bool
	// Margins are for the view types that ByType does not have.
	Margins Margins
	ByType  map[int]Margins
}

// Margins are the space around an item, both sides summed. They are not
// negative.
type Margins struct {
	Main, Cross int32
}

// A gauge turns entries into what layouts need.
type gauge struct {
	horizontal bool
	cross      int32
	margins    Margins
	// The view types whose margins differ, in order, and their margins.
	types  []int
	byType []Margins
}

func newGauge(spec Spec, cross int32) gauge {
	g := gauge{horizontal: spec.Horizontal, cross: cross, margins: spec.Margins}
	if len(spec.ByType) == 0 {
		return g
	}
	for _, viewType := range slices.Sorted(maps.Keys(spec.ByType)) {
		if m := spec.ByType[viewType]; m != spec.Margins {
			g.types, g.byType = append(g.types, viewType), append(g.byType, m)
		}
	}
	return g
}

func (g *gauge) marginsOf(viewType int) Margins {
	if i, ok := slices.BinarySearch(g.types, viewType); ok {
		return g.byType[i]
	}
	return g.margins
}

// sameAcross reports whether two gauges have the same axis and cross margins.
func (g *gauge) sameAcross(other *gauge) bool {
	differs := func(viewType int) bool { return g.marginsOf(viewType).Cross != other.marginsOf(viewType).Cross }
	return g.horizontal == other.horizontal && g.margins.Cross == other.margins.Cross &&
		!slices.ContainsFunc(g.types, differs) && !slices.ContainsFunc(other.types, differs)
}

// encodeTypes returns the margins by type as a value that can be compared.
func (g *gauge) encodeTypes() string {
	var b []byte
	for i, viewType := range g.types {
		b = binary.AppendVarint(b, int64(viewType))
		b = binary.AppendVarint(b, int64(g.byType[i].Main))
		b = binary.AppendVarint(b, int64(g.byType[i].Cross))
	}
	return string(b)
}

// read describes in it one of an entry's items, which has the given size.
func (g *gauge) read(it *layout.Item, e *tree.Entry, size int32) {
	m, cross, ratio := g.margins, e.CrossSize(), e.Ratio()
	if g.types != nil {
		m = g.marginsOf(e.ViewType())
	}
	if cross != 0 {
		cross += m.Cross
	}
	if g.horizontal && ratio != 0 {
		ratio = 1 / ratio
	}
	it.Span, it.Length, it.Cross, it.Ratio = span(e), size+m.Main, cross, ratio
	it.MainMargin, it.CrossMargin = m.Main, m.Cross
}

func span(e *tree.Entry) int {
	if list.Flags(e.Flags()).Has(list.FullSpan | list.Sticky) {
		return layout.MaxLanes
	}
	return e.Span()
}
