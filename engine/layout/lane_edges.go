package layout

// LaneEdges returns where count neighbouring lanes, from lane first, start and
// end when cross pixels are divided into lanes with gap pixels between them.
// The lanes and gaps tile the room exactly, so widths may differ by a pixel.
// Gaps that would not fit are narrowed.
func LaneEdges(cross int32, lanes int, gap int32, first, count int) (start, end int32) {
	if lanes <= 1 {
		return 0, cross
	}
	n := int64(lanes)
	between := min(int64(gap), int64(cross)/(n-1))
	room := int64(cross) + between
	return int32(room * int64(first) / n), int32(room*int64(first+count)/n - between)
}
