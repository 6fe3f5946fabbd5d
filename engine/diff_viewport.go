package engine

// news is what happened in a viewport since the last frame.
type news struct {
	touched, travelled bool
	laidOut            bool
	epoch, corrected   bool
	// shifted says that the positions of placed slots may have changed.
	shifted   bool
	reflow    bool
	hasScroll bool
	phases    phases
	anchor    Slot
	consumed  int64
	scroll    ScrollPlan
}

// toldViewport is a viewport as the renderer has it.
type toldViewport struct {
	known, truncated bool
	// nearStart and nearEnd say that this version of the list has been signalled.
	nearStart, nearEnd bool
	bounds             Bounds
	reach              Reach
	// content is what bounds was worked out from. Only a pass changes the rest.
	content extent
}

// touch has the next frame describe the viewport.
func (v *Viewport) touch() {
	if !v.news.touched && !v.closed {
		v.news.touched = true
		v.screen.touched = append(v.screen.touched, v)
	}
}

func (v *Viewport) urgent() bool {
	n, told := &v.news, &v.told
	nearStart, nearEnd := v.newlyNear(v.inView())
	return !told.known || n.epoch || n.corrected || n.reflow || n.hasScroll || nearStart || nearEnd ||
		v.reach() != told.reach || v.truncated != told.truncated ||
		v.axis.width != told.bounds.Width || v.axis.height != told.bounds.Height
}

func (v *Viewport) write(f *ViewportFrame) {
	n, told := &v.news, &v.told
	f.Offset, f.Consumed, f.Truncated = v.offset(), n.consumed, v.truncated
	if f.Corrected = n.corrected && !n.epoch; n.epoch {
		f.Epoch = v.epoch
	}
	first, last := v.inView()
	if first != nil {
		f.FirstVisible, f.VisibleCount = first.position, last.position-first.position+1
	}
	f.NearStart, f.NearEnd = v.newlyNear(first, last)
	told.nearStart, told.nearEnd = told.nearStart || f.NearStart, told.nearEnd || f.NearEnd

	if n.laidOut || v.content != told.content || !told.known {
		f.Bounds = v.bounds()
		f.HasBounds = f.Bounds != told.bounds || !told.known
		told.bounds, told.content = f.Bounds, v.content
	}
	reach := v.reach()
	f.Reach, f.HasReach = reach, reach != told.reach || !told.known
	told.known, told.reach, told.truncated = true, reach, v.truncated

	if f.HasScroll = n.hasScroll; f.HasScroll {
		f.Scroll = n.scroll
	}
	if f.HasReflow = n.reflow; f.HasReflow {
		f.Reflow.Revision, f.Reflow.Anchor, f.Reflow.Trailing = v.history.revision, n.anchor, v.restAtEnd
	}
	if n.shifted {
		v.writeShifts(f)
	}
	*n = news{}
}

func (v *Viewport) bounds() Bounds {
	least, most := v.scrollRange()
	least, most = v.axis.offsetAt(least), v.axis.offsetAt(most)
	b := Bounds{MinOffset: min(least, most), MaxOffset: max(least, most), Width: v.axis.width, Height: v.axis.height}
	if v.list != nil {
		b.ItemCount, b.ListVersion = v.list.Len(), v.list.Version()
	}
	return b
}

func (v *Viewport) reach() Reach {
	if v.dormant {
		return Reach{}
	}
	view := v.view()
	before, after := view.from-v.window.from, v.window.to-view.to
	if v.axis.flipped {
		return Reach{after, before}
	}
	return Reach{before, after}
}

// newlyNear says which ends of the list are near the view and not yet signalled.
func (v *Viewport) newlyNear(first, last *slot) (start, end bool) {
	near := v.config.NearEdgeItems
	if near == 0 || v.list == nil || v.dormant {
		return false, false
	}
	if start, end = v.list.Len() == 0, v.list.Len() == 0; first != nil {
		start, end = first.position <= near, v.count-1-last.position <= near
	}
	return start && !v.told.nearStart, end && !v.told.nearEnd
}

// writeShifts renumbers the slots that are not being placed again. Neighbours that
// moved by the same amount share a shift.
func (v *Viewport) writeShifts(f *ViewportFrame) {
	previous, open := gone, false
	for _, sl := range v.placed {
		if sl.relocated && f.HasReflow {
			f.Reflow.Moved = append(f.Reflow.Moved, sl.number)
		}
		if sl.relocated = false; sl.replace || !sl.told.placed {
			continue
		}
		was := int(sl.told.position)
		if was <= previous {
			// Out of order, it could lie inside another shift's range.
			v.screen.slots.moved(sl)
			continue
		}
		switch by, n := sl.position-was, len(f.Shifts); {
		case by == 0:
			open = false
		case open && f.Shifts[n-1].By == by:
			f.Shifts[n-1].Count = was - f.Shifts[n-1].From + 1
		default:
			f.Shifts, open = append(f.Shifts, Shift{From: was, Count: 1, By: by}), true
		}
		previous, sl.told.position = was, int32(sl.position)
	}
}
