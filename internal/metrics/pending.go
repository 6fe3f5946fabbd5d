package metrics

import "github.com/recyclerd/recyclerd/engine"

// Recycled implements [session.Observer].
func (*Sessions) Recycled(engine.Stats) {}
