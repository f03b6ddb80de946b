package main

import (
	"errors"
	"flag"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/unlap/unlap"
)

var (
	update = flag.Bool("update", false, "rewrite the output that the manual shows")

	// A shell block, and the block of text that may follow it as its output.
	exampleBlock = regexp.MustCompile("(?s)```sh\n([^`]*)```\n(?:\n```text\n(.*?)```\n)?")
	// A flag as it is written in prose or in a command.
	flagWord = regexp.MustCompile(`--[a-z][a-z-]*`)
	link     = regexp.MustCompile(`\]\(([^):#]+)[)#]`)
)

func pages(t *testing.T) []string {
	t.Helper()
	docs, err := filepath.Glob(repository + "/docs/*.md")
	must(t, err)
	return append(docs, repository+"/README.md", repository+"/samples/README.md")
}

// TestManual runs each shell block that uses a sample, in a folder of its own,
// and compares what it prints with the text block under it.
func TestManual(t *testing.T) {
	needs(t, "bash")
	ran := 0
	for _, page := range pages(t) {
		text := readFile(t, page)
		refreshed := exampleBlock.ReplaceAllStringFunc(text, func(block string) string {
			parts := exampleBlock.FindStringSubmatch(block)
			script, shown := parts[1], parts[2]
			if !strings.Contains(script, "samples/") || strings.Contains(script, "docs/") {
				return block
			}
			ran++
			t.Run(filepath.Base(page), func(t *testing.T) {
				got := runExample(t, script)
				if shown == "" || got == shown {
					return
				}
				if !*update {
					t.Fatalf("%s\nprints:\n%s\nThe page says:\n%s\nIf the change is meant, run this test with -update.", script, got, shown)
				}
				block = strings.TrimSuffix(block, shown+"```\n") + got + "```\n"
			})
			return block
		})
		if refreshed != text {
			must(t, os.WriteFile(page, []byte(refreshed), 0o666))
		}
	}
	if ran == 0 {
		t.Error("the manual has no examples")
	}
}

// runExample returns what a script prints. It must end with status 0, unless a
// comment says that it "exits with 1".
func runExample(t *testing.T, script string) string {
	t.Helper()
	dir := t.TempDir()
	must(t, os.CopyFS(filepath.Join(dir, "samples"), os.DirFS(repository+"/samples")))
	script = strings.ReplaceAll(script, "go run ./cmd/unlap", "unlap")
	words := []string{"bash", "-euo", "pipefail", "-c", "exec >printed 2>&1\n" + script}
	if strings.Contains(script, "ogr2ogr") {
		needs(t, "ogr2ogr")
	}
	if strings.Contains(script, "psql") {
		for _, extension := range []string{"postgis", "pgrouting"} {
			found, _ := filepath.Glob("/usr/share/postgresql/*/extension/" + extension + ".control")
			if len(found) == 0 && strings.Contains(script, extension) {
				t.Skip("Debian's " + extension + " is not installed")
			}
		}
		// This starts a server for the script alone, and points psql at it.
		words = append([]string{"pg_virtualenv", "-t"}, words...)
	}
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Dir = dir
	cmd.Env = slices.DeleteFunc(cmd.Environ(), func(v string) bool { return strings.HasPrefix(v, "PG") })
	said, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); !exited {
		must(t, err)
	}
	want := statusDone
	if strings.Contains(script, "# exits with 1") {
		want = statusNo
	}
	printed, _ := os.ReadFile(filepath.Join(dir, "printed")) // missing if the server did not start
	if got := cmd.ProcessState.ExitCode(); got != want {
		t.Fatalf("%s\nexits with %d, not %d:\n%s%s", script, got, want, printed, said)
	}
	return string(printed)
}

func TestReferenceNamesEveryFlagAndNoOther(t *testing.T) {
	flags := map[string]bool{"--help": true, "--version": true}
	for _, cmd := range newRoot(newConsole(os.Stderr)).Commands() {
		cmd.Flags().VisitAll(func(f *pflag.Flag) { flags["--"+f.Name] = true })
	}
	named := flagWord.FindAllString(readFile(t, repository+"/docs/commands.md"), -1)
	for _, flag := range slices.Sorted(maps.Keys(flags)) {
		if !slices.Contains(named, flag) {
			t.Errorf("docs/commands.md does not name %s", flag)
		}
	}
	for _, flag := range named {
		if !flags[flag] {
			t.Errorf("docs/commands.md names %s, which no command has", flag)
		}
	}
}

func TestReferenceNamesEveryReportField(t *testing.T) {
	reference := readFile(t, repository+"/docs/commands.md")
	for _, record := range []reflect.Type{reflect.TypeFor[unlap.Report](), reflect.TypeFor[unlap.Conflict]()} {
		for field := range record.Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			if field.IsExported() && name != "-" && !strings.Contains(reference, "`"+name+"`") {
				t.Errorf("docs/commands.md does not name the report's %q", name)
			}
		}
	}
}

func TestLinksLeadToFiles(t *testing.T) {
	for _, page := range pages(t) {
		for _, match := range link.FindAllStringSubmatch(readFile(t, page), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), match[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}
