package unlap

import (
	"context"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/stretch"
	"github.com/unlap/unlap/reduce"
)

// Check says whether the lines of a layer can be pulled apart with no crossing.
// The verdict is exact: a yes has an order for every pipe behind it, and a no
// comes with conflicts.
func Check(ctx context.Context, layer *geo.Layer, opts CheckOptions) (*Result, error) {
	j, err := newJob(ctx, "check", layer, opts.Options)
	if err != nil {
		return nil, err
	}
	if err := j.chooseJoin(opts.Join, opts.JoinBy, JoinEnds); err != nil {
		return nil, err
	}
	if err := j.reduce(ctx); err != nil {
		return nil, err
	}
	j.warnOfZeroLength("ignored")
	j.measure()
	verdicts, err := j.decide(ctx, opts.Like)
	if err != nil {
		return nil, err
	}
	result := &Result{OK: j.report.Separable}
	if opts.Overlaps {
		result.OK = j.report.Widest < 2
		result.Conflicts, err = j.overlaps(ctx)
	} else {
		result.Conflicts = j.conflictPoints()
		j.hintJoin()
	}
	if err == nil && opts.Orders && result.OK && j.report.Separable {
		result.Orders, err = j.orders(ctx, verdicts)
	}
	if err != nil {
		return nil, err
	}
	return j.finish(ctx, result)
}

// orders returns H, with the features in each pipe from left to right. Pipes
// that follow each other with the same order make one line.
func (j *job) orders(ctx context.Context, verdicts []verdict) (*geo.Layer, error) {
	layer := &geo.Layer{CRS: j.layer.CRS, Fields: []geo.Field{{Name: "features", Type: "TEXT"}}}
	var tracer stretch.Tracer
	var features []int
	var properties attr.Object
	err := j.eachStretch(ctx, "listing orders", func(group int, d *reduce.Drawing, n *stretch.Network, s stretch.Pass) {
		bundle := n.Bundle(s.First)
		features = slices.Grow(features[:0], len(bundle))[:len(bundle)]
		for _, e := range bundle {
			place := fromLeft(d, verdicts[group].Solution, e, s.First, len(bundle))
			features[place] = int(d.Lines[stretch.LineOf(d, e)].Feature)
		}
		properties.Ints("features", features)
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

// eachStretch visits the stretches of all groups in order.
func (j *job) eachStretch(ctx context.Context, stage string, visit func(group int, d *reduce.Drawing, n *stretch.Network, s stretch.Pass)) error {
	return j.eachGroup(ctx, stage, func(ctx context.Context, group int, d *reduce.Drawing) error {
		n, err := stretch.Find(ctx, d, false)
		if err != nil {
			return err
		}
		for _, s := range n.Stretches {
			if err := ctx.Err(); err != nil {
				return err
			}
			visit(group, d, n, s)
		}
		return nil
	})
}
