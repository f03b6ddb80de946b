package par

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"golang.org/x/sync/errgroup"
)

// Together runs steps at once that would each keep only one core busy. The
// first to fail ends the others.
func Together(ctx context.Context, steps ...func(context.Context) error) error {
	group, ctx := errgroup.WithContext(ctx)
	for _, step := range steps {
		group.Go(func() (err error) {
			// A bug must reach the caller, as it does from For.
			defer func() {
				if cause := recover(); cause != nil {
					err = panicked(fmt.Sprintf("%v\n\n%s", cause, debug.Stack()))
				}
			}()
			return step(ctx)
		})
	}
	err := group.Wait()
	if cause, ok := errors.AsType[panicked](err); ok {
		panic(string(cause))
	}
	return err
}

type panicked string

func (p panicked) Error() string { return string(p) }
