package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path"
	"slices"
	"strings"
	"time"
)

// turns measures benchmarks that run in different processes. Those of one kind of
// work alternate, so that a change in the machine's speed falls on all alike.
type turns struct {
	// workers are by the start of their benchmarks' names. Each reads one request
	// a line, answers it with a tally, and exits when its input ends.
	workers map[string]command
	rounds  int
	// restarts is how many times the rounds are repeated with new processes. Each keeps
	// the luck of where its memory lies, which matters to a ratio near 1.
	restarts int
	// A turn works for warm, to take the processor's caches back, and then for timed.
	warm, timed time.Duration
}

// Requests and tallies are JSON, with times in nanoseconds.
type (
	request struct {
		Work        string
		Warm, Timed time.Duration
	}
	tally struct{ Operations, Elapsed, Allocations float64 }
)

// byWork groups the figures' benchmarks by the last part of their names.
func byWork(figures []figure) (all [][]string) {
	for _, f := range figures {
		for _, name := range []string{f.ours.benchmark, f.beside.benchmark} {
			switch i := slices.IndexFunc(all, func(group []string) bool { return path.Base(group[0]) == path.Base(name) }); {
			case name == "":
			case i < 0:
				all = append(all, []string{name})
			case !slices.Contains(all[i], name):
				all[i] = append(all[i], name)
			}
		}
	}
	return all
}

// measure adds what the figures need to got. A worker that fails costs only its
// own benchmarks.
func (t *turns) measure(ctx context.Context, figures []figure, got results, echo io.Writer) error {
	var failures []error
	sums := map[string]tally{}
	for range t.restarts + 1 {
		var workers []*worker
		for prefix, c := range t.workers {
			workers = append(workers, &worker{prefix: prefix + "/", cmd: c.prepare(ctx)})
		}
		for _, group := range byWork(figures) {
			t.run(group, workers, sums, echo)
		}
		for _, w := range workers {
			failures = append(failures, w.stop())
		}
	}
	for name, sum := range sums {
		// The mean, not the median of turns: a large heap is collected in few of them.
		got.add(metric{name, "ns/op"}, sum.Elapsed/sum.Operations)
		got.add(metric{name, "allocs/op"}, float64(int(sum.Allocations/sum.Operations)))
	}
	return errors.Join(failures...)
}

// run adds a group's turns to sums. One more round goes first, to start the workers and
// warm their compilers.
func (t *turns) run(group []string, workers []*worker, sums map[string]tally, echo io.Writer) {
	for round := range t.rounds + 1 {
		for _, name := range group {
			i := slices.IndexFunc(workers, func(w *worker) bool { return strings.HasPrefix(name, w.prefix) })
			if i < 0 {
				continue
			}
			turn, ok := workers[i].ask(request{strings.TrimPrefix(name, workers[i].prefix), t.warm, t.timed})
			if sum := sums[name]; !ok {
				delete(sums, name)
			} else if round > 0 {
				sums[name] = tally{sum.Operations + turn.Operations, sum.Elapsed + turn.Elapsed, sum.Allocations + turn.Allocations}
				fmt.Fprintf(echo, "%s %.0f ns/op\n", name, turn.Elapsed/turn.Operations)
			}
		}
	}
}

// A worker starts when it is first asked, so that it loads in nobody's turn.
type worker struct {
	prefix  string
	cmd     *exec.Cmd
	input   io.WriteCloser
	answers *json.Decoder
	stderr  bytes.Buffer
	err     error // the first; after it the worker is asked nothing
}

func (w *worker) start() (err error) {
	w.cmd.Stderr = &w.stderr
	w.input, err = w.cmd.StdinPipe()
	if err != nil {
		return err
	}
	output, err := w.cmd.StdoutPipe()
	if err != nil {
		return err
	}
	w.answers = json.NewDecoder(output)
	return w.cmd.Start()
}

func (w *worker) ask(r request) (answer tally, ok bool) {
	if w.err == nil && w.cmd.Process == nil {
		w.err = w.start()
	}
	if w.err == nil {
		w.err = json.NewEncoder(w.input).Encode(r)
	}
	if w.err == nil {
		w.err = w.answers.Decode(&answer)
	}
	return answer, w.err == nil
}

func (w *worker) stop() error {
	if w.cmd.Process != nil {
		w.err = errors.Join(w.err, w.input.Close(), w.cmd.Wait())
	}
	if w.err != nil {
		return fmt.Errorf("%s: %w\n%s", strings.Join(w.cmd.Args, " "), w.err, &w.stderr)
	}
	return nil
}
