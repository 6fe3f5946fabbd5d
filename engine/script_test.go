package engine_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/datadriven"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/layout"
	"github.com/recyclerd/recyclerd/engine/list"
)

// TestScripts plays the files in testdata, which testdata/README.md explains.
func TestScripts(t *testing.T) {
	datadriven.Walk(t, "testdata/scripts", func(t *testing.T, path string) {
		s := &script{}
		datadriven.RunTest(t, path, func(t *testing.T, d *datadriven.TestData) string {
			s.t = t
			s.run(d.Cmd, s.parse(strings.Fields(d.Cmd+" "+argumentsOf(d))), d.Input)
			return describe(s.rig)
		})
	})
}

func argumentsOf(d *datadriven.TestData) string {
	var text []string
	for _, arg := range d.CmdArgs {
		text = append(text, arg.String())
	}
	return strings.Join(text, " ")
}

type script struct {
	*rig
	t   *testing.T
	now time.Time
}

// arguments are the words of a line: each is a key, or key=value.
type arguments struct {
	t      *testing.T
	values map[string]string
}

func (s *script) parse(words []string) arguments {
	a := arguments{s.t, map[string]string{}}
	for _, word := range words {
		key, value, _ := strings.Cut(word, "=")
		a.values[key] = value
	}
	return a
}

func (a arguments) has(key string) bool {
	_, ok := a.values[key]
	return ok
}

func (a arguments) number(key string, absent int) int {
	if !a.has(key) {
		return absent
	}
	n, err := strconv.Atoi(a.values[key])
	if err != nil {
		a.t.Fatal(err)
	}
	return n
}

func (a arguments) pixels(key string, absent int) int32 { return int32(a.number(key, absent)) }

// choice returns the index of a key's value among names; the first is the default.
func (a arguments) choice(key string, names ...string) int {
	if !a.has(key) {
		return 0
	}
	i := slices.Index(names, a.values[key])
	if i < 0 {
		a.t.Fatalf("%s is not one of %v", key, names)
	}
	return i
}

func (s *script) run(command string, a arguments, input string) {
	switch command {
	case "open":
		pool := engine.ScreenConfig{PoolSize: a.number("pool", 5)}
		s.rig = openRigOn(s.t, pool, s.items(input), func(o *engine.Opening) { o.Size, o.Config = a.size(), a.config() })
	case "scroll":
		s.scroll(int64(a.number("by", 0)))
	case "go-to":
		s.goTo(a.number("position", 0), engine.Align(a.choice("align", "start", "center", "end", "nearest")))
	case "fling":
		s.v.Fling(a.pixels("velocity", 0))
		s.draw(nil)
	case "resize":
		s.size = a.size()
		s.draw(s.v.Resize(s.size))
	case "focus":
		s.draw(s.v.Focus(list.AtPosition(a.number("position", 0))))
	case "plan-done":
		s.finishPlans()
	case "wait":
		s.now = s.now.Add(time.Duration(a.number("ms", 0)) * time.Millisecond)
		s.screen.Advance(s.now)
		s.draw(nil)
	case "reset":
		s.edit(list.Reset{Items: s.items(input)})
	case "edit":
		s.edit(s.edits(input)...)
	default:
		s.t.Fatalf("unknown command %q", command)
	}
}

func (a arguments) size() engine.Size {
	mode := func(key string) engine.MeasureMode {
		return engine.MeasureMode(a.choice(key, "exactly", "at-most", "unbounded"))
	}
	return engine.Size{
		Width: a.pixels("width", 100), WidthMode: mode("width-mode"),
		Height: a.pixels("height", 150), HeightMode: mode("height-mode"), MinHeight: a.pixels("min-height", 0),
	}
}

// measuresItself is a linear layout that asks for 10 px for each item.
type measuresItself struct{ layout.Linear }

func (measuresItself) Measure(items layout.Items) (main int64, cross int32) {
	return 10 * int64(items.Len()), 80
}

func (a arguments) config() engine.Config {
	c, padding := engine.DefaultConfig(), a.pixels("padding", 0)
	c.Layout = []layout.Layout{layout.Linear{}, measuresItself{}, nil}[a.choice("layout", "linear", "measures-itself", "none")]
	c.Padding = engine.Edges{Left: padding, Top: padding, Right: padding, Bottom: padding}
	c.CacheSize, c.Prefetch.Items, c.FixedSize = a.number("cache", 2), a.number("prefetch", 0), a.has("fixed-size")
	c.Snap = engine.Snap(a.choice("snap", "none", "start", "center", "page"))
	if a.has("no-animations") {
		c.Animations = engine.Animations{}
	}
	return c
}

func (a arguments) items() []list.Item {
	like := list.Item{ID: list.ID(a.number("id", 1)), Size: a.pixels("size", 50), CrossSize: a.pixels("cross", 0), ViewType: a.number("type", 0)}
	if a.has("ratio") {
		like.Size, like.AspectRatio = 0, float32(a.number("ratio", 0))
	}
	for name, flag := range map[string]list.Flags{"sticky": list.Sticky, "keep-alive": list.KeepAlive, "focusable": list.Focusable} {
		if a.has(name) {
			like.Flags |= flag
		}
	}
	items := rows(a.number("count", 1), like)
	for i := range items {
		items[i].Content += a.values["text"]
	}
	return items
}

func (s *script) items(input string) (items []list.Item) {
	for line := range strings.Lines(input) {
		items = append(items, s.parse(strings.Fields(line)).items()...)
	}
	return items
}

func (s *script) edits(input string) (edits []list.Edit) {
	for line := range strings.Lines(input) {
		a := s.parse(strings.Fields(line))
		at := list.AtPosition(a.number("at", 0))
		switch {
		case a.has("insert"):
			edits = append(edits, list.Insert{At: at, Items: a.items()})
		case a.has("remove"):
			edits = append(edits, list.Remove{At: at, Count: a.number("count", 1)})
		case a.has("move"):
			edits = append(edits, list.Move{From: at, To: list.AtPosition(a.number("to", 0))})
		case a.has("change"):
			edits = append(edits, list.Change{At: at, Items: a.items(), Partial: a.has("payload"), Payload: a.values["payload"]})
		default:
			s.t.Fatalf("unknown edit %q", line)
		}
	}
	return edits
}
