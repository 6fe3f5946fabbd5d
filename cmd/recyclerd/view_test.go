package main

import (
	"strings"
	"testing"
)

func TestViewRefusesToDrawIntoAPipe(t *testing.T) {
	var out strings.Builder
	status := run(t.Context(), []string{"view", "log"}, &console{out: &out, err: &out})
	if status != exitFailure || !strings.Contains(out.String(), "needs a terminal") {
		t.Errorf("exit status %d: %s", status, &out)
	}
}
