package session

import "sync"

// holders knows which of a hub's streams holds each resumable session, so that
// it can be fenced off at once rather than at its next checkpoint.
type holders struct {
	mu    sync.Mutex
	byKey map[string]holder
}

type holder struct {
	driver *driver
	since  uint64 // the revision at which it took the session
}

// hold notes that a stream took a session at a revision, and fences off the older
// of that stream and any other. It returns the other if that is the older.
func (h *holders) hold(key string, revision uint64, d *driver) (older *driver) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if other, ok := h.byKey[key]; ok {
		if other.since > revision {
			d.fence()
			return nil
		}
		older = other.driver
		older.fence()
	}
	if h.byKey == nil {
		h.byKey = map[string]holder{}
	}
	h.byKey[key] = holder{driver: d, since: revision}
	return older
}

// supersede fences off a stream that took a session before a revision.
func (h *holders) supersede(key string, revision uint64) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if other, ok := h.byKey[key]; ok && other.since < revision {
		other.driver.fence()
	}
}

func (h *holders) release(key string, d *driver) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.byKey[key].driver == d {
		delete(h.byKey, key)
	}
}
