package session

import "time"

// A meter limits the rate of events in one word of state: the moment by which
// the events so far would have come at the sustained rate.
type meter struct {
	paidUntil time.Duration // since the session began
}

func (m *meter) allow(now time.Duration, limits *Limits) bool {
	cost := time.Second / time.Duration(limits.EventRate)
	next := max(m.paidUntil, now) + cost
	if next-now > cost*time.Duration(limits.EventBurst) {
		return false
	}
	m.paidUntil = next
	return true
}
