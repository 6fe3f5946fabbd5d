package main

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
)

// promisedFile has a line for each name that a user's script may hold. .ci/compat
// refuses the loss of one that was released.
const promisedFile = "testdata/promised.txt"

func namesIn(command *kong.Node) (names []string) {
	add := func(words ...string) {
		names = append(names, strings.Join(append([]string{command.FullPath()}, words...), " "))
	}
	add()
	for _, f := range command.Flags {
		long := "--" + f.Name
		add(long)
		if f.Short != 0 {
			add(long, "-"+string(f.Short))
		}
		for _, variable := range f.Envs {
			add(long, "$"+variable)
		}
		if f.Enum != "" {
			for _, value := range f.EnumSlice() {
				add(long, value)
			}
		}
	}
	for _, child := range command.Children {
		names = append(names, namesIn(child)...)
	}
	return names
}

func TestCommandsFlagsAndVariablesAreThosePromised(t *testing.T) {
	text, err := os.ReadFile(promisedFile)
	if err != nil {
		t.Fatal(err)
	}
	promised, names := strings.Split(strings.TrimSpace(string(text)), "\n"), namesIn(newParser(&commands{}).Model.Node)
	for _, name := range promised {
		if !slices.Contains(names, name) {
			t.Errorf("promised, but gone: %s", name)
		}
	}
	for _, name := range names {
		if !slices.Contains(promised, name) {
			t.Errorf("to promise it, add to %s: %s", promisedFile, name)
		}
	}
}
