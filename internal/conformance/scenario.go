// Package conformance plays scenarios that were recorded from AndroidX
// RecyclerView through the public Go client, and compares the frames.
// testdata/README.md describes the traces.
package conformance

// A Scenario is a viewport, its list, and the things that happen to them.
type Scenario struct {
	Name   string `json:"name"`
	Config Config `json:"config"`
	Items  []Item `json:"items"`
	Steps  []Step `json:"steps"`
}

// Config describes the viewport. Edges are left, top, right, bottom.
type Config struct {
	Layout       string   `json:"layout"`
	Spans        uint32   `json:"spans"`
	Width        int32    `json:"width"`
	Height       int32    `json:"height"`
	WidthMode    string   `json:"width_mode"`
	HeightMode   string   `json:"height_mode"`
	Horizontal   bool     `json:"horizontal"`
	Reverse      bool     `json:"reverse"`
	StackFromEnd bool     `json:"stack_from_end"`
	RTL          bool     `json:"rtl"`
	Padding      [4]int32 `json:"padding"`
	Insets       [4]int32 `json:"insets"`
	StableIDs    bool     `json:"stable_ids"`
	Animate      bool     `json:"animate"`
	CacheSize    *uint32  `json:"cache_size"`
	PoolSize     *uint32  `json:"pool_size"`
}

// An Item is id, view type, size, span and, unless it fills its lanes, cross size.
type Item [5]int64

// A Step is one operation. Op says which other fields count.
type Step struct {
	Op       string   `json:"op"`
	Delta    int64    `json:"delta,omitempty"`
	Position int64    `json:"position,omitempty"`
	Offset   *int64   `json:"offset,omitempty"`
	Width    int32    `json:"width,omitempty"`
	Height   int32    `json:"height,omitempty"`
	Spans    uint32   `json:"spans,omitempty"`
	Changes  []Change `json:"changes,omitempty"`
	Items    []Item   `json:"items,omitempty"`
	// Hold leaves the animations running into the next step.
	Hold bool `json:"hold,omitempty"`
}

// A Change is one edit. Exactly one of the four positions is set.
type Change struct {
	Insert  *int64 `json:"insert,omitempty"`
	Remove  *int64 `json:"remove,omitempty"`
	Move    *int64 `json:"move,omitempty"`
	Change  *int64 `json:"change,omitempty"`
	Items   []Item `json:"items,omitempty"`
	Count   uint64 `json:"count,omitempty"`
	To      int64  `json:"to,omitempty"`
	Payload bool   `json:"payload,omitempty"`
}

// A Frame is what the client holds after a step.
type Frame struct {
	Size       [2]int32    `json:"size"`
	Items      []Row       `json:"items"`
	Consumed   int64       `json:"consumed"`
	Animations []Animation `json:"animations"`
	Creates    int         `json:"creates"`
	Binds      int         `json:"binds"`
}

// A Row is an item's position, id, left, top, right and bottom.
type Row [6]int64

// An Animation goes between two top left corners on screen.
type Animation struct {
	Kind       string   `json:"kind"`
	ID         int64    `json:"id"`
	From       [2]int64 `json:"from"`
	To         [2]int64 `json:"to"`
	StartMs    uint32   `json:"start_ms"`
	DurationMs uint32   `json:"duration_ms"`
}
