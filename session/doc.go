// Package session holds one client's state: events in, frames out.
//
// A [Session] is the core. It starts no goroutine and reads no clock, so a
// program can drive it by itself:
//
//	err := s.Handle(request, now)
//	for frame := s.Frame(now); frame != nil; frame = s.Frame(now) {
//		send(frame)
//	}
//	// Ask again at s.Deadline().
//
// A frame is the difference since the last one, so asking less often merges
// frames and queues nothing.
//
// A [Hub] drives sessions over streams of any transport. It reads each stream on
// one goroutine and sends on workers that all sessions share. It adds what needs
// a clock or a store: idle and token expiry, checkpoints, resume and drain.
package session
