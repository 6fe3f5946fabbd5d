package client

import (
	"math"
	"slices"
	"time"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// roundTrip holds the latest times from an event to its frame.
type roundTrip struct {
	samples [8]time.Duration
	count   int
}

func (r *roundTrip) add(sample time.Duration) {
	r.samples[r.count%len(r.samples)] = sample
	r.count++
}

func (r *roundTrip) last() time.Duration {
	return r.samples[(r.count+len(r.samples)-1)%len(r.samples)]
}

// allowance is how long to expect an answer to take: the worst of late, with
// room for jitter and for one refresh of the display.
func (r *roundTrip) allowance() time.Duration {
	return min(slices.Max(r.samples[:])*9/8+20*time.Millisecond, 2*time.Second)
}

// A budget paces the messages that scrolling causes, to a burst of three and
// then twelve a second: at most fifteen in any one second.
type budget struct{ full time.Time }

const (
	budgetInterval = time.Second/12 + 1
	budgetBurst    = 3
)

// next returns when n more messages may be sent.
func (b *budget) next(n int) time.Time {
	return b.full.Add(-time.Duration(budgetBurst-n) * budgetInterval)
}

// spend runs up no debt, so messages that could not wait delay no later ones for long.
func (b *budget) spend(now time.Time) {
	b.full = earliest(latest(b.full, now).Add(budgetInterval), now.Add(budgetBurst*budgetInterval))
}

// notice is how long before the user gets there an item must be asked for. One
// that has to be measured also waits for the budget and for a second round trip.
func (c *core) notice(v *viewport) time.Duration {
	if v.measuredAt.IsZero() {
		return c.roundTrip.allowance()
	}
	return 2*c.roundTrip.allowance() + 2*budgetInterval
}

// reportDue returns when the server next needs to hear of the offset.
func (c *core) reportDue(v *viewport) time.Time {
	if v.layout == nil || v.frozen {
		return never
	}
	if v.glide != nil {
		return v.glide.end()
	}
	due, unanswered := never, v.toldSeq > c.seenSeq
	switch {
	case v.changes == v.reported:
		if c.outdated(v) {
			due = latest(v.movedAt.Add(restTime), c.now)
		}
	case v.blank() > 0 && !unanswered:
		return c.now
	case v.urgent || c.nearEdge(v):
		due = c.now
	default:
		due = v.movedAt.Add(restTime)
	}
	// While measurements wait, reports alone must not use up the budget.
	return latest(due, c.budget.next(1+min(len(v.measurements), 1)))
}

// outdated reports whether the server, though it was told the offset, places
// for a plan, a velocity or a round trip that no longer holds. Such a report waits for
// quiet: if it crossed a correction, it would pass for a scroll by the user.
func (c *core) outdated(v *viewport) bool {
	if len(c.pending) > 0 || len(v.measurements) > 0 {
		return false
	}
	if v.offset != v.layout.offset && v.offset != v.told.GetOffset() {
		return true // The last report crossed a correction, and the server took it.
	}
	guards := v.overscan.guardVelocity > 0
	return v.glided || v.told.GetVelocity() != 0 || guards && c.notice(v) > millis(v.told.GetRoundTripMs())*5/4
}

// nearEdge reports whether a report that is put off any longer may be answered
// too late, on either side.
func (c *core) nearEdge(v *viewport) bool {
	lo, hi := v.layout.covered()
	if v.toldSeq > c.seenSeq {
		lo, hi = v.overscan.promised(v.told)
	}
	velocity, notice, margin := v.speed(c.now), c.notice(v), v.overscan.pixels/2
	return lo > v.layout.minOffset && v.offset-v.overscan.travel(-velocity, notice)-margin < lo ||
		hi < v.layout.maxOffset && v.offset+v.overscan.travel(velocity, notice)+margin > hi
}

func (c *core) report(v *viewport) {
	v.told = &pb.Report{
		Offset:      v.offset,
		Velocity:    int32(math.Round(v.speed(c.now))),
		Epoch:       v.epoch,
		RoundTripMs: uint32(c.notice(v).Milliseconds()),
		Bound:       v.bound(),
	}
	changes := v.changes
	e := v.event(&pb.SessionRequest{Event: &pb.SessionRequest_Report{Report: v.told}})
	e.answered = func(refusal error) {
		if refusal == nil {
			v.known = max(v.known, changes)
		} else if ReasonOf(refusal) == pb.Reason_REASON_RATE_LIMITED {
			v.changes++
			v.movedAt = latest(v.movedAt, c.now)
		}
	}
	c.transmit(e)
	c.budget.spend(c.now)
	v.reported, v.toldSeq, v.urgent, v.glided = changes, c.seq, false, false
}

// catchUp sends every offset and measurement that has been held back, so that
// the next event applies to what the user sees.
func (c *core) catchUp() {
	for _, v := range c.viewports {
		c.reportIfMoved(v)
		if len(v.measurements) > 0 {
			c.sendMeasurements(v)
		}
	}
}

func (c *core) reportIfMoved(v *viewport) {
	if v.changes != v.reported && v.layout != nil && v.glide == nil {
		c.report(v)
	}
}
