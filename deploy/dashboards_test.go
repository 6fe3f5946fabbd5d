package deploy

import (
	"encoding/json"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

type dashboard struct {
	Title  string
	Panels []struct {
		Type, Title, Description string
		Targets                  []struct{ Expr string }
	}
	Templating struct {
		List []struct{ Type, Query string }
	}
}

func dashboards(t *testing.T) []dashboard {
	t.Helper()
	files, err := filepath.Glob("grafana/dashboards/*.json")
	if len(files) == 0 {
		t.Fatalf("there are no dashboards: %v", err)
	}
	all := make([]dashboard, len(files))
	for i, file := range files {
		check(t, json.Unmarshal([]byte(read(t, file)), &all[i]))
	}
	return all
}

// queries returns the PromQL of every panel and variable.
func (d dashboard) queries(t *testing.T) []string {
	t.Helper()
	var queries []string
	for _, panel := range d.Panels {
		for _, target := range panel.Targets {
			queries = append(queries, target.Expr)
		}
	}
	labelValues := regexp.MustCompile(`^label_values\((.*), (\w+)\)$`)
	for _, variable := range d.Templating.List {
		if variable.Type == "query" {
			queries = append(queries, labelValues.ReplaceAllString(variable.Query, "count by ($2) ($1)"))
		}
	}
	return queries
}

func TestEveryPanelHasAQueryAndSaysWhatToDo(t *testing.T) {
	for _, d := range dashboards(t) {
		for _, panel := range d.Panels {
			_, advice, _ := strings.Cut(panel.Description, "**If it looks bad:** ")
			if panel.Type != "row" && (advice == "" || len(panel.Targets) == 0) {
				t.Errorf("%s: %s has %d queries and the advice %q", d.Title, panel.Title, len(panel.Targets), advice)
			}
		}
	}
}
