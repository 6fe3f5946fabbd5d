package conformance

import (
	"errors"
	"fmt"

	"github.com/recyclerd/recyclerd/client"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

var measureModes = map[string]pb.MeasureMode{
	"":            pb.MeasureMode_MEASURE_MODE_EXACTLY,
	"exactly":     pb.MeasureMode_MEASURE_MODE_EXACTLY,
	"at_most":     pb.MeasureMode_MEASURE_MODE_AT_MOST,
	"unspecified": pb.MeasureMode_MEASURE_MODE_UNBOUNDED,
}

func (c Config) check() error {
	if c.viewportConfig().GetLayout() == nil {
		return fmt.Errorf("unknown layout %q", c.Layout)
	}
	for _, mode := range []string{c.WidthMode, c.HeightMode} {
		if _, known := measureModes[mode]; !known {
			return fmt.Errorf("unknown measure mode %q", mode)
		}
	}
	return nil
}

func (c Config) size() *pb.Size {
	return &pb.Size{Width: c.Width, Height: c.Height, WidthMode: measureModes[c.WidthMode], HeightMode: measureModes[c.HeightMode]}
}

func (c Config) viewportConfig() *pb.ViewportConfig {
	config := &pb.ViewportConfig{
		Horizontal: c.Horizontal, Reverse: c.Reverse, StackFromEnd: c.StackFromEnd, Rtl: c.RTL,
		Padding: edges(c.Padding), Decoration: &pb.Decoration{Insets: edges(c.Insets)},
		CacheSize: c.CacheSize, Overscan: &pb.Overscan{}, Animations: &pb.Animations{Disabled: !c.Animate},
	}
	switch lanes := (&pb.Lanes{Count: c.Spans}); c.Layout {
	case "linear":
		config.Layout = &pb.ViewportConfig_Linear{Linear: &pb.LinearLayout{}}
	case "grid":
		config.Layout = &pb.ViewportConfig_Grid{Grid: &pb.GridLayout{Lanes: lanes}}
	case "staggered":
		config.Layout = &pb.ViewportConfig_Staggered{Staggered: &pb.StaggeredLayout{Lanes: lanes}}
	}
	return config
}

func edges(e [4]int32) *pb.Edges { return &pb.Edges{Left: e[0], Top: e[1], Right: e[2], Bottom: e[3]} }

func protoItems(items []Item) []*pb.Item {
	out := make([]*pb.Item, len(items))
	for i, it := range items {
		out[i] = &pb.Item{Id: it[0], ViewType: uint32(it[1]), Size: int32(it[2]), Span: uint32(it[3]), CrossSize: int32(it[4])}
	}
	return out
}

func (s Step) target() *pb.Target {
	if s.Offset == nil {
		return &pb.Target{Item: client.Position(s.Position), Align: pb.Align_ALIGN_NEAREST}
	}
	return &pb.Target{Item: client.Position(s.Position), Align: pb.Align_ALIGN_START, Offset: *s.Offset}
}

func (s Step) edits() ([]*pb.Edit, error) {
	edits := make([]*pb.Edit, len(s.Changes))
	for i, c := range s.Changes {
		switch items := protoItems(c.Items); {
		case c.Insert != nil:
			edits[i] = client.Insert(client.Position(*c.Insert), items...)
		case c.Remove != nil:
			edits[i] = client.Remove(client.Position(*c.Remove), c.Count)
		case c.Move != nil:
			edits[i] = client.Move(client.Position(*c.Move), client.Position(c.To))
		case c.Change != nil && c.Payload:
			edits[i] = client.Patch(client.Position(*c.Change), nil, items...)
		case c.Change != nil:
			edits[i] = client.Change(client.Position(*c.Change), items...)
		default:
			return nil, errors.New("a change needs one of insert, remove, move and change")
		}
	}
	return edits, nil
}
