package ruler

import (
	"slices"

	"github.com/recyclerd/recyclerd/engine/internal/estimate"
)

var _ estimate.Calibrations = (*Ruler)(nil)

// maxCalibrations is how many a version of a list keeps, newest first.
const maxCalibrations = 32

// A calibration is the pixels for each unit of weight that one viewport found by sampling.
// Only staggered layouts share these, so the key need not name the layout.
type calibration struct {
	key    calibrationKey
	factor float64
}

type calibrationKey struct {
	weights    estimate.Weights
	margins    Margins
	horizontal bool
}

// sharedSummary returns the root's summary, or nil if the list is tiny or this ruler
// has sizes or margins that the key does not tell apart.
func (r *Ruler) sharedSummary() *summary {
	root := r.tree().Root()
	if root.IsLeaf() || len(r.measured.all) > 0 || r.sizer.byType != nil {
		return nil
	}
	return summaryOf(root)
}

func (s *summary) storedCalibrations() []calibration {
	if stored := s.calibrations.Load(); stored != nil {
		return *stored
	}
	return nil
}

// Calibration implements [estimate.Calibrations].
func (r *Ruler) Calibration(weights *estimate.Weights) (factor float64, ok bool) {
	s := r.sharedSummary()
	if s == nil {
		return 0, false
	}
	stored, key := s.storedCalibrations(), calibrationKey{*weights, r.sizer.margins, r.sizer.horizontal}
	for i := range stored {
		if stored[i].key == key {
			return stored[i].factor, true
		}
	}
	return 0, false
}

// ShareCalibration implements [estimate.Calibrations]. Of two that race, one may be lost.
func (r *Ruler) ShareCalibration(weights *estimate.Weights, factor float64) {
	if s := r.sharedSummary(); s != nil {
		old, key := s.storedCalibrations(), calibrationKey{*weights, r.sizer.margins, r.sizer.horizontal}
		s.calibrations.Store(new(slices.Concat([]calibration{{key, factor}}, old[:min(len(old), maxCalibrations-1)])))
	}
}
