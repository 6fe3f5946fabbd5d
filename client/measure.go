package client

import (
	"slices"
	"time"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

const (
	// measureDelay lets the measurements of one drawing share a message.
	measureDelay = 4 * time.Millisecond
	// maxMeasurements is the most that go in one message.
	maxMeasurements = 512
)

// measure queues an item's size, unless the server has it or the slot has since
// been given to another item.
func (c *core) measure(v *viewport, seen Slot, size int32) {
	s, cross := c.mirror.slots[seen.Number], v.axis.across(seen.Rest)
	if s == nil || !s.itemIn(v.number) || s.bind.GetId() != seen.ID || !s.bind.GetEstimated() {
		return
	}
	if m := s.measured; m != nil && m.GetSize() == size && m.GetCrossSize() == cross {
		return
	}
	s.measured = &pb.Measurement{Id: seen.ID, Size: size, CrossSize: cross}
	if len(v.measurements) == 0 {
		v.measuredAt = c.now
	}
	v.measurements = slices.DeleteFunc(v.measurements, func(m *pb.Measurement) bool { return m.GetId() == seen.ID })
	v.measurements = append(v.measurements, s.measured)
}

// measureDue returns when to send the queued measurements. While the view
// moves they share the reports' budget, and need room for a report too.
func (c *core) measureDue(v *viewport) time.Time {
	if len(v.measurements) == 0 {
		return never
	}
	due := c.budget.next(2)
	if v.glide == nil {
		due = earliest(due, v.movedAt.Add(restTime))
	}
	return latest(due, v.measuredAt.Add(measureDelay))
}

// sendMeasurements reports first, so that the server holds an item that the
// user can see while the sizes change.
func (c *core) sendMeasurements(v *viewport) {
	c.reportIfMoved(v)
	for batch := range slices.Chunk(v.measurements, maxMeasurements) {
		e := v.event(&pb.SessionRequest{Event: &pb.SessionRequest_Measure{Measure: &pb.Measure{Measurements: batch}}})
		e.answered = func(refusal error) {
			if ReasonOf(refusal) == pb.Reason_REASON_RATE_LIMITED {
				v.measurements, v.measuredAt = slices.Concat(batch, v.measurements), c.now.Add(restTime)
			}
		}
		c.transmit(e)
		c.budget.spend(c.now)
	}
	v.measurements = nil
}
