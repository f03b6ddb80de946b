package unlap

import (
	"context"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/reduce"
)

var mergeCommand = declare(command{name: "merge", network: true})

// MergeOptions control [Merge].
type MergeOptions struct {
	Options
	// Directed keeps opposite directions apart.
	Directed bool
	// NodeCrossings cuts lines where they cross with no shared vertex.
	NodeCrossings bool
	// Sum and First name properties to be replaced by their sum, or their first
	// value, over the passes along a stretch. Nulls are skipped.
	Sum, First []string
	// Mean, Min, Max and List (of distinct values) do likewise, but write under
	// NAME_mean, NAME_min, NAME_max and NAME_list.
	Mean, Min, Max, List []string
	// DecimalComma reads text in those properties with a comma as the decimal
	// mark, and dots between the thousands.
	DecimalComma bool
}

func (opts MergeOptions) totals() attr.Options {
	return attr.Options{
		Sum: opts.Sum, First: opts.First, Mean: opts.Mean, Min: opts.Min, Max: opts.Max, List: opts.List,
		DecimalComma: opts.DecimalComma,
	}
}

// Merge writes each stretch of a layer's lines once, as a LineString that ends
// where a line ends, at a junction, or where its sources change. Junctions are
// shared end points, so the result is routable.
//
// Each line has the properties count (passes over it) and sources (feature
// numbers), and those of its sources, null where they disagree. A name that
// Merge adds and the layer already has gets a leading underscore.
func Merge(ctx context.Context, layer *geo.Layer, opts MergeOptions) (*Result, error) {
	in, err := newInput(ctx, layer, opts.Options, networkJoining)
	if err != nil {
		return nil, err
	}
	result := in.newResult(mergeCommand)
	report := &result.Report
	plan, drawings, err := planAndReduce(ctx, in, opts.totals(), report)
	if err != nil {
		return nil, err
	}
	edges, err := findEdges(ctx, in, drawings, network.Options{Directed: opts.Directed, NodeCrossings: opts.NodeCrossings}, report)
	if err != nil {
		return nil, err
	}
	merged, err := network.Merge(ctx, edges, plan)
	if err != nil {
		return nil, err
	}
	result.OK, result.style = true, plotStyle{plan: plan}
	if result.Layer, err = report.addLines(ctx, in, merged); err != nil {
		return nil, err
	}
	report.warnOfAntimeridian(in, drawings, result.Layer)
	return result, nil
}

// planAndReduce checks the properties while it snaps, so that a slip is reported at once.
func planAndReduce(ctx context.Context, in *input, totals attr.Options, report *Report) (plan *attr.Plan, drawings []*reduce.Drawing, err error) {
	used, lostIdentity := make([]bool, len(in.Layer.Features)), false
	for i := range used {
		used[i] = in.Has(i)
		lostIdentity = lostIdentity || used[i] && features.HasIdentity(&in.Layer.Features[i])
	}
	if lostIdentity {
		report.warn("merged lines keep no feature ids or foreign members; their sources are the numbers of the features")
	}
	err = par.Together(ctx, func(ctx context.Context) (err error) {
		plan, err = attr.NewPlan(ctx, in.Layer, used, totals)
		return err
	}, func(ctx context.Context) (err error) {
		drawings, err = reduce.Reduce(ctx, in.Drawn, in.reduce)
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	report.Warnings = append(report.Warnings, plan.Warnings...)
	return plan, drawings, nil
}

// findEdges cuts the drawings into edges, and reports on them meanwhile.
func findEdges(ctx context.Context, in *input, drawings []*reduce.Drawing, opts network.Options, report *Report) (edges []network.Edge, err error) {
	opts.ClearBridges = in.reduce.Snap > 0
	err = par.Together(ctx, func(ctx context.Context) (err error) {
		edges, err = network.Edges(ctx, drawings, opts)
		return err
	}, func(ctx context.Context) error {
		return report.hintSnap(ctx, in, report.addDrawings(in.Layer, drawings, "left out"))
	})
	return edges, err
}

// addLines reports the lines of a network, and returns them as a layer with
// the features that pass through.
func (r *Report) addLines(ctx context.Context, in *input, lines *network.Lines) (out *geo.Layer, err error) {
	r.LinesOut, r.Disputed = len(lines.Features), lines.Disputed
	if r.LengthOut, err = features.Length(ctx, in.metric, lines.Features, false); err != nil {
		return nil, err
	}
	out = features.With(in.Layer, in.Interleave(lines.Features, lines.FirstSource))
	out.Fields = lines.Fields
	return out, nil
}
