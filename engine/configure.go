package engine

import (
	"maps"
	"reflect"

	"github.com/recyclerd/recyclerd/engine/internal/geometry"
	"github.com/recyclerd/recyclerd/engine/internal/place"
	"github.com/recyclerd/recyclerd/engine/internal/recycler"
	"github.com/recyclerd/recyclerd/engine/layout"
)

// checkedConfig is a valid config and an arrangement of its layout, if it has one.
type checkedConfig struct {
	Config
	arrangement layout.Arrangement
}

func (c *Config) check() (checkedConfig, error) {
	if err := c.validate(); err != nil || c.Layout == nil {
		return checkedConfig{Config: *c}, err
	}
	arrangement, err := c.Layout.Arrange()
	if err != nil {
		return checkedConfig{}, refuse(Invalid, "config.layout", "%v", err)
	}
	return checkedConfig{*c, arrangement}, nil
}

// configure hands each part of the viewport its share of a config.
func (v *Viewport) configure(c *checkedConfig) {
	v.config = c.Config
	v.config.Decorations = maps.Clone(c.Decorations)
	_, linear := c.Layout.(layout.Linear)
	shape := geometry.Config{
		Horizontal: c.Horizontal, Reverse: c.Reverse, RTL: c.RTL, RestAtEnd: c.StackFromEnd, OneLane: linear,
		DrawUnderPadding: c.DrawUnderPadding, StickyAtEnd: c.StickyAtEnd,
		Padding: geometry.Edges(c.Padding), Decoration: c.Decoration.internal(),
	}
	if len(c.Decorations) > 0 {
		shape.Decorations = make(map[int]geometry.Decoration, len(c.Decorations))
		for viewType, d := range c.Decorations {
			shape.Decorations[viewType] = d.internal()
		}
	}
	v.geo.Configure(&shape, c.arrangement)
	v.place.Configure(place.Config{
		StackFromEnd: c.StackFromEnd, FollowStart: c.FollowStart, FollowEnd: c.FollowEnd,
		Snaps: c.Snap != SnapNone, SnapTo: c.Snap.align(), Layout: c.Layout,
	})
	var extension recycler.Extension
	if c.Extension != nil {
		extension = numberedExtension{c.Extension}
	}
	v.recycler.Configure(c.CacheSize, extension)
}

// reconfigure is configure for a viewport that is open. It reports whether the
// layout is another.
func (v *Viewport) reconfigure(c checkedConfig) (newLayout bool) {
	newLayout = !reflect.DeepEqual(c.Layout, v.config.Layout)
	if !newLayout {
		// An arrangement remembers places, which an unchanged layout should keep.
		c.arrangement = v.geo.Arrangement()
	}
	if !reflect.DeepEqual(c.Extension, v.config.Extension) {
		v.recycler.DropClaimed()
	}
	v.changeSizer(c.Sizer)
	v.configure(&c)
	return newLayout
}

func (d Decoration) internal() geometry.Decoration {
	return geometry.Decoration{Insets: geometry.Edges(d.Insets), Spacing: d.Spacing, Divider: d.Divider}
}
