package main

import (
	"flag"
	"fmt"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/kong"

	"github.com/recyclerd/recyclerd/server"
)

var rewriteFlags = flag.Bool("rewrite-flags", false, "rewrite the flag reference in docs/operations.md")

const operationsPage = "../../docs/operations.md"

func flagsOf(command string) []*kong.Flag {
	children := newParser(&commands{}).Model.Children
	return children[slices.IndexFunc(children, func(n *kong.Node) bool { return n.Name == command })].Flags
}

func connectionFlags() []*kong.Flag {
	return slices.DeleteFunc(flagsOf("play"), func(f *kong.Flag) bool { return f.Group == nil || f.Group.Key != "Connection" })
}

func TestFlagsHaveMatchingVariables(t *testing.T) {
	for _, f := range slices.Concat(flagsOf("serve"), connectionFlags()) {
		if want := "RECYCLERD_" + strings.ToUpper(strings.ReplaceAll(f.Name, "-", "_")); !slices.Equal(f.Envs, []string{want}) {
			t.Errorf("--%s has the variables %v, want %s", f.Name, f.Envs, want)
		}
	}
}

func flagTables(flags []*kong.Flag) (text string) {
	last := ""
	for _, f := range flags {
		title := "Listening"
		if f.Group != nil {
			title = f.Group.Title
		}
		if title != last {
			text += "\n#### " + title + "\n\n| Flag | Default | Meaning |\n|---|---|---|\n"
			last = title
		}
		fallback := ""
		if f.Default != "" {
			fallback = "`" + f.Default + "`"
		}
		text += fmt.Sprintf("| `--%s` | %s | %s |\n", f.Name, fallback, f.Help)
	}
	return text
}

func TestManualListsTheFlagsAsTheyAre(t *testing.T) {
	data, err := os.ReadFile(operationsPage)
	if err != nil {
		t.Fatal(err)
	}
	page := string(data)
	reference := "\n\n### `recyclerd serve`\n" + flagTables(flagsOf("serve")) + "\n### Commands that call a server\n" + flagTables(connectionFlags())
	before, _, _ := strings.Cut(page, "<!-- flags:start -->")
	want := before + "<!-- flags:start -->" + reference + "\n<!-- flags:end -->\n"
	if *rewriteFlags {
		if err := os.WriteFile(operationsPage, []byte(want), 0o600); err != nil {
			t.Fatal(err)
		}
	} else if page != want {
		t.Error("docs/operations.md is out of date; run: go test ./cmd/recyclerd -run TestManualListsTheFlags -rewrite-flags")
	}

	known := slices.Concat(flagsOf("serve"), flagsOf("token"), connectionFlags())
	for _, mention := range regexp.MustCompile("[ `]--([a-z-]*[a-z])[ `]").FindAllStringSubmatch(before, -1) {
		if !slices.ContainsFunc(known, func(f *kong.Flag) bool { return f.Name == mention[1] }) {
			t.Errorf("docs/operations.md mentions --%s, which does not exist", mention[1])
		}
	}
}

func parseServe(t *testing.T, args ...string) *serveCommand {
	t.Helper()
	var parsed commands
	if _, err := newParser(&parsed).Parse(append([]string{"serve"}, args...)); err != nil {
		t.Fatal(err)
	}
	return &parsed.Serve
}

func TestLimitFlagsCoverEveryLimit(t *testing.T) {
	defaults := server.DefaultLimits()
	if got := parseServe(t).Limits.limits(); got != defaults {
		t.Errorf("with no flags the limits are\n%+v, want\n%+v", got, defaults)
	}
	// Each flag must change one limit that no other flag does.
	changedBy := map[string]string{}
	for _, f := range flagsOf("serve") {
		if f.Group == nil || limitGroups[f.Group.Key] == "" {
			continue
		}
		value := "7"
		if f.Target.Type() == reflect.TypeFor[period]() {
			value = "7s"
		}
		changed := differences(reflect.ValueOf(parseServe(t, "--"+f.Name, value).Limits.limits()), reflect.ValueOf(defaults))
		if len(changed) != 1 || changedBy[changed[0]] != "" {
			t.Fatalf("--%s changes %v; the flags so far are %v", f.Name, changed, changedBy)
		}
		changedBy[changed[0]] = f.Name
	}
}

func differences(a, b reflect.Value) (names []string) {
	for i := range a.NumField() {
		if a.Field(i).Kind() == reflect.Struct {
			names = append(names, differences(a.Field(i), b.Field(i))...)
		} else if !a.Field(i).Equal(b.Field(i)) {
			names = append(names, a.Type().Field(i).Name)
		}
	}
	return names
}

func TestFlagOverridesItsVariable(t *testing.T) {
	t.Setenv("RECYCLERD_MAX_SESSIONS", "5")
	t.Setenv("RECYCLERD_MAX_MESSAGE_BYTES", "2MiB")
	t.Setenv("RECYCLERD_ALLOW_ORIGIN", "https://a.test,https://b.test")
	config := parseServe(t, "--max-sessions=6").config(t.Output())
	if config.Limits.Sessions != 6 || config.Limits.MessageBytes != 2<<20 || len(config.AllowOrigins) != 2 {
		t.Errorf("got %+v", config)
	}
}
