// Package estimate places the parts of a list that a layout has not laid out.
//
// A layout whose boxes depend on the room across cannot afford to index a long
// list again for each width. It lays out what is near the view, exactly, and a
// [Scale] estimates the rest from sums that hold for every width. A [Walker]
// does both for a layout that is a sequence of independent blocks.
package estimate

// A Weight says how much length an item is expected to add to the content.
type Weight struct {
	// Share is the part of the item's length that counts, and Cross is the room
	// across from which that length follows if the item has a ratio.
	Share float64
	Cross int32
	// PerRatio, unless it is 0, weighs an item that has a ratio by that alone.
	PerRatio float64
}

// Weights has a Weight for items that ask for one lane, for several, and for all.
type Weights struct {
	Single, Spanning, Full Weight
}

// Sums adds up a list's weights in logarithmic time. A layout's items may
// implement it; otherwise every item weighs the same.
type Sums interface {
	// WeightBefore sums the weights of the items before a position in [0, Len].
	WeightBefore(position int, weights *Weights) float64
	// PositionAt returns the first item whose weight takes the sum past a value,
	// or else the last item.
	PositionAt(sum float64, weights *Weights) int
}

// Calibrations lets the viewports of one list share the factor that sampling finds for
// some weights. A layout's items may implement it.
type Calibrations interface {
	Calibration(weights *Weights) (factor float64, ok bool)
	ShareCalibration(weights *Weights, factor float64)
}

// equalWeights stands in for the Sums of items that have none.
type equalWeights struct{}

func (equalWeights) WeightBefore(position int, _ *Weights) float64 { return float64(position) }
func (equalWeights) PositionAt(sum float64, _ *Weights) int        { return int(sum) }

// Breaks says where the lines of a grid begin, which does not depend on the room
// across. A layout's items may implement it.
type Breaks interface {
	// IndexIsCheap reports whether the exact index of lines is cheap to build
	// again for another width.
	IndexIsCheap(lanes int) bool
	// LineStart returns the first position of the line that holds an item.
	LineStart(position, lanes int) int
}
