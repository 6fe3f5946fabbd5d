package engine

import (
	"reflect"
	"slices"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/ruler"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// A picture is the window of a [layout.Preserver] at one time. A pass hands the
// layout one, so that lanes and row breaks that the user has seen stay as they are.
type picture struct {
	layout     layout.Layout
	horizontal bool
	cross      int32
	items      []pictureItem
}

type pictureItem struct {
	layout.Cell
	id     list.ID
	inView bool
	// provisional marks an estimate or a placeholder, and length is what it had.
	provisional bool
	length      int32
}

// earlierShapes is the pictures of the shapes that a viewport has had since the user
// last moved it, oldest first. Going back to one of those shapes shows its picture.
type earlierShapes struct {
	pictures []picture
	// top is where the last pass left the view.
	top int64
}

// maxEarlierShapes counts the first shape and the latest others.
const maxEarlierShapes = 8

func (pic *picture) reset() {
	pic.layout, pic.horizontal, pic.cross, pic.items = nil, false, 0, pic.items[:0]
}

// takePicture records the window, if the layout can preserve it.
func (v *Viewport) takePicture(into *picture) {
	g := &v.geo
	if _, ok := g.Arrangement().(layout.Preserver); !ok {
		return
	}
	into.layout, into.horizontal, into.cross = v.config.Layout, g.Horizontal(), g.Cross()
	view := g.View()
	for _, sl := range v.recycler.InWindow() {
		into.items = append(into.items, pictureItem{})
		it := &into.items[len(into.items)-1]
		it.Position, it.Box, it.id, it.inView = sl.Position(), sl.Box, sl.ID(), view.Overlaps(&sl.Box)
		if sl.Flags().Has(list.Placeholder) || sl.Flags().Has(list.Estimated) && g.Items().Unmeasured(sl.Position()) {
			it.provisional, it.length = true, g.Items().At(sl.Position()).LengthAt(g.Cross())
		}
	}
}

// follow takes the items to their positions in a new list, and drops those that have
// gone or are out of order.
func (pic *picture) follow(delta *ruler.Delta) {
	items, kept := pic.items, 0
	for i := range items {
		now, stays := delta.Pushed(items[i].Position)
		if !stays {
			fate := delta.Track(items[i].Position, items[i].id)
			now, stays = fate.Position, !fate.Gone && !fate.Moved
		}
		if stays && (kept == 0 || items[kept-1].Position < now) {
			items[kept] = items[i]
			items[kept].Position = now
			kept++
		}
	}
	pic.items = items[:kept]
}

// settled returns the items less those that a first true size may move: any whose
// provisional size has been replaced, and the rest on its side of the view's start.
func (pic *picture) settled(items *ruler.Ruler) []pictureItem {
	low, pastStart := 0, false
	for i := range pic.items {
		it := &pic.items[i]
		pastStart = pastStart || it.inView
		switch {
		case !it.provisional || items.At(it.Position).LengthAt(pic.cross) == it.length:
		case pastStart:
			return pic.items[low:i]
		default:
			low = i + 1
		}
	}
	return pic.items[low:]
}

// hasLayoutOf reports whether the picture is of a viewport's layout, at any size.
func (pic *picture) hasLayoutOf(v *Viewport) bool {
	return pic.horizontal == v.geo.Horizontal() && reflect.DeepEqual(pic.layout, v.config.Layout)
}

// beginPictures starts a pass that may rearrange the items.
func (p *pass) beginPictures(c *change) {
	v, earlier := p.v, &p.v.shapes
	if earlier.top != v.geo.Top() || c.startAfresh || c.scrollTo != nil || c.target.Active {
		earlier.pictures = nil
	}
	// Only a sizer makes a jump rearrange the items.
	if c.startAfresh || c.scrollTo != nil || c.held != nil || c.target.Active && v.config.Sizer == nil {
		return
	}
	v.takePicture(&p.picture)
	i := earlier.find(v)
	switch reshapes := c.size != nil || c.config != nil; {
	case !reshapes && i >= 0:
		earlier.pictures = slices.Delete(earlier.pictures, i, i+1) // This pass outdates it.
	case reshapes && i < 0 && len(p.picture.items) > 0:
		if len(earlier.pictures) == maxEarlierShapes {
			earlier.pictures = slices.Delete(earlier.pictures, 1, 2)
		}
		kept := p.picture
		kept.items = slices.Clone(kept.items)
		earlier.pictures = append(earlier.pictures, kept)
	}
}

// find returns the index of the picture of a viewport's present shape, or -1.
func (e *earlierShapes) find(v *Viewport) int {
	for i := range e.pictures {
		if pic := &e.pictures[i]; pic.cross == v.geo.Cross() && pic.hasLayoutOf(v) {
			return i
		}
	}
	return -1
}

func (e *earlierShapes) follow(delta *ruler.Delta) {
	for i := range e.pictures {
		e.pictures[i].follow(delta)
	}
}

// seen returns what the layout should preserve, once the viewport has its new shape.
func (p *pass) seen() layout.Seen {
	v, pic := p.v, &p.picture
	if i := v.shapes.find(v); i >= 0 {
		pic = &v.shapes.pictures[i]
	} else if len(pic.items) == 0 || p.reshaped && !pic.hasLayoutOf(v) {
		return layout.Seen{}
	}
	settled := pic.settled(v.geo.Items())
	p.seenCells = slices.Grow(p.seenCells[:0], len(settled))[:len(settled)]
	for i := range settled {
		p.seenCells[i] = settled[i].Cell
	}
	return layout.Seen{Cross: pic.cross, Cells: p.seenCells}
}

// adoptPicture makes the pass preserve what a renderer has placed.
func (p *pass) adoptPicture(placed []HeldItem) {
	g, pic := &p.v.geo, &p.picture
	if _, ok := g.Arrangement().(layout.Preserver); !ok {
		return
	}
	pic.cross = g.Cross()
	for _, held := range placed {
		position, ok := g.List().Position(held.ID)
		if !ok {
			continue
		}
		_, viewType, _ := g.Items().Key(position)
		pic.items = append(pic.items, pictureItem{Cell: layout.Cell{Position: position, Box: g.BoxAround(geometry.Rect(held.Rect), viewType)}, id: held.ID})
	}
	pic.items = withoutMoved(pic.items)
	if len(pic.items) > 0 && pic.items[0].Position == 0 {
		pic.items = untilFirstEdit(pic.items, placed, g.Top())
	}
	// A header may be kept placed at any spot outside the window.
	pic.items = slices.DeleteFunc(slices.Clone(pic.items), func(header pictureItem) bool {
		_, _, flags := g.Items().Key(header.Position)
		atEdge := header == pic.items[0] || header == pic.items[len(pic.items)-1]
		adjoins := func(it pictureItem) bool { return it.Start == header.End || it.End == header.Start }
		return atEdge && flags.Has(list.Sticky) && !slices.ContainsFunc(pic.items, adjoins)
	})
}

// untilFirstEdit is for a picture of the list's start. It drops the items from the first
// that has gone, or that new ones have pushed out of a first line in view. Those past it
// then take other lanes, as they would have without a break.
func untilFirstEdit(items []pictureItem, placed []HeldItem, top int64) []pictureItem {
	for i, it := range items {
		pushed := it.Position != i && it.Start == items[0].Start && it.Start >= top
		if pushed || it.id != placed[i].ID {
			return items[:i]
		}
	}
	return items
}

// withoutMoved drops the items that were moved during a break: each that comes
// after both of the next two, and then any that is still out of order.
func withoutMoved(items []pictureItem) []pictureItem {
	kept := items[:0]
	for i, it := range items {
		movedOn := i+2 < len(items) && it.Position > items[i+1].Position && it.Position > items[i+2].Position
		if !movedOn && (len(kept) == 0 || kept[len(kept)-1].Position < it.Position) {
			kept = append(kept, it)
		}
	}
	return kept
}
