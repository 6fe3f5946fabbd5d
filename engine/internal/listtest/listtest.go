// Package listtest makes lists for tests, and fails the test on a refusal.
package listtest

import (
	"testing"

	"github.com/recyclerd/recyclerd/engine/list"
)

// New is [list.New].
func New(t testing.TB, items ...list.Item) *list.List {
	t.Helper()
	l, err := list.New(items...)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

// Apply is [list.List.Apply].
func Apply(t testing.TB, l *list.List, edits ...list.Edit) *list.List {
	t.Helper()
	next, err := l.Apply(edits...)
	if err != nil {
		t.Fatal(err)
	}
	return next
}
