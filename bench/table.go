package main

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	partColumn = iota
	workColumn
	oursColumn
	besideColumn
	ratioColumn
	targetColumn
	resultColumn
	columns
)

type row [columns]string

var heading = row{"Part", "Work", "recyclerd", "Beside", "Ratio", "Target", "Result"}

const miss = "**miss**"

func (r row) missed() bool { return r[resultColumn] == miss }

// render writes a Markdown table that also lines up in a terminal.
func render(rows []row) string {
	rows = slices.Concat([]row{heading, {}}, rows)
	var widths [columns]int
	for _, r := range rows {
		for i, cell := range r {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for i, width := range widths {
		rows[1][i] = strings.Repeat("-", width)
	}
	var b strings.Builder
	for _, r := range rows {
		for i, cell := range r {
			fmt.Fprintf(&b, "| %-*s ", widths[i], cell)
		}
		b.WriteString("|\n")
	}
	return b.String()
}

// parseRows is the reverse of render. The heading comes back as a row.
func parseRows(table string) []row {
	var rows []row
	for line := range strings.Lines(table) {
		if cells := strings.Split(line, "|"); len(cells) == columns+2 {
			var r row
			for i := range r {
				r[i] = strings.TrimSpace(cells[i+1])
			}
			rows = append(rows, r)
		}
	}
	return rows
}

const (
	startMarker = "<!-- bench:start -->"
	endMarker   = "<!-- bench:end -->"
)

// replaceTable puts rows between a document's markers. Parts that have no new
// rows keep their old ones.
func replaceTable(text, caption string, rows []row, order []part) (string, error) {
	before, rest, _ := strings.Cut(text, startMarker)
	old, after, found := strings.Cut(rest, endMarker)
	if !found {
		return "", fmt.Errorf("no %s followed by %s", startMarker, endMarker)
	}
	var merged []row
	for _, p := range order {
		ofOthers := func(r row) bool { return r[partColumn] != p.name }
		mine := slices.DeleteFunc(slices.Clone(rows), ofOthers)
		if len(mine) == 0 {
			mine = slices.DeleteFunc(parseRows(old), ofOthers)
		}
		merged = append(merged, mine...)
	}
	return before + startMarker + "\n" + caption + "\n\n" + render(merged) + endMarker + after, nil
}
