package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"unicode"

	"golang.org/x/term"
	"golang.org/x/text/runes"
	"golang.org/x/text/transform"
)

// A console holds a run's messages until its files are in place, so that a
// failure prints one message and never "Wrote".
type console struct {
	stderr io.Writer
	bar    *bar
	quiet  bool

	summary, hints []string

	mu       sync.Mutex // readers may warn from any goroutine
	warnings []string
}

func newConsole(stderr io.Writer) *console {
	return &console{stderr: stderr, bar: &bar{out: stderr}}
}

// begin marks the start of the real work.
func (c *console) begin() {
	if !c.quiet && isTerminal(c.stderr) && os.Getenv("TERM") != "dumb" {
		c.bar.start()
	}
}

// say adds a line to the summary.
func (c *console) say(format string, args ...any) {
	c.summary = append(c.summary, fmt.Sprintf(format, args...))
}

func (c *console) warn(message string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !slices.Contains(c.warnings, message) {
		c.warnings = append(c.warnings, message)
	}
}

// finish prints the messages of a run that ended well.
func (c *console) finish() {
	if c.quiet {
		c.summary, c.hints = nil, nil
	}
	c.print("", c.summary...)
	c.print("warning: ", c.warnings...)
	c.print("hint: ", c.hints...)
}

func (c *console) fail(err error) {
	if errors.Is(err, syscall.EPIPE) {
		return // the reader has seen enough, as head does
	}
	// Only our own layout may start a new line; a name in a file may not.
	lines := []string{err.Error()}
	_, isBug := errors.AsType[*bug](err)
	if _, isUsage := errors.AsType[*usageError](err); isBug || isUsage {
		lines = strings.Split(strings.ReplaceAll(strings.TrimSpace(lines[0]), "\t", "  "), "\n")
	}
	c.print("unlap: ", lines[0])
	c.print("", lines[1:]...)
}

func (c *console) print(prefix string, lines ...string) {
	for _, line := range lines {
		_, _ = fmt.Fprintln(c.stderr, prefix+printable(line)) // there is nowhere else to complain
	}
}

// isControl reports whether a terminal would act on r rather than show it.
func isControl(r rune) bool { return unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) }

// printable spells out the control codes in s, and replaces invalid UTF-8.
func printable(s string) string {
	var b strings.Builder
	for _, r := range s {
		if isControl(r) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// stdout returns standard output. A terminal there is kept from the control
// codes in the data, and from the progress bar once data arrives.
func (c *console) stdout() io.Writer {
	if !isTerminal(os.Stdout) {
		return os.Stdout
	}
	return &screen{c.bar, transform.NewWriter(os.Stdout, runes.Map(func(r rune) rune {
		if isControl(r) && r != '\n' && r != '\r' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}))}
}

type screen struct {
	bar *bar
	out io.Writer
}

func (s *screen) Write(p []byte) (int, error) {
	s.bar.stop()
	return s.out.Write(p)
}
