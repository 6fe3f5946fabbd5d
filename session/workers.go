package session

import (
	"runtime"
	"sync"
)

// maxParked is how many workers may wait for work. The rest exit.
const maxParked = 64

var buffers = sync.Pool{New: func() any { return newFrameBuffer() }}

// workers sends the frames of all of a hub's sessions, so that an idle session
// costs no sender's stack. A job may block on a slow client, so there is no cap
// on workers: each makes sure, before it starts a job, that another has been woken
// for the rest of the queue. A driver is in the queue at most once.
type workers struct {
	mu         sync.Mutex
	head, tail *driver
	waking     bool            // a worker has been woken and has not reached the queue yet
	parked     []chan struct{} // the latest last: its stack is the warmest
	stopping   bool            // idle workers exit instead of parking
}

func (w *workers) add(d *driver) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.head == nil {
		w.head = d
	} else {
		w.tail.queued = d
	}
	w.tail = d
	w.wakeWorker()
}

func (w *workers) wakeWorker() {
	if w.waking {
		return
	}
	w.waking = true
	last := len(w.parked) - 1
	if last < 0 {
		go w.work()
		return
	}
	w.parked[last] <- struct{}{}
	w.parked = w.parked[:last]
}

func (w *workers) work() {
	wake := make(chan struct{}, 1)
	for {
		// Readers that are ready go first. Under load their frames then leave in
		// fewer writes; with none ready, this returns at once.
		runtime.Gosched()
		buf := buffers.Get().(*frameBuffer)
		w.mu.Lock()
		w.waking = false
		for w.head != nil {
			d := w.take()
			w.mu.Unlock()
			d.sendFrames(buf)
			w.mu.Lock()
		}
		buffers.Put(buf)
		if w.stopping || len(w.parked) >= maxParked {
			w.mu.Unlock()
			return
		}
		w.parked = append(w.parked, wake)
		w.mu.Unlock()
		if _, woken := <-wake; !woken {
			return
		}
	}
}

func (w *workers) take() *driver {
	d := w.head
	w.head, d.queued = d.queued, nil
	if w.head == nil {
		w.tail = nil
	} else {
		w.wakeWorker()
	}
	return d
}

// stopWhenIdle makes the workers exit when idle, while a hub has no session.
func (w *workers) stopWhenIdle(stopping bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.stopping = stopping
	for _, wake := range w.parked {
		close(wake)
	}
	w.parked = nil
}
