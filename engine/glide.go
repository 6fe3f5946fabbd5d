package engine

import (
	"math"
	"time"

	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

const (
	// MaxFlingVelocity is in pixels a second. A faster fling is cut to it.
	MaxFlingVelocity = 16_000
	// maxGlide is the longest path that a scroll plan keeps placed.
	maxGlide = MaxViewportSize
	// A fling at secondFling pixels a second lasts a second, and its time grows
	// with this power of its velocity. That is Android's feel at density 1.
	secondFling, flingPower = 2224, 0.736
	// A smooth scroll of more than longGlide view lengths jumps to shortGlide
	// lengths from its destination.
	longGlide, shortGlide = 3, 2

	minGlideTime = 150 * time.Millisecond
	maxGlideTime = 600 * time.Millisecond
)

// Fling answers with a [ScrollPlan] that runs out from a release at a velocity,
// in pixels a second with the sign of the offset's change. With velocity 0 it
// settles on the nearest snap point.
func (v *Viewport) Fling(velocity int32) {
	if v.closed {
		return
	}
	from, speed := v.top, v.axis.flip(clamp(int64(velocity), -MaxFlingVelocity, MaxFlingVelocity))
	free := time.Duration(math.Pow(float64(abs(speed))/secondFling, flingPower) * float64(time.Second))
	if v.frozen == nil && v.count > 0 {
		// EaseOut starts at three times its mean speed.
		to, snapped := v.landing(distance(speed, free)/3, speed)
		v.travel.velocity, v.travel.backward = 0, to < from
		v.lastAnchor, v.target.active = 0, false
		v.keepTrail(from, free+maxGlideTime)
		v.moveTo(to)
		v.target = snapped
	}
	duration := 2 * minGlideTime
	if speed != 0 {
		// The time that keeps the speed at release, although the way has changed.
		duration = clamp(time.Duration(3*min(abs(v.top-from), maxGlide)*int64(time.Second)/abs(speed)), minGlideTime, free+maxGlideTime)
	}
	v.planScroll(from, duration, EaseOut)
	v.screen.trimPool()
}

// landing returns where a fling of a distance comes to rest. If it snaps to an
// item whose size is an estimate, the target holds that item.
func (v *Viewport) landing(way, speed int64) (int64, target) {
	if v.config.Snap == SnapPage {
		way = 0
	}
	// The path must leave slots for the overscan at both of its ends.
	limit, margin := v.budget()/2+1, v.axis.span
	if first, _ := v.inView(); first != nil {
		margin += first.box.End - first.box.Start
	}
	var cells []layout.Cell
	for ; ; way /= 2 {
		cells = v.fill(cells[:0], v.view().grown(margin-min(way, 0), margin+max(way, 0)), limit)
		if len(cells) < limit || way == 0 {
			break
		}
	}
	if v.config.Snap == SnapNone {
		return v.top + way, target{}
	}
	return v.snap(cells, v.top+way, speed)
}

func (v *Viewport) snap(cells []layout.Cell, free, speed int64) (int64, target) {
	best, held, shortest := free, target{}, int64(math.MaxInt64)
	t := target{align: AlignCenter}
	if v.config.Snap == SnapStart {
		t.align = AlignStart
	}
	for _, cell := range cells {
		t.position = cell.Position
		top := v.inBounds(v.aligned(&t, v.top))
		turnsPage := v.config.Snap == SnapPage && speed != 0
		if turnsPage && (top == v.top || top > v.top != (speed > 0)) {
			continue
		}
		if off := abs(top - free); off < shortest {
			item := v.items.Item(cell.Position)
			t.id, t.active = item.ID, item.Flags.Has(list.Estimated)
			best, held, shortest = top, t, off
		}
	}
	return best, held
}

// startGlide keeps the way to a smooth scroll's target placed.
func (p *pass) startGlide() {
	if !p.glide {
		return
	}
	v, from := p.v, p.view.from
	to, span := p.destination(), v.axis.span
	if abs(to-from) > min(longGlide*span, maxGlide) {
		short := min(shortGlide*span, maxGlide)
		from = clamp(from, to-short, to+short)
	}
	v.keepTrail(from, maxGlideTime)
}

// planGlide answers a smooth scroll that was asked for at top.
func (v *Viewport) planGlide(top int64) {
	from, easing := v.inBounds(v.trail.top), EaseInOut
	if v.trail.top != top {
		easing = EaseOut
		v.startEpoch()
	}
	way := math.Sqrt(float64(abs(v.top - from)))
	v.planScroll(from, min(minGlideTime+time.Duration(way)*8*time.Millisecond, maxGlideTime), easing)
}

func (v *Viewport) planScroll(from int64, d time.Duration, easing Easing) {
	v.touch()
	v.news.hasScroll = true
	v.news.scroll = ScrollPlan{From: v.axis.offsetAt(from), Duration: d.Round(time.Millisecond), Easing: easing}
}

// markTrail notes an item where a scroll plan starts, which is where the renderer
// may still be. followTrail then keeps that item placed, wherever the pass puts it.
func (p *pass) markTrail() {
	if !p.v.trail.active {
		return
	}
	for _, sl := range p.v.inWindow() {
		if sl.box.End > p.v.trail.top {
			p.trailMark.set(sl.position, &sl.box, sl.id, sl.flags)
			return
		}
	}
}

func (p *pass) followTrail() {
	if mark := &p.trailMark; mark.id != 0 && p.rearranged() {
		if fate := p.delta.Track(mark.Position, mark.id); !fate.Gone && !fate.Moved && abs(fate.Position-p.anchor.Now) <= p.v.screen.config.MaxSlots {
			p.v.trail.top += p.v.box(fate.Position).Start - mark.Start
		}
	}
}
