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

// Each runs a stage on n groups in turn. With several, progress counts the
// groups and not the work within each.
func Each(ctx context.Context, stage string, n int, do func(ctx context.Context, group int) error) error {
	inner := ctx
	if n > 1 {
		inner = With(ctx, func(string, float64) {})
	}
	for group := range n {
		Report(ctx, stage, float64(group)/float64(n))
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := do(inner, group); err != nil {
			return err
		}
	}
	return ctx.Err()
}
