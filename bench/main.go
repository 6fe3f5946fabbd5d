// Bench runs the project's benchmarks and prints their figures beside their
// targets, one table for each part. Run it from the repository's root, on a quiet machine:
//
//	go run ./bench [-write] [-strict] [-from file] [part...]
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

// parts is every figure.
var parts = []part{enginePart, listPart, withCapacity(servicePart), wirePart, storePart, viewsPart, textPart, mixedPart, networkPart, webPart, feelPart, releasePart}

type options struct {
	write, strict bool
	// from names a file of benchmark output to use in place of running anything.
	from string
	echo io.Writer
}

func main() {
	o := options{echo: io.Discard}
	flag.BoolVar(&o.write, "write", false, "also put the tables in "+document)
	flag.BoolVar(&o.strict, "strict", false, "fail if a target is missed")
	flag.StringVar(&o.from, "from", "", "run nothing, and read the benchmarks' output from this `file`")
	verbose := flag.Bool("v", false, "show each benchmark's own output")
	flag.Usage = func() {
		fmt.Fprintf(os.Stderr, "Usage: go run ./bench [flags] [part...]\n\nParts (default: all): %s\n\n", partNames(parts))
		flag.PrintDefaults()
	}
	flag.Parse()

	if *verbose {
		o.echo = os.Stderr
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, flag.Args(), o)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, names []string, o options) error {
	chosen, err := choose(parts, names)
	if err != nil {
		return err
	}
	if _, err := os.Stat(document); err != nil {
		return fmt.Errorf("run it from the repository's root: %w", err)
	}
	fmt.Println(machine())
	var failures []error
	for _, p := range chosen {
		failures = append(failures, report(ctx, p, o))
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return errors.Join(failures...)
}

// report prints a part's table. Only a whole table is written to the document.
func report(ctx context.Context, p part, o options) error {
	got, err := o.results(ctx, p)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	rows, missing := p.rows(got)
	fmt.Printf("\n%s\n\n%s", p.name, render(rows))
	if err := errors.Join(err, missing); err != nil {
		return err
	}
	if o.write {
		if err := rewrite(p, rows); err != nil {
			return err
		}
	}
	if o.strict && slices.ContainsFunc(rows, row.missed) {
		return fmt.Errorf("%s: a target was missed", p.name)
	}
	return nil
}

func (o options) results(ctx context.Context, p part) (results, error) {
	if o.from == "" {
		return p.measure(ctx, o.echo)
	}
	output, err := os.ReadFile(o.from)
	got := results{}
	got.parse(string(output))
	return got, err
}

func rewrite(p part, rows []row) error {
	old, err := os.ReadFile(document)
	if err != nil {
		return err
	}
	text, err := replaceTable(string(old), p.name, machine(), rows)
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
