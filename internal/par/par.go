// Package par spreads work over the cores without letting their number change
// the result.
package par

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
)

// Workers returns the bound on the worker numbers that For passes.
func Workers() int { return runtime.GOMAXPROCS(0) }

// For calls do on each chunk [lo, hi) of [0, n). The chunks depend only on n and
// size, so output that is kept by chunk (lo/size) is the same on any machine.
// The worker's number is for scratch space. For stops early when ctx ends.
func For(ctx context.Context, n, size int, do func(worker, lo, hi int)) error {
	var next atomic.Int64
	var failure atomic.Pointer[string]
	work := func(worker int) {
		for ctx.Err() == nil && failure.Load() == nil {
			lo := int(next.Add(1)-1) * size
			if lo >= n {
				return
			}
			do(worker, lo, min(lo+size, n))
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < min(Workers(), (n+size-1)/size); worker++ {
		group.Go(func() {
			// A bug must reach the caller, which may have half a file to remove.
			defer func() {
				if cause := recover(); cause != nil {
					failure.Store(new(fmt.Sprintf("%v\n\n%s", cause, debug.Stack())))
				}
			}()
			work(worker)
		})
	}
	work(0)
	group.Wait()
	if cause := failure.Load(); cause != nil {
		panic(*cause)
	}
	return ctx.Err()
}

// Brief is [For] on work that is too brief to cancel, and needs no scratch space.
func Brief(n, size int, do func(lo, hi int)) {
	// Only a context that ends makes For fail.
	_ = For(context.Background(), n, size, func(_, lo, hi int) { do(lo, hi) })
}

// Collect is [For] on chunks that each return a list, and joins these in order.
// If ctx ends, some are missing.
func Collect[T any](ctx context.Context, n, size int, do func(worker, lo, hi int) []T) []T {
	lists := make([][]T, (n+size-1)/size)
	// The caller sees that ctx has ended.
	_ = For(ctx, n, size, func(worker, lo, hi int) { lists[lo/size] = do(worker, lo, hi) })
	if len(lists) == 1 {
		return lists[0]
	}
	return slices.Concat(lists...)
}
