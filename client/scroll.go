package client

import (
	"math"
	"time"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

const (
	// restTime without input means that the user has stopped.
	restTime = 100 * time.Millisecond
	// smoothing is the time constant of the velocity's average.
	smoothing = 30 * time.Millisecond
	// maxVelocity, in pixels a second, keeps a jump from passing for a scroll.
	maxVelocity = 50_000
)

// A scroller is a viewport's own offset, and how much the server knows of it.
type scroller struct {
	// layout is nil before the first frame.
	layout          *layout
	offset          int64
	epoch, revision uint32

	velocity float64
	movedAt  time.Time
	// movedAfter is the seq of the last event sent before the user last scrolled.
	movedAfter uint64
	// changes counts the client's own changes to the offset. reported and known
	// are its values at the last report sent and at the last one answered.
	changes, reported, known uint64
	// urgent asks for a report although the view is not near an edge; glided, for
	// one that lets the server release a plan's path.
	urgent, glided bool
	// told is the last report sent, and toldSeq its seq.
	told    *pb.Report
	toldSeq uint64
	glide   *glide
}

// scrolled reports whether the client has moved since the last report answered.
func (s *scroller) scrolled() bool { return s.changes != s.known }

// adopt takes the server's offset.
func (s *scroller) adopt(offset int64) {
	s.offset, s.velocity, s.glide, s.urgent = offset, 0, nil, false
	s.reported, s.known = s.changes, s.changes
}

// speed returns the velocity, which is 0 once the user has stopped.
func (s *scroller) speed(now time.Time) float64 {
	if now.Sub(s.movedAt) >= restTime {
		return 0
	}
	return s.velocity
}

// bound returns the bound that the offset rests against. When everything fits
// that is both, and there is nothing to say.
func (s *scroller) bound() pb.Bound {
	switch lo, hi := s.layout.minOffset, s.layout.maxOffset; {
	case lo < hi && s.offset <= lo:
		return pb.Bound_BOUND_MIN
	case lo < hi && s.offset >= hi:
		return pb.Bound_BOUND_MAX
	}
	return pb.Bound_BOUND_UNSPECIFIED
}

// blank returns how many pixels the offset is beyond what is placed.
func (s *scroller) blank() int64 {
	lo, hi := s.layout.covered()
	return max(lo-s.offset, s.offset-hi, 0)
}

// moveTo is the user's doing, so it ends any glide. It returns the distance moved.
func (c *core) moveTo(v *viewport, offset int64) int64 {
	if v.layout == nil || v.frozen || v.closed {
		return 0
	}
	moved, was := v.layout.clamp(offset)-v.offset, v.bound()
	if moved == 0 && v.glide == nil {
		return 0
	}
	v.offset += moved
	v.changes++
	v.urgent = v.urgent || v.glide != nil || v.follows && v.bound() != was
	v.glide, v.movedAt, v.movedAfter = nil, c.now, c.seq
	if v.blank() > 0 {
		c.stats.BlankScrolls++
	}
	return moved
}

// scroll moves by delta and passes the rest to the parents on the same axis.
func (c *core) scroll(v *viewport, delta int64) (consumed int64) {
	for along := v.axis; v != nil; v = v.parent {
		if v.axis == along {
			consumed += c.scrollOne(v, delta-consumed)
		}
		if consumed == delta {
			break
		}
	}
	return consumed
}

func (c *core) scrollOne(v *viewport, delta int64) int64 {
	elapsed, velocity := clamp(int64(c.now.Sub(v.movedAt)), 1000, int64(restTime)), v.speed(c.now)
	moved := c.moveTo(v, v.offset+clamp(delta, math.MinInt64/2, math.MaxInt64/2))
	if velocity*float64(moved) <= 0 {
		velocity = 0
	}
	seconds := time.Duration(elapsed).Seconds()
	weight := 1 - math.Exp(-seconds/smoothing.Seconds())
	v.velocity = max(-maxVelocity, min(velocity+weight*(float64(moved)/seconds-velocity), maxVelocity))
	return moved
}
