//go:build unix

package main

import (
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// manyLines is far more WKT than a pipe holds, so a write of it ends only once
// the other side has read most of it.
var manyLines = strings.Repeat("LINESTRING (13.4 52.5, 13.41 52.5)\n", 30_000)

// A process is unlap at work in a folder where out.geojson already exists.
type process struct {
	*exec.Cmd
	said strings.Builder
}

func newProcess(t *testing.T, args ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), "unlap", args...)}
	p.Dir, p.Stderr = t.TempDir(), &p.said
	must(t, os.WriteFile(filepath.Join(p.Dir, "out.geojson"), []byte("precious"), 0o666))
	return p
}

// wantFailure waits for status 2 with just this message, and an untouched folder.
func (p *process) wantFailure(t *testing.T, message string) {
	t.Helper()
	if err := p.Wait(); p.ProcessState.ExitCode() != statusFailed || p.said.String() != message {
		t.Errorf("ended with %v and %q, want status 2 and %q", err, p.said.String(), message)
	}
	wantFiles(t, p.Dir, "out.geojson")
	if got := readFile(t, filepath.Join(p.Dir, "out.geojson")); got != "precious" {
		t.Errorf("the old file now holds %.40q", got)
	}
}

const interrupted = "unlap: interrupted; no file was changed\n"

func TestSignalWhileWaitingForInput(t *testing.T) {
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		for _, command := range []string{"convert", "separate"} {
			t.Run(command+"/"+s.String(), func(t *testing.T) {
				// A child would inherit a signal that is ignored, as in a background job.
				caught := make(chan os.Signal, 1)
				signal.Notify(caught, s)
				defer signal.Stop(caught)

				p := newProcess(t, command, "-", "--from", "wkt", "-o", "out.geojson")
				in, err := p.StdinPipe()
				must(t, err)
				must(t, p.Start())
				_, err = io.WriteString(in, manyLines)
				must(t, err)
				must(t, p.Process.Signal(s))
				p.wantFailure(t, interrupted)
			})
		}
	}
}

// startWriting starts p, and returns its standard output once it has begun.
func (p *process) startWriting(t *testing.T, input string) io.Closer {
	t.Helper()
	p.Stdin = strings.NewReader(input)
	out, err := p.StdoutPipe()
	must(t, err)
	must(t, p.Start())
	_, err = out.Read(make([]byte, 1))
	must(t, err)
	return out
}

// longFeature makes a large output with little work.
var longFeature = `{"type":"Feature","geometry":{"type":"LineString","coordinates":[[0,0],[1,1]]},` +
	`"properties":{"note":"` + strings.Repeat("x", 2<<20) + `"}}`

func TestSignalWhileOutputIsStuck(t *testing.T) {
	p := newProcess(t, "merge", "-", "--plot", "map.svg")
	p.startWriting(t, longFeature)
	must(t, p.Process.Signal(syscall.SIGTERM))
	p.wantFailure(t, interrupted)
}

func TestClosedPipeIsQuiet(t *testing.T) {
	p := newProcess(t, "convert", "-")
	must(t, p.startWriting(t, manyLines).Close())
	p.wantFailure(t, "")
}

func TestClosedPipeTellsOfFilesNotWritten(t *testing.T) {
	p := newProcess(t, "separate", "-", "--conflicts", "out.geojson")
	must(t, p.startWriting(t, longFeature).Close())
	p.wantFailure(t, "unlap: the pipe was closed before the output ended, so no file was written\n")
}
