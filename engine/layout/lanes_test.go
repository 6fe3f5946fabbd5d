package layout_test

import (
	"testing"

	"github.com/recyclerd/recyclerd/engine/layout"
)

func TestLanesTileTheRoom(t *testing.T) {
	for _, cross := range []int32{0, 1, 7, 100, 361, 1 << 20} {
		for _, gap := range []int32{0, 1, 8, 1 << 20} {
			for lanes := 2; lanes <= layout.MaxLanes; lanes++ {
				between := min(gap, cross/int32(lanes-1))
				narrowest := (cross - between*int32(lanes-1)) / int32(lanes)
				next := int32(0)
				for lane := range lanes {
					start, end := layout.LaneEdges(cross, lanes, gap, lane, 1)
					if width := end - start; start != next || width < narrowest || width > narrowest+1 {
						t.Fatalf("cross %d, gap %d: lane %d of %d is [%d, %d), want %d wide from %d",
							cross, gap, lane, lanes, start, end, narrowest, next)
					}
					next = end + between
				}
				if start, end := layout.LaneEdges(cross, lanes, gap, 0, lanes); start != 0 || end != cross {
					t.Fatalf("cross %d, gap %d: all %d lanes are [%d, %d)", cross, gap, lanes, start, end)
				}
			}
		}
	}
}
