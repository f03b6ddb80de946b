// Package progress carries a progress callback in a context, so that no stage
// needs an option for it.
package progress

import "context"

type key struct{}

// With returns a context whose stages call report, from any goroutine.
func With(ctx context.Context, report func(stage string, share float64)) context.Context {
	return context.WithValue(ctx, key{}, report)
}

// Report says that a share of a stage, from 0 to 1, is done.
func Report(ctx context.Context, stage string, share float64) {
	if report, ok := ctx.Value(key{}).(func(string, float64)); ok {
		report(stage, share)
	}
}
