package engine_test

import (
	"fmt"
	"log"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/list"
)

// A million rows of 50 px in a 120 px view need five slots, however far it scrolls.
func Example() {
	rows, err := list.New(list.Item{ID: 1, Count: 1_000_000, Size: 50})
	if err != nil {
		log.Fatal(err)
	}
	screen, err := engine.NewScreen(engine.DefaultScreenConfig())
	if err != nil {
		log.Fatal(err)
	}
	viewport, err := screen.Open(0, engine.Opening{
		Size:   engine.Size{Width: 300, Height: 120},
		Config: engine.DefaultConfig(),
		List:   rows,
	})
	if err != nil {
		log.Fatal(err)
	}

	var frame engine.Frame
	draw := func() {
		screen.Frame(&frame)
		fmt.Println("offset", frame.Viewports[0].Offset, "hide", frame.Hide)
		for _, op := range frame.Ops {
			fmt.Printf("  slot %d (new: %t) shows id %d at y=%d\n", op.Slot, op.HasCreate, op.Bind.ID, op.Place.Rect.Y)
		}
	}
	draw()
	viewport.ScrollBy(25_000_000, 0)
	draw()
	// Output:
	// offset 0 hide []
	//   slot 1 (new: true) shows id 1 at y=0
	//   slot 2 (new: true) shows id 2 at y=50
	//   slot 3 (new: true) shows id 3 at y=100
	// offset 25000000 hide [2 3]
	//   slot 1 (new: false) shows id 500001 at y=25000000
	//   slot 4 (new: true) shows id 500002 at y=25000050
	//   slot 5 (new: true) shows id 500003 at y=25000100
}
