package engine_test

import (
	"fmt"
	"strings"

	"github.com/recyclerd/recyclerd/engine"
)

// describe says what a rig's last frame told the renderer, and what it cost.
func describe(r *rig) string {
	var b strings.Builder
	f := &r.frame
	for _, v := range f.Viewports {
		describeViewport(&b, &v)
	}
	if len(f.Destroy) > 0 {
		fmt.Fprintln(&b, "destroy", f.Destroy)
	}
	if len(f.Hide) > 0 {
		fmt.Fprintln(&b, "hide", f.Hide)
	}
	for _, op := range f.Ops {
		describeOp(&b, &op)
	}
	if f.HasFocus {
		fmt.Fprintf(&b, "focus on id %d in slot %d\n", f.Focus.ID, f.Focus.Slot)
	}
	roles := [...]string{"", "add", "remove", "move", "appear", "disappear", "change out", "change in"}
	for _, a := range f.Plan.Animations {
		fmt.Fprintf(&b, "plan %d: slot %d %s, y %d to %d, opacity %v to %v, at %v for %v\n",
			f.Plan.ID, a.Slot, roles[a.Role], a.From.Y, a.To.Y, a.FromOpacity, a.ToOpacity, a.Start, a.Duration)
	}
	describeHeaders(&b, r)
	describeStats(&b, r.screen.TakeStats())
	if b.Len() == 0 {
		return "nothing"
	}
	return b.String()
}

func describeViewport(b *strings.Builder, v *engine.ViewportFrame) {
	fmt.Fprintf(b, "offset %d", v.Offset)
	if v.HasBounds {
		fmt.Fprintf(b, " in [%d, %d], size %dx%d", v.Bounds.MinOffset, v.Bounds.MaxOffset, v.Bounds.Width, v.Bounds.Height)
	}
	if v.HasScroll {
		fmt.Fprintf(b, ", glide from %d for %v", v.Scroll.From, v.Scroll.Duration)
	}
	for _, s := range v.Shifts {
		fmt.Fprintf(b, ", shift %d from position %d by %+d", s.Count, s.From, s.By)
	}
	fmt.Fprintln(b)
}

func describeOp(b *strings.Builder, op *engine.SlotOp) {
	var parts []string
	note := func(present bool, format string, args ...any) {
		if present {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	note(op.HasCreate, "create type %d", op.ViewType)
	note(op.HasBind, "bind id %d", op.Bind.ID)
	note(len(op.Bind.Payloads) > 0, "payloads %v", op.Bind.Payloads)
	note(op.Bind.Deferrable, "deferrable")
	note(op.HasPlace, "place at y %d, %dx%d", op.Place.Rect.Y, op.Place.Rect.Width, op.Place.Rect.Height)
	note(op.Place.Leaving, "leaving")
	fmt.Fprintf(b, "slot %d: %s\n", op.Slot, strings.Join(parts, ", "))
}

func describeHeaders(b *strings.Builder, r *rig) {
	for _, sl := range r.placed(0) {
		if sl.Z > 0 {
			fmt.Fprintf(b, "header id %d is drawn at %d on screen\n", sl.ID, r.top(sl.ID))
		}
	}
}

func describeStats(b *strings.Builder, stats engine.Stats) {
	var counts []string
	count := func(name string, n uint64) {
		if n > 0 {
			counts = append(counts, fmt.Sprintf("%s=%d", name, n))
		}
	}
	for level := range engine.Level(engine.Levels) {
		count(level.String(), stats.Hits[level])
	}
	count("create", stats.Misses[engine.LevelPool])
	count("passes", stats.Passes)
	count("measure_passes", stats.MeasurePasses)
	if len(counts) > 0 {
		fmt.Fprintln(b, "counts:", strings.Join(counts, " "))
	}
}
