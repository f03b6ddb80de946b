// Unlap finds map lines that lie on top of each other, says whether they can be
// pulled apart with no crossing, and writes them as lanes or as one network.
//
// Usage:
//
//	unlap clean    IN... -o OUT
//	unlap check    IN...
//	unlap separate IN... -o OUT
//	unlap merge    IN... -o OUT
//	unlap match    IN... --onto BASE -o OUT
//	unlap convert  IN... -o OUT
//
// Run "unlap COMMAND --help" for flags and examples.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/internal/atomicfile"
)

const (
	statusDone   = 0
	statusNo     = 1
	statusFailed = 2
)

// grace is how long an interrupted run may take to unwind. A run that is stuck
// on a pipe never does.
const grace = 600 * time.Millisecond

var (
	// errNo ends a run whose answer is "no". The summary has given the reason.
	errNo          = errors.New("no")
	errInterrupted = errors.New("interrupted; no file was changed")
)

func main() {
	os.Exit(run(newConsole(os.Stderr), func(ctx context.Context, con *console) error {
		return newRoot(con).ExecuteContext(ctx)
	}))
}

// run calls work and returns the exit status. The files that work writes stay
// drafts until it has ended well, and then appear together.
func run(con *console, work func(context.Context, *console) error) int {
	ctx, stop := interruptible()
	defer stop()
	ctx, drafts := atomicfile.Begin(unlap.WithProgress(ctx, con.bar.report))
	defer drafts.Abort()

	done := make(chan error, 1)
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				done <- &bug{cause, debug.Stack()}
			}
		}()
		done <- work(ctx, con)
	}()

	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		select {
		case <-done:
		case <-time.After(grace):
		}
	}
	con.bar.stop()
	if ctx.Err() != nil {
		err = errInterrupted
	}
	status := statusDone
	if errors.Is(err, errNo) {
		status, err = statusNo, nil
	}
	if err == nil {
		err = drafts.Commit()
	}
	if err != nil {
		con.fail(err)
		return statusFailed
	}
	con.finish()
	return status
}

// interruptible returns a context that ends with Ctrl-C and its like. It also
// turns a closed pipe from sudden death into an error, so that drafts are removed.
func interruptible() (context.Context, context.CancelFunc) {
	signal.Ignore(syscall.SIGPIPE)
	signals := []os.Signal{syscall.SIGTERM}
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGHUP} {
		if !signal.Ignored(s) { // as under nohup
			signals = append(signals, s)
		}
	}
	return signal.NotifyContext(context.Background(), signals...)
}

// A bug is a panic in unlap's own code.
type bug struct {
	cause any
	stack []byte
}

func (b *bug) Error() string {
	return fmt.Sprintf("internal error: %v\nThis is a bug in unlap %s, and no file was changed. "+
		"Please report it, with the command, the input if you can, and this trace:\n\n%s", b.cause, version(), b.stack)
}

// release is set by packaging/build.
var release string

// version is the release, else the tag or commit that the go command recorded.
func version() string {
	recorded := ""
	if info, ok := debug.ReadBuildInfo(); ok {
		recorded = info.Main.Version
	}
	return cmp.Or(release, recorded, "(devel)")
}
