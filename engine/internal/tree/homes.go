package tree

// homes maps each ID to the key of its leaf.
//
// A feed adds one consecutive ID after another to the same leaf. So the latest
// interval is kept out of the map while it can grow, and most such edits copy
// none of the map's nodes.
type homes struct {
	settled intervals
	latest  interval // overrides settled; absent if its key is 0
}

func (h *homes) get(id int64) uint32 {
	if h.latest.key != 0 && h.latest.first <= id && id <= h.latest.last() {
		return h.latest.key
	}
	return h.settled.get(id)
}

// ceiling returns the lowest ID from a given one on.
func (h *homes) ceiling(id int64) (int64, bool) {
	next, ok := h.settled.ceiling(id)
	if h.latest.key != 0 && h.latest.last() >= id && (!ok || h.latest.first < next.first) {
		next, ok = h.latest, true
	}
	return max(next.first, id), ok
}

// update applies changes, which must not overlap.
func (h *homes) update(changes []interval) {
	if len(changes) == 0 {
		return
	}
	single := len(changes) == 1 && changes[0].key != 0
	if h.latest.key != 0 {
		if single && h.latest.absorb(changes[0]) {
			return
		}
		h.settled, h.latest = h.settled.with([]interval{h.latest}), interval{}
	}
	if single {
		h.latest = changes[0]
	} else {
		h.settled = h.settled.with(changes)
	}
}
