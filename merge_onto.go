package unlap

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/internal/words"
)

// refuseWithOnto names an option that would reshape the network.
func (opts MergeOptions) refuseWithOnto() error {
	refuse := func(given bool, flag, fix string) error {
		if !given {
			return nil
		}
		return option.Errorf(flag, "%s does not go with --onto, which writes the base as it is; %s", flag, fix)
	}
	return cmp.Or(
		refuse(opts.Directed, "--directed", "--by-direction gives totals for each direction"),
		refuse(opts.NodeCrossings, "--node-crossings", "merge the base with it first"),
		refuse(opts.Width != 0, "--width", "clean the base with it first"),
		refuse(len(opts.GroupBy) > 0, "--group-by", "lay each group on the base in a run of its own"))
}

// mergeOnto writes the base, with the totals of the lines that are laid on it.
func mergeOnto(ctx context.Context, layer *geo.Layer, opts MergeOptions) (*Result, error) {
	if err := opts.refuseWithOnto(); err != nil {
		return nil, err
	}
	totals := opts.totals()
	opts.Onto.Oneway, totals.Oneway = cmp.Or(opts.Onto.Oneway, totals.Oneway), ""
	b, err := newBase(ctx, opts.Onto, opts.Options)
	if err != nil {
		return nil, err
	}
	in, err := b.read(ctx, layer, opts.Options, networkJoining)
	if err != nil {
		return nil, err
	}
	used := make([]bool, len(in.Layer.Features))
	for i := range used {
		used[i] = in.Has(i)
	}
	plan, err := attr.NewOntoPlan(ctx, in.Layer, used, totals, b.in.Layer)
	if err != nil {
		return nil, err
	}
	laid, err := b.job.Lay(ctx, in.Lines)
	if err != nil {
		return nil, err
	}
	lines, from, err := b.job.Merge(ctx, laid, plan)
	if err != nil {
		return nil, err
	}
	result := in.newResult(mergeCommand)
	defer b.in.restoreUnits(result)
	report := &result.Report
	b.addTo(result)
	report.addOntoPlan(in, b, plan)
	report.Snap, report.LinesOut = b.in.reduce.Snap, len(lines)
	report.LengthOut, err = features.Length(ctx, in.metric, lines, false)
	result.OK, result.Unmatched, result.style.plan = true, laid.Unmatched, plan.Plan
	result.Layer = features.With(b.in.Layer, b.in.Interleave(lines, from))
	return result, err
}

// addOntoPlan tells what does not reach the lines of the base.
func (r *Report) addOntoPlan(in *input, b *base, plan *attr.OntoPlan) {
	r.Warnings = append(r.Warnings, plan.Warnings...)
	if others := in.Polygons + in.Points; others > 0 {
		r.warn("only lines are laid on the base, so the points or polygons of %s are left out%s",
			words.Count(others, "feature"), ringsAdvice(in.Polygons))
	}
	if slices.ContainsFunc(b.in.Layer.Features, func(f geo.Feature) bool { return features.HasIdentity(&f) }) {
		r.warn("the base's lines are cut at junctions and keep no feature ids or foreign members; base is the number of the feature")
	}
	const few = 8
	if names := plan.Dropped; len(names) > 0 {
		list := `"` + strings.Join(names[:min(len(names), few)], `", "`) + `"`
		if len(names) > few {
			list += " and more"
		}
		r.hint("not carried onto the base: " + list + "; try --sum, --mean, --first or --list")
	}
}
