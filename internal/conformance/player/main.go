// Command player reads one conformance scenario a line on standard input, plays
// it over gRPC against a server of its own, and writes one answer a line.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"google.golang.org/grpc"

	"github.com/recyclerd/recyclerd/internal/conformance"
)

// scenarioTime keeps one scenario that hangs from hiding the rest.
const scenarioTime = 30 * time.Second

type answer struct {
	Name   string              `json:"name"`
	Frames []conformance.Frame `json:"frames,omitempty"`
	Error  string              `json:"error,omitempty"`
}

func main() {
	if err := run(os.Stdin, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "player:", err)
		os.Exit(1)
	}
}

func run(in io.Reader, out io.Writer) error {
	conn, stop, err := conformance.Loopback()
	if err != nil {
		return err
	}
	defer stop()
	scenarios, answers := json.NewDecoder(in), json.NewEncoder(out)
	for n := 1; ; n++ {
		var scenario conformance.Scenario
		if err := scenarios.Decode(&scenario); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("scenario %d: %w", n, err)
		}
		if err := answers.Encode(play(conn, scenario)); err != nil {
			return err
		}
	}
}

func play(conn *grpc.ClientConn, scenario conformance.Scenario) answer {
	ctx, cancel := context.WithTimeout(context.Background(), scenarioTime)
	defer cancel()
	frames, err := conformance.Play(ctx, conn, scenario)
	if err != nil {
		return answer{Name: scenario.Name, Error: err.Error()}
	}
	return answer{Name: scenario.Name, Frames: frames}
}
