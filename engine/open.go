package engine

import (
	"cmp"
	"slices"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/place"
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
	defer s.endCall()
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
	v, err := s.layOutDetached(o.Size, &o.Config, o.List, start, s.overscanSlots(nil))
	if err != nil {
		return nil, err
	}
	if v.window.truncated {
		return nil, s.tooManyItems("size")
	}
	v.id = id
	v.recycler.Open(uint32(id))
	s.viewports = append(s.viewports, v)
	s.passes.layout++
	v.startEpoch()
	// Revision 1 is announced, so that a hit test can quote it.
	v.hits.restart()
	v.noteReflow(0)
	v.nest(o.Parent)
	return v, nil
}

func (o *Opening) start() (place.Target, error) {
	l := geometry.OrEmpty(o.List)
	switch {
	case o.Target != nil:
		return o.Target.resolve(l, "target.")
	case len(o.SavedPlace) > 0:
		saved, err := place.Parse(o.SavedPlace)
		if err != nil {
			return place.Target{}, refuse(Invalid, "saved_place", "%v", err)
		}
		return saved.Target(l), nil
	case o.Parent != nil:
		return o.Parent.Viewport.closedChildAt(*o.Parent).place.Target(l), nil
	}
	return place.Target{}, nil
}

// layOutDetached makes a viewport that the screen does not know of and that has no
// slots, so that it can be judged before anything changes. It is judged as if
// extraSlots more were free.
func (s *Screen) layOutDetached(size Size, config *Config, l *list.List, start place.Target, extraSlots int) (*Viewport, error) {
	checked, err := config.check()
	if err != nil {
		return nil, err
	}
	v := new(Viewport)
	v.init(s)
	v.size = size
	v.configure(&checked)
	v.scrolling.head(config.StackFromEnd || config.FollowEnd)
	// The list starts at offset 0.
	v.resizeTo(room{MaxViewportSize, MaxViewportSize})
	v.geo.SetTop(v.geo.TopAt(0))
	p, edits := v.preLayout(animateNothing), v.editsTo(l)
	p.extraSlots = extraSlots
	p.apply(&change{reshape: true, edits: &edits, target: start})
	p.layOut()
	v.setWindow(p.window)
	p.free()
	return v, nil
}

// checkFits refuses a change after which the view would hold more items than there
// may be slots. A view that already does may change, as that may be the way out.
func (v *Viewport) checkFits(size Size, config *Config, l *list.List) error {
	s, passes := v.screen, v.screen.passes
	trial, err := s.layOutDetached(size, config, l, v.place.Save().Target(geometry.OrEmpty(l)), len(v.recycler.Placed())+s.overscanSlots(v))
	s.passes = passes
	if err == nil && trial.window.truncated && !v.window.truncated {
		return s.tooManyItems("")
	}
	return err
}

func (s *Screen) tooManyItems(field string) error {
	return refuse(LimitExceeded, field, "the view would hold more items than there are slots left; the limit is %d for all viewports", s.maxSlots)
}

// Close ends the viewport and those nested in it. Their slots go to the pool.
func (v *Viewport) Close() {
	s := v.screen
	defer s.endCall()
	if v.closed {
		return
	}
	for _, child := range slices.Backward(v.nesting.children) {
		child.Close()
	}
	v.finishArriving()
	v.unnest()
	v.dropPath()
	v.recycler.Close()
	s.viewports = without(s.viewports, v)
	s.touched = without(s.touched, v)
	if v.outbox.sent.known {
		s.closed = append(s.closed, v.id)
	}
	// Whoever still holds the viewport does not hold its list.
	v.init(s)
	v.closed = true
}
