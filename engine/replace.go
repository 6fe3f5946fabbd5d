package engine

import (
	"cmp"
	"reflect"

	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// A Replacement swaps a viewport's config, its list, or both.
type Replacement struct {
	// Config is nil to keep the config. A new one keeps the viewport's place.
	Config *Config
	// List is nil to keep the list.
	List *list.List
	// KeepSlots keeps slots, and with a new list the place, wherever ID and view
	// type match. Otherwise every slot of the viewport is destroyed, and a new
	// list starts afresh.
	KeepSlots bool
}

// Replace applies a replacement without animation. It is refused if the view
// would hold more items than there may be slots.
func (v *Viewport) Replace(r Replacement) error {
	if v.closed {
		return nil
	}
	config := *cmp.Or(r.Config, &v.config)
	arrangement, err := config.arrange()
	if err == nil {
		err = v.tryOut(v.size, config, cmp.Or(r.List, v.List()))
	}
	if err != nil {
		return err
	}
	next := replacement{list: r.List, keepSlots: r.KeepSlots}
	if r.Config != nil {
		next.config, next.arrangement = &config, arrangement
	}
	if v.frozen != nil {
		v.frozen.replace(next)
		return nil
	}
	v.replace(next)
	v.screen.trimPool()
	return nil
}

// replacement is a Replacement that has been checked.
type replacement struct {
	config      *Config
	arrangement layout.Arrangement
	list        *list.List
	keepSlots   bool
}

func (v *Viewport) replace(r replacement) {
	p := v.preLayout(still)
	p.reshaped = true
	if !r.keepSlots {
		discard := func(sl *slot) { v.forget(sl); v.screen.destroy(sl) }
		v.vacate(discard)
		evict(&v.kept, every, discard)
	}
	if r.config != nil {
		p.reconfigure(r)
	}
	if r.list != nil {
		p.setList(r.list, v.deltaTo(r.list))
		if !r.keepSlots {
			p.startAfresh()
		}
	}
	p.finish()
}

func (p *pass) reconfigure(r replacement) {
	v := p.v
	// An arrangement remembers places, which an unchanged layout should keep.
	if reflect.DeepEqual(r.config.Layout, v.config.Layout) {
		r.arrangement = v.arrangement
	} else {
		p.newArrangement = true
	}
	if !reflect.DeepEqual(r.config.Extension, v.config.Extension) {
		evict(&v.kept, func(sl *slot) bool { return sl.claimed }, v.drop)
	}
	v.configure(*r.config, r.arrangement)
	v.trimCache()
	evict(&v.prefetched, every, v.screen.recycle)
}
