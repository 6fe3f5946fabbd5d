package engine_test

import (
	"testing"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/list"
)

// onePlayer keeps the one slot of an expensive view type for whichever item needs it.
type onePlayer struct{ slot engine.Slot }

func (p *onePlayer) Keep(slot engine.Slot, item list.Item) bool {
	if item.ViewType == 1 && p.slot == 0 {
		p.slot = slot
	}
	return p.slot == slot
}

func (p *onePlayer) Find(list.Item) engine.Slot { return p.slot }

func (p *onePlayer) Forget(engine.Slot) { p.slot = 0 }

func TestAnExtensionChoosesWhichSlotShowsAnItem(t *testing.T) {
	items, player := plainRows(1, 300), &onePlayer{}
	items[0].ViewType, items[200].ViewType = 1, 1
	r := openRigOn(t, engine.ScreenConfig{}, items, func(o *engine.Opening) { o.Config.Extension = player })
	slot := r.slotOf(1).Slot

	r.scroll(5000)
	r.require(player.slot == slot, "the extension holds slot %d, want %d", player.slot, slot)
	r.scroll(-5000)
	r.scroll(5000)
	r.scroll(5000)
	r.require(r.slotOf(201).Slot == slot && player.slot == 0, "item 201 is in slot %d, want %d", r.slotOf(201).Slot, slot)
	r.require(r.screen.TakeStats().Hits[engine.LevelExtension] == 2, "the extension did not answer twice")

	r.scroll(-5000)
	r.edit(list.Remove{At: list.AtID(201)})
	r.require(player.slot == 0 && r.slots[slot] == nil, "the slot of a removed item is still kept")
}

func TestKeptSlotsAreBounded(t *testing.T) {
	r := openRig(t, rows(400, list.Item{ID: 1, Size: 50, Flags: list.KeepAlive}))
	for range 30 {
		r.scroll(600)
	}
	r.require(len(r.slots) == 12+engine.MaxKept, "there are %d slots", len(r.slots))
}
