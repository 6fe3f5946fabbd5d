// Package schemas checks the Dockerfile, the Compose file and the Kubernetes
// manifests with the parsers and types of the programs that will read them. It
// is a module of its own to keep those out of recyclerd's dependencies.
package schemas

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/moby/buildkit/frontend/dockerfile/instructions"
	"github.com/moby/buildkit/frontend/dockerfile/linter"
	"github.com/moby/buildkit/frontend/dockerfile/parser"
)

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// read returns a file by its path in deploy/.
func read(t *testing.T, path string) []byte {
	t.Helper()
	return must(os.ReadFile(filepath.Join("..", path)))(t)
}

func stages(t *testing.T) []instructions.Stage {
	t.Helper()
	file := must(parser.Parse(bytes.NewReader(read(t, "Dockerfile"))))(t)
	all, _, err := instructions.Parse(file.AST, linter.New(&linter.Config{
		Warn: func(rule, _, _, message string, _ []parser.Range) { t.Errorf("%s: %s", rule, message) },
	}))
	if err != nil {
		t.Fatal(err)
	}
	return all
}

// lastStage returns the instructions of one type that make the final image.
func lastStage[C instructions.Command](t *testing.T) []C {
	t.Helper()
	all := stages(t)
	var found []C
	for _, command := range all[len(all)-1].Commands {
		if c, ok := command.(C); ok {
			found = append(found, c)
		}
	}
	if len(found) == 0 {
		t.Fatalf("the image has no %T", *new(C))
	}
	return found
}

func exposedPorts(t *testing.T) []string {
	t.Helper()
	return lastStage[*instructions.ExposeCommand](t)[0].Ports
}

func TestImageRunsItsOwnBinaryAsNonRoot(t *testing.T) {
	if user := lastStage[*instructions.UserCommand](t)[0].User; user != "65532:65532" {
		t.Errorf("the user is %s", user)
	}
	entrypoint := lastStage[*instructions.EntrypointCommand](t)[0]
	if entrypoint.PrependShell {
		t.Error("the entry point needs a shell, and the image has none")
	}
	copiesIt := func(c *instructions.CopyCommand) bool { return c.DestPath == entrypoint.CmdLine[0] }
	if !slices.ContainsFunc(lastStage[*instructions.CopyCommand](t), copiesIt) {
		t.Errorf("nothing is copied to %s", entrypoint.CmdLine[0])
	}
}

func TestImageExposesWhatItListensOn(t *testing.T) {
	var listening []string
	for _, variable := range lastStage[*instructions.EnvCommand](t)[0].Env {
		listening = append(listening, strings.TrimPrefix(variable.Value, ":"))
	}
	if exposed := exposedPorts(t); !slices.Equal(listening, exposed) {
		t.Errorf("it listens on %v and exposes %v", listening, exposed)
	}
}

func TestImageIsBuiltWithTheModulesGo(t *testing.T) {
	version := strings.TrimPrefix(stages(t)[0].BaseName, "golang:")
	if !bytes.Contains(read(t, "../go.mod"), []byte("\ngo "+version+".")) {
		t.Errorf("go.mod does not ask for Go %s", version)
	}
}
