// Command dashboards writes the Grafana dashboards. It is a module of its own
// so that the Grafana Foundation SDK stays out of recyclerd's dependencies.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"
)

//go:generate go run . ../grafana/dashboards

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: dashboards FOLDER")
	}
	for _, b := range []board{recycling, service} {
		if err := write(os.Args[1], b); err != nil {
			log.Fatal(err)
		}
	}
}

func write(folder string, b board) error {
	model, err := b.builder().Build()
	if err != nil {
		return fmt.Errorf("build %s: %w", b.name, err)
	}
	text, err := json.MarshalIndent(model, "", "  ")
	if err != nil {
		return fmt.Errorf("encode %s: %w", b.name, err)
	}
	return os.WriteFile(filepath.Join(folder, b.name+".json"), append(text, '\n'), 0o644)
}
