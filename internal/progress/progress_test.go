package progress_test

import (
	"context"
	"fmt"

	"github.com/unlap/unlap/internal/progress"
)

func ExampleEach() {
	ctx := progress.With(context.Background(), func(stage string, share float64) { fmt.Println(stage, share) })
	err := progress.Each(ctx, "drawing", 2, func(ctx context.Context, _ int) error {
		progress.Report(ctx, "a step within one group", 0.9)
		return nil
	})
	fmt.Println(err)
	// Output:
	// drawing 0
	// drawing 0.5
	// <nil>
}
