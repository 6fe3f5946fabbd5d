package ruler

import (
	"math/bits"
	"sort"

	"github.com/recyclerd/recyclerd/engine/internal/estimate"
	"github.com/recyclerd/recyclerd/engine/internal/tree"
)

var _ estimate.Sums = (*Ruler)(nil)

// factors turns totals into a weight, which is the length that the items are expected to
// add to the content: it is the sum of each total times its factor.
type factors totals

// set takes every item to have the default margins and its own size.
func (f *factors) set(g *sizer, weights *estimate.Weights) {
	f.setClass(single, g, &weights.Single)
	f.setClass(spanning, g, &weights.Spanning)
	f.setClass(full, g, &weights.Full)
}

func (f *factors) setClass(class int, g *sizer, w *estimate.Weight) {
	margin, byRatio, byInverse := w.Share*float64(g.margins.Main), class+ratioSum, class+inverseSum
	if g.horizontal { // A ratio is width over height, and a layout's is across over along.
		byRatio, byInverse = byInverse, byRatio
	}
	f[class+sizeCount], f[class+sizeSum] = margin, w.Share
	if w.PerRatio != 0 { // as in justified rows, where a wider photo takes more of its row
		f[byRatio] = w.PerRatio
	} else {
		f[class+ratioCount], f[byInverse] = margin, w.Share*float64(max(w.Cross-g.margins.Cross, 0))
	}
}

// ofItem weighs one of an entry's items.
func (f *factors) ofItem(e *tree.Entry) float64 {
	class := classOf(e)
	if e.Ratio() == 0 {
		return f[class+sizeCount] + f[class+sizeSum]*float64(e.Size())
	}
	ratio := weighedRatio(e)
	return f[class+ratioCount] + f[class+ratioSum]*ratio + f[class+inverseSum]/ratio
}

// ofChildren weighs the first n children of an inner node.
func (f *factors) ofChildren(b *tree.Branch, n int) (weight float64) {
	if n == 0 {
		return 0
	}
	if isUniform(b) {
		var count, size int64
		for _, child := range b.Children()[:n] {
			count, size = count+int64(child.Count), size+child.Size
		}
		return f[single+sizeCount]*float64(count) + f[single+sizeSum]*float64(size)
	}
	s := summaryOf(b)
	row := s.row(n - 1)
	for i, used := 0, s.used; used != 0; i, used = i+1, used&(used-1) {
		weight += f[bits.TrailingZeros16(used)] * row[i]
	}
	return weight
}

// WeightBefore implements [estimate.Sums].
func (r *Ruler) WeightBefore(position int, weights *estimate.Weights) (weight float64) {
	if position == 0 {
		return 0
	}
	var f factors
	f.set(&r.sizer, weights)
	b, rest := r.tree().Root(), int32(position)
	if rest == b.Count && !b.IsLeaf() {
		return f.ofChildren(b, len(b.Children()))
	}
	for !b.IsLeaf() {
		children, i := b.Children(), 0
		for ; rest >= children[i].Count; i++ {
			rest -= children[i].Count
		}
		weight += f.ofChildren(b, i)
		b = &children[i]
	}
	for entries := b.Entries(); rest > 0; entries = entries[1:] {
		count := min(entries[0].Count, rest)
		weight += f.ofItem(&entries[0]) * float64(count)
		rest -= count
	}
	return weight
}

// PositionAt implements [estimate.Sums].
func (r *Ruler) PositionAt(sum float64, weights *estimate.Weights) int {
	var f factors
	f.set(&r.sizer, weights)
	b, position := r.tree().Root(), 0
	for !b.IsLeaf() {
		children := b.Children()
		i := sort.Search(len(children)-1, func(i int) bool { return sum < f.ofChildren(b, i+1) })
		sum -= f.ofChildren(b, i)
		for j := range i {
			position += int(children[j].Count)
		}
		b = &children[i]
	}
	entries := b.Entries()
	for i := range entries {
		each, count := f.ofItem(&entries[i]), int(entries[i].Count)
		if each > 0 && sum < each*float64(count) {
			return position + min(int(max(sum, 0)/each), count-1)
		}
		sum, position = sum-each*float64(count), position+count
	}
	return position - 1
}
