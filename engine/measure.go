package engine

import (
	"github.com/recyclerd/recyclerd/engine/internal/recycler"
	"github.com/recyclerd/recyclerd/engine/list"
)

// A Measurement is the true size of an estimated item. It holds for one viewport.
// A placed item keeps it until another comes: see [SlotOp.Measure].
type Measurement struct {
	ID list.ID
	// Size is in pixels along the scrolling axis.
	Size int32
	// CrossSize is the slot's size across when it was measured. If it is set and
	// no longer true, the measurement is ignored.
	CrossSize int32
}

// Measure replaces estimates with true sizes, without shifting what is in view.
// It ignores items that have gone or are not estimates.
func (v *Viewport) Measure(measurements []Measurement) error {
	defer v.screen.endCall()
	if err := validateMeasurements(measurements); err != nil || v.closed {
		return err
	}
	if v.frozen != nil {
		v.frozen.measure(measurements)
	} else {
		v.measure(measurements)
	}
	return nil
}

func (v *Viewport) measure(measurements []Measurement) {
	if len(measurements) > 0 && v.geo.Count() > 0 {
		v.relayout(&change{motion: animateRunning, measurements: measurements})
	}
}

// takeMeasurements reports whether they call for a layout.
func (p *pass) takeMeasurements(measurements []Measurement) bool {
	p.place.BeforeMeasuring()
	for _, m := range measurements {
		if p.place.Measure(m.ID, m.Size, m.CrossSize) {
			p.measured = true
		}
	}
	return p.measured
}

// askToMeasure is for a slot that is already bound to an estimated item, and comes on
// screen or changes its breadth. It asks unless there is a measurement to match.
func (v *Viewport) askToMeasure(sl *recycler.Slot) {
	if v.place.NeedsMeasuring(sl.Position(), v.geo.Breadth(sl.Place.Rect)) {
		v.screen.slots.MeasureAgain(sl)
	}
}

// askForMissingSizes follows a resume, which binds no slot that is unchanged. The
// renderer may have measured such a slot for the last screen alone.
func (v *Viewport) askForMissingSizes() {
	for _, sl := range v.recycler.Placed() {
		if sl.Flags().Has(list.Estimated) {
			v.askToMeasure(sl)
		}
	}
}
