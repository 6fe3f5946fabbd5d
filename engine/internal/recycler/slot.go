package recycler

import (
	"github.com/recyclerd/recyclerd/engine/internal/animation"
	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/ruler"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

const noPosition = geometry.NoPosition

// Home is the one place where a slot is.
type Home uint8

// The homes, in the order of the engine's exported ones.
const (
	noHome     Home = iota // destroyed, or just created
	HomePlaced             // showing an item
	HomeHidden             // finishing an animation
	HomeCache
	HomeExtension
	HomePool
)

// A Slot is the record of one of the renderer's views: what it should be, and
// what the renderer was last sent. A frame is the difference.
//
// The viewport writes the exported fields, which say how the slot is drawn. Only
// this package decides which item a slot shows and which home it is in.
//
// The fields are ordered so that a scroll reads only the first two cache lines of
// a slot that does not enter. On a busy server each line read is a wait for memory.
type Slot struct {
	// Box is in content space, in list direction.
	Box layout.Box
	// position is where the item is in the list, or noPosition.
	position  int
	id        list.ID
	number    uint32
	Animation animation.State
	flags     list.Flags
	home      Home
	// change is what happened to the item since the slot was last placed.
	change change
	// These are what the next frame has to send. owesPayloads says that payloads is not empty.
	owesBind, owesPayloads, owesPlace, owesMeasure bool
	dirty                                          bool
	// retired marks a slot that no longer stands for its item, such as the old half
	// of a cross-fade.
	retired    bool
	prefetched bool
	// moved marks a slot whose item was moved in the list since the last frame.
	moved bool
	// claimed marks a slot that the Extension chose to keep.
	claimed bool

	sent    sentSlot
	pool    *typePool
	owner   *Recycler
	content string

	Place Place
	// From is where an animation that has yet to be sent starts.
	From     geometry.Rect
	payloads []string
}

// Place is where a slot is drawn, in the renderer's coordinates.
type Place struct {
	Rect, Divider geometry.Rect
	Sticky        geometry.Sticky
	Z             int8
}

type change uint8

const (
	unchanged change = iota
	changedInPart
	changedWhole
)

// Number returns what the renderer calls the slot.
func (sl *Slot) Number() uint32 { return sl.number }

// ID returns the slot's item. It means nothing in the pool.
func (sl *Slot) ID() list.ID { return sl.id }

// Position returns where the item is in the list, or geometry.NoPosition.
func (sl *Slot) Position() int { return sl.position }

// Flags returns the item's flags as of when the slot was last placed.
func (sl *Slot) Flags() list.Flags { return sl.flags }

// ViewType returns the kind of view that the slot is.
func (sl *Slot) ViewType() int { return sl.pool.viewType }

// Home returns where the slot is.
func (sl *Slot) Home() Home { return sl.home }

// Viewport returns the viewport that has the slot. In the pool none has.
func (sl *Slot) Viewport() (id uint32, ok bool) {
	if sl.owner == nil {
		return 0, false
	}
	return sl.owner.viewport, true
}

// OnScreen reports whether the renderer is drawing the slot with this item.
func (sl *Slot) OnScreen() bool { return sl.sent.placed && sl.sent.id == sl.id }

// StopAnimating leaves the slot at rest.
func (sl *Slot) StopAnimating() { sl.Animation = animation.State{} }

// shows reports whether the slot can stand for an item as it is bound.
func (sl *Slot) shows(id list.ID, viewType int) bool {
	return sl.id == id && sl.pool.viewType == viewType && !sl.retired
}

// takeItem makes the slot stand for the item at a position of a viewport's list.
func (sl *Slot) takeItem(r *Recycler, position int) {
	sl.owner, sl.position, sl.change = r, position, unchanged
	sl.id, sl.flags, sl.content = r.items.Binding(position)
}

// follow takes the slot through what edits did to its item.
func (sl *Slot) follow(fate *ruler.Fate) {
	sl.position = fate.Position
	sl.moved = sl.moved || fate.Moved && sl.home == HomePlaced
	switch {
	case fate.Gone || fate.Changed:
		sl.change = changedWhole
		sl.oweWholeBind()
	case len(fate.Payloads) > 0:
		sl.change = max(sl.change, changedInPart)
		sl.owePartialBind(fate.Payloads)
	}
}

// maxPayloads is the most that a partial bind carries before it becomes whole.
const maxPayloads = 32

func (sl *Slot) oweWholeBind() {
	sl.owesBind = true
	sl.dropPayloads()
}

func (sl *Slot) dropPayloads() {
	if sl.owesPayloads {
		sl.owesPayloads, sl.payloads = false, nil
	}
}

func (sl *Slot) owePartialBind(payloads []string) {
	if sl.owesBind || len(sl.payloads)+len(payloads) > maxPayloads {
		sl.oweWholeBind()
		return
	}
	sl.owesPayloads, sl.payloads = true, append(sl.payloads, payloads...)
}
