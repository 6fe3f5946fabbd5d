package animation

import "time"

// maxRunning bounds the deadlines kept. Past it, plans share the last one.
const maxRunning = 64

// Plans numbers a screen's animation plans, and knows which are unfinished.
type Plans struct {
	last, done uint32
	// drafted says that a slot has been given a part in the next plan.
	drafted bool
	// running is in order of ID and of deadline.
	running []runningPlan
}

type runningPlan struct {
	id    uint32
	until time.Time
}

// Draft returns the ID that the next plan will have, for a slot that has a part in it.
func (p *Plans) Draft() uint32 {
	p.drafted = true
	return p.last + 1
}

// Idle reports whether it is certain that no slot is animating or about to.
func (p *Plans) Idle() bool { return p.last == p.done && !p.drafted }

// Playing reports whether a plan is unfinished or yet to be sent.
func (p *Plans) Playing(id uint32) bool { return id > p.done }

// Deadline returns when the oldest unfinished plan's time is up.
func (p *Plans) Deadline() (time.Time, bool) {
	if len(p.running) == 0 {
		return time.Time{}, false
	}
	return p.running[0].until, true
}

// Expired returns the last plan whose time is up, or 0.
func (p *Plans) Expired(now time.Time) (id uint32) {
	for _, r := range p.running {
		if now.Before(r.until) {
			break
		}
		id = r.id
	}
	return id
}

// Start records that a plan has been sent, and returns its ID.
func (p *Plans) Start(until time.Time) uint32 {
	p.last, p.drafted = p.last+1, false
	if n := len(p.running); n > 0 {
		if previous := p.running[n-1].until; previous.After(until) {
			until = previous
		}
		if n == maxRunning {
			p.running = p.running[:n-1]
		}
	}
	p.running = append(p.running, runningPlan{p.last, until})
	return p.last
}

// Finish ends a plan and every earlier one. It reports whether any was playing.
func (p *Plans) Finish(id uint32) bool {
	id = min(id, p.last)
	if id <= p.done {
		return false
	}
	p.done = id
	finished := 0
	for finished < len(p.running) && p.running[finished].id <= id {
		finished++
	}
	p.running = append(p.running[:0], p.running[finished:]...)
	return true
}
