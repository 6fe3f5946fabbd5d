// Engine times package engine on one long list, in the turns that package bench
// asks for: see its turns.go. To profile the same work:
//
//	go test ./bench/engine -run '^$' -bench Engine/^1M/Linear/Scroll -cpuprofile cpu.prof
package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/recyclerd/recyclerd/engine/list"
)

func main() {
	items := flag.Int("items", 1_000_000, "the length of the list")
	flag.Parse()
	l := newList(*items)
	growHeap()
	if err := serve(l, os.Stdin, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "engine:", err)
		os.Exit(1)
	}
}

// growHeap makes garbage until the collector has run twice. The heap then has
// the size that a server's settles at, and no timing includes first touching it.
func growHeap() {
	var start, now runtime.MemStats
	for runtime.ReadMemStats(&start); now.NumGC < start.NumGC+2; runtime.ReadMemStats(&now) {
		runtime.KeepAlive(bytes.Repeat([]byte{1}, 1<<20))
	}
}

// serve gives each turn a new viewport, so that edits do not pile up. It numbers
// the operations across turns, so that jumps do not repeat.
func serve(items *list.List, in io.Reader, out io.Writer) error {
	requests, done := json.NewDecoder(in), 0
	for {
		var turn struct {
			Work        string
			Warm, Timed time.Duration
		}
		if err := requests.Decode(&turn); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		l, do := layouts[path.Dir(turn.Work)], works[path.Base(turn.Work)]
		if l == nil || do == nil {
			return fmt.Errorf("there is no work %q", turn.Work)
		}
		v := newView(items, l)
		batch := func() {
			for end := done + batchSize; done < end; done++ {
				do(v, done)
			}
		}
		repeat(batch, turn.Warm)
		if err := json.NewEncoder(out).Encode(timeBatches(batch, turn.Timed)); err != nil {
			return err
		}
	}
}

// batchSize is enough operations that reading the clock costs nothing.
const batchSize = 256

func repeat(batch func(), d time.Duration) (batches int) {
	for start := time.Now(); time.Since(start) < d; batches++ {
		batch()
	}
	return batches
}

type tally struct {
	Operations  int
	Elapsed     time.Duration
	Allocations uint64
}

// timeBatches works for d, and then until no collection is under way. The rest of
// one would otherwise go uncounted, and slow down the next process's turn.
func timeBatches(batch func(), d time.Duration) tally {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	start := time.Now()
	batches := repeat(batch, d)
	var collected atomic.Bool
	go func() {
		debug.SetGCPercent(debug.SetGCPercent(-1)) // turning the collector off waits for it
		collected.Store(true)
	}()
	for ; !collected.Load(); batches++ {
		batch()
	}
	elapsed := time.Since(start)
	runtime.ReadMemStats(&after)
	return tally{batches * batchSize, elapsed, after.Mallocs - before.Mallocs}
}
