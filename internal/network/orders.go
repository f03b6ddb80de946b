package network

import (
	"context"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/reduce"
)

// Orders returns H, with the features in each pipe from left to right. Pipes
// that follow each other with the same order make one line.
func Orders(ctx context.Context, input *geo.Layer, drawings []*reduce.Drawing, orders []*cpipe.Solution) (*geo.Layer, error) {
	layer := &geo.Layer{CRS: input.CRS, Fields: []geo.Field{{Name: "features", Type: "TEXT"}}}
	var tracer Tracer
	var numbers []int
	var properties attr.Object
	err := eachStretch(ctx, "listing orders", drawings, func(group int, n *Stretches, s Pass) {
		d, bundle := drawings[group], n.Bundle(s.First)
		numbers = slices.Grow(numbers[:0], len(bundle))[:len(bundle)]
		for _, e := range bundle {
			numbers[fromLeft(d, orders[group], e, s.First, len(bundle))] = input.Number(int(d.Lines[LineOf(d, e)].Feature))
		}
		properties.Ints("features", numbers)
		layer.Features = append(layer.Features, geo.Feature{Properties: properties.Close(), Geometry: tracer.Trace(n, s, false)})
	})
	return layer, err
}

// fromLeft returns the place of strand e in a bundle of some width, from 0 on
// the left of one who travels along another strand of it.
func fromLeft(d *reduce.Drawing, order *cpipe.Solution, e, along cpipe.Edge, width int) int {
	if d.DartPort[2*along]%2 == 0 {
		return width - 1 - int(order.Rank[e])
	}
	return int(order.Rank[e])
}
