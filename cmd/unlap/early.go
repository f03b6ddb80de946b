package main

import (
	"context"
	"sync"
	"time"

	"github.com/unlap/unlap/internal/hint"
)

// earlyDelay is how long an operation runs before it counts as slow, if its input is small.
const earlyDelay = 500 * time.Millisecond

// withEarlyHints returns a context for an operation whose early hints are printed
// if it turns out slow, while there is still time to stop it. done must be called
// when the operation ends.
func (c *console) withEarlyHints(ctx context.Context, delay time.Duration) (_ context.Context, done func()) {
	if c.quiet {
		return ctx, func() {}
	}
	running, stop := context.WithCancel(ctx)
	var group sync.WaitGroup
	began := time.Now()
	listen := func(early hint.Early) {
		// A large file is expected to take a few times as long as it took to read, and its hint costs more.
		delay := min(max(delay, 4*time.Since(began)), 4*delay)
		group.Go(func() {
			select {
			case <-running.Done():
			case <-time.After(delay):
				if text := early(running); text != "" {
					c.bar.above(func() { c.print("hint: ", text) })
				}
			}
		})
	}
	return hint.Listen(ctx, listen), func() {
		stop()
		group.Wait()
	}
}
