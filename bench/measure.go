package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A part is a group of figures and the commands that measure them.
type part struct {
	name     string
	commands []command
	turns    *turns // if any, after the commands
	figures  []figure
}

// A command prints results in the format of Go benchmarks.
type command []string

func (c command) prepare(ctx context.Context) *exec.Cmd {
	cmd := exec.CommandContext(ctx, c[0], c[1:]...)
	cmd.Env = append(os.Environ(), "NODE_ENV=production") // or TanStack does debugging work
	return cmd
}

// goBench runs a package's benchmarks once each.
func goBench(pkg, pattern string) command {
	return command{"go", "test", pkg, "-run=^$", "-bench=" + pattern, "-benchtime=1x"}
}

// measure runs the part's commands one at a time. It goes on past a failure, so
// that one missing tool costs only its own rows.
func (p part) measure(ctx context.Context, echo io.Writer) (results, error) {
	got := results{}
	var failures []error
	for _, c := range p.commands {
		line, start := strings.Join(c, " "), time.Now()
		fmt.Fprintf(os.Stderr, "%s: %s\n", p.name, line)
		var output bytes.Buffer
		cmd := c.prepare(ctx)
		cmd.Stdout = io.MultiWriter(&output, echo)
		cmd.Stderr = cmd.Stdout
		if err := cmd.Run(); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w\n%s", line, err, &output))
			continue
		}
		got.parse(output.String())
		fmt.Fprintf(os.Stderr, "%s: took %s\n", p.name, time.Since(start).Round(time.Second))
	}
	if p.turns != nil {
		fmt.Fprintf(os.Stderr, "%s: measuring in turns\n", p.name)
		failures = append(failures, p.turns.measure(ctx, p.figures, got, echo))
	}
	return got, errors.Join(failures...)
}

// A metric is one number that a benchmark reports. The name has neither
// "Benchmark" before it nor the processor count after it.
type metric struct{ benchmark, unit string }

// results holds every sample of each metric.
type results map[metric][]float64

func (r results) add(m metric, sample float64) { r[m] = append(r[m], sample) }

var resultLine = regexp.MustCompile(`(?m)^Benchmark(\S+)\s+\d+\s+(.+)$`)

func (r results) parse(output string) {
	for _, match := range resultLine.FindAllStringSubmatch(output, -1) {
		name := strings.TrimSuffix(match[1], "-"+strconv.Itoa(runtime.GOMAXPROCS(0)))
		for fields := strings.Fields(match[2]); len(fields) >= 2; fields = fields[2:] {
			if value, err := strconv.ParseFloat(fields[0], 64); err == nil {
				r.add(metric{name, fields[1]}, value)
			}
		}
	}
}

func (r results) median(m metric) (float64, error) {
	samples := slices.Sorted(slices.Values(r[m]))
	n := len(samples)
	if n == 0 {
		return 0, fmt.Errorf("no result in %s from Benchmark%s", m.unit, m.benchmark)
	}
	return (samples[(n-1)/2] + samples[n/2]) / 2, nil
}

// machine describes the hardware and the tools.
func machine() string {
	cpu := runtime.GOARCH
	if info, err := os.ReadFile("/proc/cpuinfo"); err == nil {
		if match := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); match != nil {
			cpu = string(match[1])
		}
	}
	tools := runtime.Version()
	if version, err := exec.Command("node", "--version").Output(); err == nil {
		tools += ", Node " + strings.TrimSpace(string(version))
	}
	return fmt.Sprintf("Measured on %s, %d logical cores, %s, %s.", cpu, runtime.NumCPU(), runtime.GOOS, tools)
}
