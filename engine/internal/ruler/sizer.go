package ruler

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"sort"

	"github.com/recyclerd/recyclerd/engine/internal/tree"
	"github.com/recyclerd/recyclerd/engine/layout"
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

// A sizer turns entries into what layouts need.
type sizer struct {
	horizontal bool
	cross      int32
	margins    Margins
	// byType has the view types whose margins differ, in order.
	byType []typeMargins
}

type typeMargins struct {
	viewType int
	Margins
}

func newSizer(spec Spec, cross int32) sizer {
	g := sizer{horizontal: spec.Horizontal, cross: cross, margins: spec.Margins}
	for viewType, m := range spec.ByType {
		if m != spec.Margins {
			g.byType = append(g.byType, typeMargins{viewType, m})
		}
	}
	slices.SortFunc(g.byType, func(a, b typeMargins) int { return cmp.Compare(a.viewType, b.viewType) })
	return g
}

func (g *sizer) marginsOf(viewType int) Margins {
	if i, ok := sort.Find(len(g.byType), func(i int) int { return cmp.Compare(viewType, g.byType[i].viewType) }); ok {
		return g.byType[i].Margins
	}
	return g.margins
}

// encodeTypes returns the margins by type as a value that can be compared.
func (g *sizer) encodeTypes() string {
	var b []byte
	for _, m := range g.byType {
		b = binary.AppendVarint(b, int64(m.viewType))
		b = binary.AppendVarint(b, int64(m.Main))
		b = binary.AppendVarint(b, int64(m.Cross))
	}
	return string(b)
}

// read describes one of an entry's items, which has the given size.
func (g *sizer) read(e *tree.Entry, size int32) layout.Item {
	m := g.margins
	if g.byType != nil {
		m = g.marginsOf(e.ViewType())
	}
	cross, ratio := e.CrossSize(), e.Ratio()
	if cross != 0 {
		cross += m.Cross
	}
	if g.horizontal && ratio != 0 {
		ratio = min(1/ratio, math.MaxFloat32) // infinity would turn a layout's sums into NaN
	}
	return layout.Item{
		Span: span(e), Length: size + m.Main, Cross: cross,
		Aspect: layout.Aspect{Ratio: ratio, MainMargin: m.Main, CrossMargin: m.Cross},
	}
}

// isPlain reports whether an entry has the default margins, no ratio and no size across.
func (g *sizer) isPlain(e *tree.Entry) bool { return g.byType == nil && e.FillsAcross() }

// readPlain is read for a plain entry, and small enough to inline.
func (g *sizer) readPlain(e *tree.Entry, size int32) layout.Item {
	return layout.Item{Span: span(e), Length: size + g.margins.Main, Aspect: layout.Aspect{MainMargin: g.margins.Main, CrossMargin: g.margins.Cross}}
}

func span(e *tree.Entry) int {
	if e.Flags()&fullSpanFlags != 0 {
		return layout.MaxLanes
	}
	return e.Span()
}
