package engine

import (
	"cmp"
	"slices"

	"github.com/recyclerd/recyclerd/engine/list"
)

// Opening describes a new viewport.
type Opening struct {
	Size   Size
	Config Config
	// List may be nil.
	List *list.List
	// Target, or else a token from [Viewport.SavePlace], says where to start.
	Target     *Target
	SavedPlace []byte
	// Parent nests the viewport in an item of another.
	Parent *Parent
}

// Open makes a viewport. It is refused if the view would hold more items than
// there may be slots.
func (s *Screen) Open(id ViewportID, o Opening) (*Viewport, error) {
	if s.Viewport(id) != nil {
		return nil, refuse(WrongState, "", "viewport %d is already open", id)
	}
	if err := cmp.Or(o.Size.validate("size."), s.checkParent(o.Parent)); err != nil {
		return nil, err
	}
	start, err := o.start()
	if err != nil {
		return nil, err
	}
	v, err := s.draft(o.Size, o.Config, o.List, start)
	if err != nil {
		return nil, err
	}
	if v.truncated {
		return nil, s.tooManyItems("size")
	}
	v.id = id
	s.viewports = append(s.viewports, v)
	s.stats.Passes++
	v.startEpoch()
	// Revision 1 is announced, so that a hit test can quote it.
	v.history.revision, v.news.reflow = 1, true
	v.nest(o.Parent)
	s.trimPool()
	return v, nil
}

func (o *Opening) start() (target, error) {
	l := cmp.Or(o.List, noList)
	switch {
	case o.Target != nil:
		return o.Target.resolve(l, "target.")
	case len(o.SavedPlace) > 0:
		place, err := decodePlace(o.SavedPlace)
		return place.target(l), err
	case o.Parent != nil:
		return o.Parent.Viewport.recall(*o.Parent).place.target(l), nil
	}
	return target{}, nil
}

// draft lays out a viewport that the screen does not know of and that has no
// slots, so that it can be judged before anything changes.
func (s *Screen) draft(size Size, config Config, l *list.List, start target) (*Viewport, error) {
	arrangement, err := config.arrange()
	if err != nil {
		return nil, err
	}
	v := &Viewport{screen: s, size: size, header: gone}
	v.dormant = true
	v.configure(config, arrangement)
	v.travel.backward = config.StackFromEnd || config.FollowEnd
	// The list starts at offset 0.
	v.resizeTo(room{MaxViewportSize, MaxViewportSize})
	v.top = v.axis.topAt(0)
	p := v.preLayout(still)
	p.setList(l, v.deltaTo(l))
	v.target = start
	p.reshaped = true
	p.layOut()
	p.free()
	return v, nil
}

// tryOut refuses a change after which the view would hold more items than there
// may be slots. A view that already does may change, as that may be the way out.
func (v *Viewport) tryOut(size Size, config Config, l *list.List) error {
	s, stats := v.screen, v.screen.stats
	s.slots.placed -= len(v.placed)
	trial, err := s.draft(size, config, l, v.place().target(cmp.Or(l, noList)))
	s.slots.placed += len(v.placed)
	s.stats = stats
	if err == nil && trial.truncated && !v.truncated {
		return s.tooManyItems("")
	}
	return err
}

func (s *Screen) tooManyItems(field string) error {
	return refuse(LimitExceeded, field, "the view would hold more items than there are slots left; the limit is %d for all viewports", s.config.MaxSlots)
}

// Close ends the viewport and those nested in it. Their slots go to the pool.
func (v *Viewport) Close() {
	if v.closed {
		return
	}
	s := v.screen
	for _, child := range slices.Backward(v.children) {
		child.Close()
	}
	v.unnest()
	v.dropTrail()
	v.vacate(v.drop)
	evict(&v.kept, every, v.drop)
	s.viewports = without(s.viewports, v)
	s.touched = without(s.touched, v)
	if v.told.known {
		s.closed = append(s.closed, v.id)
	}
	// Whoever still holds the viewport does not hold its list.
	*v = Viewport{screen: s, id: v.id, header: gone, closed: true}
	s.trimPool()
}
