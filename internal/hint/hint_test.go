package hint_test

import (
	"context"
	"fmt"

	"github.com/unlap/unlap/internal/hint"
	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/internal/sketch"
	"github.com/unlap/unlap/reduce"
)

func ExampleEvidence_Snap() {
	ctx := context.Background()
	drawings, _ := reduce.Reduce(ctx, sketch.Layer("0 0,900 0", "0 0.7,900 0.7"), reduce.Options{Snap: 0.1})
	fmt.Println(hint.Evidence{Drawings: drawings, Coverage: network.Measure(drawings)}.Snap(ctx, 0.1, 3))
	// Output: 100% of the network runs close beside other lines; if they are meant to coincide, try --snap 1 <nil>
}
