package network_test

import (
	"context"
	"fmt"

	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/internal/sketch"
	"github.com/unlap/unlap/reduce"
)

func ExampleEdges() {
	ctx := context.Background()
	drawings, _ := reduce.Reduce(ctx, sketch.Layer("0 0,60 0", "90 0,30 0"), reduce.Options{Join: reduce.JoinAll})
	edges, _ := network.Edges(ctx, drawings, network.Options{})
	for _, e := range edges {
		fmt.Print(e.Line.Coords)
		for _, pass := range e.Passes {
			fmt.Print(" ", pass.Feature, map[bool]string{true: " against"}[pass.Against])
		}
		fmt.Println()
	}
	fmt.Printf("%+v\n", network.Measure(drawings))
	// Output:
	// [0 0 30 0] 0
	// [30 0 60 0] 0 1 against
	// [90 0 60 0] 1
	// {Length:90 Overlap:30 Widest:2}
}
