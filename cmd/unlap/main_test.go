package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/unlap/unlap/internal/atomicfile"
)

const repository = "../.."

// TestMain puts this program on the PATH as "unlap".
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"unlap": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			return os.CopyFS(filepath.Join(env.WorkDir, "samples"), os.DirFS(repository+"/samples"))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": status},
	})
}

// status N ARG... runs unlap and wants that exit status, where "! exec" would
// take a failure for a "no".
func status(ts *testscript.TestScript, _ bool, args []string) {
	got, err := 0, ts.Exec("unlap", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

func TestPanicIsReportedAndLeavesNoFile(t *testing.T) {
	dir := t.TempDir()
	var said strings.Builder
	got := run(newConsole(&said), func(ctx context.Context, con *console) error {
		con.say("Wrote it.")
		if err := atomicfile.Write(ctx, filepath.Join(dir, "out"), func(io.Writer) error { return nil }); err != nil {
			return err
		}
		panic("broken invariant")
	})
	text := said.String()
	if got != statusFailed || !strings.HasPrefix(text, "unlap: internal error: broken invariant") ||
		!strings.Contains(text, "Please report it") || strings.Contains(text, "Wrote") {
		t.Errorf("status %d and:\n%s", got, text)
	}
	wantFiles(t, dir)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func needs(t *testing.T, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skip(program + " is not installed")
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

// wantFiles fails unless dir holds just these names, hidden drafts included.
func wantFiles(t *testing.T, dir string, want ...string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	var got []string
	for _, entry := range entries {
		got = append(got, entry.Name())
	}
	if strings.Join(got, " ") != strings.Join(want, " ") {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}
