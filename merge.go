package unlap

import (
	"context"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/hint"
	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/words"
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
	// Share names properties, such as a travel time, whose value is divided among
	// a feature's pieces by length. Each line has the sum of its pieces.
	Share []string
	// ByDirection adds count_forward and count_backward, and NAME_forward and
	// NAME_backward for each property of Sum and Share.
	ByDirection bool
	// Oneway names the property that says which way a line may be driven: along it
	// for yes, true, 1 and FT, against it for -1, reverse and TF, and otherwise both
	// ways. The result has it as "yes" or "no", and a one-way line runs with its traffic.
	// With Onto, it is the default for the base's property.
	Oneway string
	// SourceID names a property that sources lists in place of feature numbers.
	// "id" is the feature's own id, where it has no such property.
	SourceID string
	// DecimalComma reads text in the properties of totals with a comma as the decimal
	// mark, and dots between the thousands.
	DecimalComma bool
	// Onto, if it has a Base, makes Merge write that: cut at its junctions, with
	// its own properties, base (the number of its feature), count, sources and the
	// totals. A pass counts by the share of the line that it covers.
	Onto Onto
}

func (opts MergeOptions) totals() attr.Options {
	return attr.Options{
		Sum: opts.Sum, First: opts.First, Mean: opts.Mean, Min: opts.Min, Max: opts.Max, List: opts.List,
		Share: opts.Share, ByDirection: opts.ByDirection, Oneway: opts.Oneway, SourceID: opts.SourceID, DecimalComma: opts.DecimalComma,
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
	if opts.Onto != (Onto{}) {
		return mergeOnto(ctx, layer, opts)
	}
	in, err := newInput(ctx, layer, opts.Options, networkJoining)
	if err != nil {
		return nil, err
	}
	in.offerEarlyHint(ctx)
	result := in.newResult(mergeCommand)
	defer in.restoreUnits(result)
	report := &result.Report
	plan, drawings, err := planAndReduce(ctx, in, opts.totals(), report)
	if err != nil {
		return nil, err
	}
	edges, err := findEdges(ctx, in, drawings, network.Options{Directed: opts.Directed, NodeCrossings: opts.NodeCrossings}, report)
	if err != nil {
		return nil, err
	}
	if len(opts.Share) > 0 {
		network.SetShares(edges, len(in.Layer.Features))
	} else {
		edges = network.JoinTurns(edges, plan, opts.Directed)
	}
	merged, err := network.Merge(ctx, edges, plan)
	if err != nil {
		return nil, err
	}
	return result.withNetwork(ctx, in, plan, merged)
}

// planAndReduce checks the properties while it snaps, so that a slip is reported at once.
func planAndReduce(ctx context.Context, in *input, totals attr.Options, report *Report) (plan *attr.Plan, drawings []*reduce.Drawing, err error) {
	used, lostIdentity := make([]bool, len(in.Layer.Features)), false
	for i := range used {
		used[i] = in.Has(i)
		lostIdentity = lostIdentity || used[i] && features.HasIdentity(&in.Layer.Features[i])
	}
	if lostIdentity && totals.SourceID != attr.OwnID {
		report.warn("merged lines keep no feature ids or foreign members; --source-id id lists the ids in sources")
	}
	err = par.Together(ctx, func(ctx context.Context) (err error) {
		plan, err = attr.NewPlan(ctx, in.Layer, used, totals)
		return err
	}, func(ctx context.Context) (err error) {
		drawings, err = in.draw(ctx, report, true)
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	report.Warnings = append(report.Warnings, plan.Warnings...)
	return plan, drawings, nil
}

var networkFate = fate{"left out", "in no line's sources or totals, and only in clean's --changes"}

// findEdges cuts the drawings into edges, and reports on them meanwhile.
func findEdges(ctx context.Context, in *input, drawings []*reduce.Drawing, opts network.Options, report *Report) (edges []network.Edge, err error) {
	opts.Snap, opts.Effects = in.reduce.Snap, &network.SnapEffects{}
	err = par.Together(ctx, func(ctx context.Context) (err error) {
		edges, err = network.Edges(ctx, drawings, opts)
		return err
	}, func(ctx context.Context) error {
		return report.hintSnap(ctx, in, report.addDrawings(in.Layer, drawings, networkFate))
	})
	report.addSnapEffects(in, opts.Effects)
	return edges, err
}

// addSnapEffects tells where snapping has changed the network, or could not finish.
func (r *Report) addSnapEffects(in *input, effects *network.SnapEffects) {
	if r.NewJunctions = len(effects.NewJunctions); r.NewJunctions > 0 {
		r.warn("%s", hint.NewJunctions(in.Layer, effects.NewJunctions, in.reduce.GroupBy))
	}
	if effects.Leftover > 0 && r.Width > 0 {
		r.warn("lines overlap for a length of %s or more, first at %s, where a centre line lies on a line that it does not meet; "+
			"check --for overlaps lists these places in the result", words.Figure(effects.Leftover), plane.Text(effects.LeftoverAt))
	} else if effects.Leftover > 0 {
		r.warn("lines still overlap for a length of %s or more, first at %s, since no point may move more than twice the snap; "+
			"a larger --snap, or merging the result again, joins more of them", words.Figure(effects.Leftover), plane.Text(effects.LeftoverAt))
	}
}

// withNetwork completes a result by the lines of a network, among the features that pass through.
func (r *Result) withNetwork(ctx context.Context, in *input, plan *attr.Plan, lines *network.Lines) (_ *Result, err error) {
	report := &r.Report
	report.LinesOut, report.Disputed, report.Cut = len(lines.Features), lines.Disputed, lines.Cut(report.Features)
	if report.LengthOut, err = features.Length(ctx, in.metric, lines.Features, false); err != nil {
		return nil, err
	}
	if stale := hint.StaleNodes(plan); stale != "" && (report.Cut > 0 || lines.Joined) {
		report.warn("%s", stale)
	}
	if !plan.HasOneway() {
		report.hint(hint.Oneway(in.Layer, plan, lines.Passes))
	}
	r.OK, r.style = true, plotStyle{plan: plan}
	r.Layer = features.With(in.Layer, in.Interleave(lines.Features, lines.FirstSources()))
	r.Layer.Fields = lines.Fields
	report.warnOfAntimeridian(in, r.Layer)
	return r, nil
}
