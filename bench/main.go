// Bench runs the project's benchmarks and prints one table of figures beside
// their targets. Run it from the repository's root, on a quiet machine:
//
//	go run ./bench [-write] [-strict] [part...]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
)

const document = "docs/performance.md"

// parts is every figure, in the table's order.
var parts = []part{enginePart, listPart, withCapacity(servicePart), wirePart, storePart, networkPart, webPart}

func main() {
	write := flag.Bool("write", false, "also put the rows in "+document)
	strict := flag.Bool("strict", false, "fail if a target is missed")
	verbose := flag.Bool("v", false, "show each benchmark's own output")
	flag.Usage = func() {
		fmt.Fprintf(os.Stderr, "Usage: go run ./bench [flags] [part...]\n\nParts (default: all): %s\n\n", partNames(parts))
		flag.PrintDefaults()
	}
	flag.Parse()

	echo := io.Discard
	if *verbose {
		echo = os.Stderr
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, flag.Args(), echo, *write, *strict)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, names []string, echo io.Writer, write, strict bool) error {
	chosen, err := choose(parts, names)
	if err != nil {
		return err
	}
	old, err := os.ReadFile(document)
	if err != nil {
		return fmt.Errorf("run it from the repository's root: %w", err)
	}

	var rows []row
	var failures []error
	for _, p := range chosen {
		got, err := p.measure(ctx, echo)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		more, missing := p.rows(got)
		rows, failures = append(rows, more...), append(failures, err, missing)
	}
	fmt.Printf("%s\n\n%s", machine(), render(rows))

	if err := errors.Join(failures...); err != nil {
		return err
	}
	if write {
		if err := rewrite(string(old), rows); err != nil {
			return err
		}
	}
	if strict && slices.ContainsFunc(rows, row.missed) {
		return errors.New("a target was missed")
	}
	return nil
}

func rewrite(old string, rows []row) error {
	text, err := replaceTable(old, machine(), rows, parts)
	if err != nil {
		return fmt.Errorf("%s: %w", document, err)
	}
	return os.WriteFile(document, []byte(text), 0o644)
}

// choose returns the parts that are named, or all if none is.
func choose(all []part, names []string) ([]part, error) {
	for _, name := range names {
		if !slices.ContainsFunc(all, func(p part) bool { return p.name == name }) {
			return nil, fmt.Errorf("there is no part %q; flags come first, and the parts are %s", name, partNames(all))
		}
	}
	return slices.DeleteFunc(slices.Clone(all), func(p part) bool {
		return len(names) > 0 && !slices.Contains(names, p.name)
	}), nil
}

func partNames(all []part) string {
	var names []string
	for _, p := range all {
		names = append(names, p.name)
	}
	return strings.Join(names, ", ")
}
