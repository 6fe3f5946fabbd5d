package estimate

import "math"

const (
	// A Scale compares weights with true lengths at this many places in the list,
	// over at least SampleItems items each.
	samples = 8
	// SampleItems is how many items a [Sampler] should lay out.
	SampleItems = 64
	// A bound stays where it is while the distance to it is within one part in
	// tolerance of a fresh estimate. That keeps a scroll bar's thumb steady.
	tolerance = 8
	// A bound is checked each time that one part in checks of the way to it has
	// been laid out.
	checks = 32
)

// A Point is the place between two items: the position after it, and its offset.
type Point struct {
	Position int
	Offset   int64
}

// A Range is the part of a list whose offsets a layout knows.
type Range struct {
	Low, High Point
}

// A Sampler lays out a few items on trial.
type Sampler interface {
	// Sample returns the length that the items in [first, end) take, which begin
	// near a position.
	Sample(position int) (first, end int, length float64)
}

// A Scale converts between positions and offsets outside a [Range], and keeps the
// bounds that it has given out for as long as they are plausible.
type Scale struct {
	// Shared says that the samples follow from the items and the weights alone, so that
	// those of another viewport will do.
	Shared bool

	sums    Sums
	sampler Sampler
	weights Weights
	count   int

	// factor is pixels for each unit of weight, found when the list had sampledCount
	// items. It is 0 until it is needed.
	factor       float64
	sampledCount int

	start, end bound
}

// A bound is one end of the content.
type bound struct {
	set    bool
	offset int64
	// checkedAt is where the known range ended when offset was last checked.
	checkedAt int64
}

// Reset starts again with items that may have changed, in a new origin.
func (s *Scale) Reset(items any, count int, weights Weights, sampler Sampler) {
	sums, summed := items.(Sums)
	if !summed {
		sums = equalWeights{}
	}
	// Sampling again after every edit would make the bounds jitter.
	if !summed || weights != s.weights || count/2 > s.sampledCount || count < s.sampledCount/2 {
		s.factor = 0
	}
	s.sums, s.sampler, s.weights, s.count = sums, sampler, weights, count
	s.start, s.end = bound{}, bound{}
}

func (s *Scale) weightBetween(from, to int) float64 {
	return s.sums.WeightBefore(to, &s.weights) - s.sums.WeightBefore(from, &s.weights)
}

// length estimates the room that the items in [from, to) take.
func (s *Scale) length(from, to int) int64 {
	if s.factor == 0 {
		s.calibrate()
	}
	return int64(math.Round(s.weightBetween(from, to) * s.factor))
}

func (s *Scale) calibrate() {
	s.sampledCount = s.count
	others, ok := s.sums.(Calibrations)
	if !ok || !s.Shared {
		s.factor = s.sample()
		return
	}
	s.factor, ok = others.Calibration(&s.weights)
	if !ok {
		s.factor = s.sample()
		others.ShareCalibration(&s.weights, s.factor)
	}
}

// sample returns the pixels that a unit of weight takes.
func (s *Scale) sample() float64 {
	var weight, length float64
	total := s.weightBetween(0, s.count)
	for i := range samples {
		first, end, sampled := s.sampler.Sample(s.positionAt(total * (float64(i) + 0.5) / samples))
		weight += s.weightBetween(first, end)
		length += sampled
	}
	if weight > 0 && length > 0 {
		return length / weight
	}
	return 1
}

func (s *Scale) positionAt(sum float64) int {
	return max(min(s.sums.PositionAt(sum, &s.weights), s.count-1), 0)
}

// Bounds returns where the content starts and ends. An end that the range has
// reached is exact.
func (s *Scale) Bounds(known Range) (start, end int64) {
	low, high := known.Low, known.High
	if low.Position == 0 {
		s.start = bound{true, low.Offset, low.Offset}
	} else if s.start.isDue(low.Offset, low.Offset-s.start.offset) {
		s.start.check(low.Offset, -max(s.length(0, low.Position), 1))
	}
	if high.Position == s.count {
		s.end = bound{true, high.Offset, high.Offset}
	} else if s.end.isDue(high.Offset, s.end.offset-high.Offset) {
		s.end.check(high.Offset, max(s.length(high.Position, s.count), 1))
	}
	return s.start.offset, s.end.offset
}

// isDue reports whether to check a bound that lies a distance beyond an edge.
func (b *bound) isDue(edge, distance int64) bool {
	return !b.set || abs(edge-b.checkedAt) >= distance/checks
}

// check moves the bound to an estimated distance from an edge, unless it is near there.
func (b *bound) check(edge, distance int64) {
	if !b.set || abs(edge+distance-b.offset) > abs(distance)/tolerance {
		b.offset = edge + distance
	}
	b.set, b.checkedAt = true, edge
}

// OffsetOf estimates where an item starts, in proportion between the known range
// and the bounds. Going there therefore leaves the bounds as they are.
func (s *Scale) OffsetOf(known Range, position int) int64 {
	from, to := s.stretch(known, position < known.Low.Position, position >= known.High.Position)
	whole := s.weightBetween(from.Position, to.Position)
	if whole <= 0 {
		return from.Offset
	}
	return from.Offset + int64(float64(to.Offset-from.Offset)*s.weightBetween(from.Position, position)/whole)
}

// PositionAt is the inverse of OffsetOf.
func (s *Scale) PositionAt(known Range, offset int64) int {
	from, to := s.stretch(known, offset < known.Low.Offset, offset >= known.High.Offset)
	share := (float64(offset) - float64(from.Offset)) / float64(max(to.Offset-from.Offset, 1))
	return s.positionAt(s.weightBetween(0, from.Position) + max(min(share, 1), 0)*s.weightBetween(from.Position, to.Position))
}

// stretch returns the part of the list before the known range, after it, or else in it.
func (s *Scale) stretch(known Range, before, after bool) (from, to Point) {
	start, end := s.Bounds(known)
	switch {
	case before:
		return Point{0, start}, known.Low
	case after:
		return known.High, Point{s.count, end}
	}
	return known.Low, known.High
}

// ShiftToBound returns how far to move a range that was just placed by estimate,
// so that an end of the list which it has reached lies on that bound.
func (s *Scale) ShiftToBound(placed Range) int64 {
	switch {
	case placed.High.Position == s.count:
		return s.end.offset - placed.High.Offset
	case placed.Low.Position == 0:
		return s.start.offset - placed.Low.Offset
	}
	return 0
}

func abs(n int64) int64 { return max(n, -n) }
