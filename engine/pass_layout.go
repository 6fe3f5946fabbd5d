package engine

import "github.com/recyclerd/recyclerd/engine/layout"

// maxRounds bounds the fills of one layout. Each further round needs a layout to
// have corrected an estimate.
const maxRounds = 8

// layOut is the second step: it holds the anchor still, decides where the view
// goes, and finds the cells of the window.
func (p *pass) layOut() {
	v := p.v
	if v.count = 0; v.list != nil && v.arrangement != nil {
		v.count = v.list.Len()
	}
	measure := p.offerRoom()
	if v.count == 0 {
		p.layOutNothing(measure)
		return
	}
	if !p.anchor.set {
		p.anchor = p.chooseAnchor()
	}
	p.holdUntilMeasured()
	p.recentre()
	p.arrange()
	p.settle()
	if measure {
		p.fitRoom()
	}
	if p.rearranged() {
		v.lastAnchor = p.anchor.id
	}
	v.target.active = v.target.active && p.awaitsMeasurements()
}

func (p *pass) layOutNothing(measure bool) {
	v := p.v
	if measure {
		v.resizeTo(v.contentRoom())
	}
	v.content, v.target.active = v.view(), false
	v.trimmed, v.truncated, v.reflowed = false, false, false
	p.window = v.wanted()
}

// recentre brings content space back to zero if edits have walked it far away.
func (p *pass) recentre() {
	if far := p.view.from; abs(far) > maxOffset/4 {
		p.anchor.at -= far
		p.aim = p.aim.grown(far, -far)
		p.motion, p.reshaped = still, true
		p.v.dropTrail()
	}
}

func (p *pass) arrange() {
	v := p.v
	if p.rearranged() {
		held := p.anchor.Anchor
		if p.newArrangement {
			held.Was = -1
		}
		v.rearrange(held)
	}
	p.pivot = p.anchor
	p.rebase()
	p.followTrail()
	switch {
	case v.target.active:
		p.pivotOn(v.target.position)
		p.startGlide()
	case p.follow == followStart:
		p.pivotOn(0)
	case p.follow == followEnd:
		p.pivotOn(v.count - 1)
	}
}

func (v *Viewport) rearrange(held layout.Anchor) {
	v.arrangement.Update(&v.items, held)
	if v.endGap = 0; v.decorated {
		v.endGap = v.gapAfter(v.count - 1)
	}
}

// rebase chooses the origin that puts the pivot back in its place.
func (p *pass) rebase() {
	v := p.v
	v.origin = p.pivot.at - edgeOf(v.arrangement.Box(p.pivot.Now), p.pivot.edge)
	v.reflowed = false
	v.readBounds()
}

func (p *pass) pivotOn(position int) {
	p.pivot = anchor{Anchor: layout.Anchor{Was: position, Now: position}, at: p.v.box(position).Start}
	p.v.readBounds()
}

// settle fills the window until the view no longer has to move.
func (p *pass) settle() {
	v := p.v
	for round := 1; ; round++ {
		v.top = p.destination()
		p.gather()
		if round == maxRounds || !v.reflowed && p.destination() == v.top {
			return
		}
		if v.reflowed {
			p.reflowed = true
			p.rebase()
		}
	}
}

// destination returns where the view should be, as far as the bounds are known.
// Clamping is how one end's unused space goes to the other.
func (p *pass) destination() int64 {
	v, top := p.v, p.aim.from
	if v.config.StackFromEnd {
		top = p.aim.to - v.axis.span
	}
	least, most := v.scrollRange()
	switch {
	case v.target.active:
		top = v.aligned(&v.target, top)
	case p.follow == followStart:
		top = least
	case p.follow == followEnd:
		top = most
	}
	return clamp(top, least, most)
}

// gather finds the cells of the window. If they are too many, it gives up the
// overscan before any of the view.
func (p *pass) gather() {
	v := p.v
	view, budget := v.view(), v.budget()
	if p.window = view; !v.dormant {
		p.window = v.wanted()
	}
	if p.motion == animate {
		p.around = v.fill(p.around[:0], v.surrounding(p.window), v.maxSurrounding())
	}
	if p.cells = p.cells[:0]; p.motion == animate && len(p.around) <= budget {
		for i := range p.around {
			if p.window.holds(&p.around[i].Box) {
				p.cells = append(p.cells, p.around[i])
			}
		}
	} else {
		p.cells = v.fill(p.cells, p.window, budget+1)
	}
	v.trimmed = len(p.cells) > budget
	for len(p.cells) > budget && p.window != view {
		p.window = view.grown((view.from-p.window.from)/2, (p.window.to-view.to)/2)
		p.cells = v.fill(p.cells[:0], p.window, budget+1)
	}
	if v.truncated = len(p.cells) > budget; v.truncated {
		p.cells = p.cells[:budget]
	}
}

// surrounding is how far from a window an item may slide. Beyond, it fades.
func (v *Viewport) surrounding(w extent) extent {
	length, _ := v.axis.outer()
	return w.grown(int64(length), int64(length))
}

func (v *Viewport) maxSurrounding() int { return 3 * v.screen.config.MaxSlots }
