package main

import "testing"

func TestViewRefusesToDrawIntoAPipe(t *testing.T) {
	newPublisher(t).expect(exitFailure, "needs a terminal", "", "view", "log")
}
