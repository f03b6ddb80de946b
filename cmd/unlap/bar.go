package main

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
)

const (
	barDelay = time.Second
	barTick  = 100 * time.Millisecond
	barSteps = 1000
)

// A bar shows the stage of a long run. Stages only note where they are; a timer
// does the drawing, so that they may report as often as they like.
type bar struct {
	out io.Writer

	mu    sync.Mutex
	stage string
	share float64
	timer *time.Timer // nil unless running
	view  *progressbar.ProgressBar
}

func (b *bar) report(stage string, share float64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	// Parallel workers report out of order, which must not make the bar jitter.
	if stage != b.stage || share > b.share || share == 0 {
		b.stage, b.share = stage, share
	}
}

func (b *bar) start() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.timer = time.AfterFunc(barDelay, b.draw)
}

func (b *bar) draw() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.timer == nil {
		return
	}
	b.timer.Reset(barTick)
	if b.stage == "" {
		return // the program that feeds us may be asking for a password on this line
	}
	if b.view == nil {
		b.view = progressbar.NewOptions(barSteps,
			progressbar.OptionSetWriter(b.out),
			progressbar.OptionSetWidth(24),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false))
	}
	// A full bar would finish for good, and the next stage needs it again.
	_ = b.view.Set(max(0, min(int(b.share*barSteps), barSteps-1))) // a bar that fails stops no work
	b.view.Describe(fmt.Sprintf("%-20s", b.stage))
}

// above prints something in place of the bar, which then comes back below it.
func (b *bar) above(say func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.timer != nil && b.view != nil {
		_ = b.view.Clear()
	}
	say()
}

// stop erases the bar for good.
func (b *bar) stop() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.timer == nil {
		return
	}
	b.timer.Stop()
	b.timer = nil
	if b.view != nil {
		_ = b.view.Clear()
	}
}
