package unlap

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/match"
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

// MergeBatches is [Merge] onto a base, for more lines than fit in memory. It calls
// scan, which must give each batch to add in turn, as geofile.Scan does. Of a line
// it keeps only its properties, the streets that it follows and the parts that
// found none, so a plot of the result does not show the input. Features with no
// Numbers are numbered on from the batch before.
func MergeBatches(ctx context.Context, scan func(add func(batch *geo.Layer) error) error, opts MergeOptions) (*Result, error) {
	m, err := newOntoMerger(ctx, opts)
	if err != nil {
		return nil, err
	}
	all := new(geo.Layer)
	err = scan(func(batch *geo.Layer) error {
		if batch != nil && batch.Numbers == nil {
			batch = new(*batch)
			for i := range batch.Features {
				batch.Numbers = append(batch.Numbers, len(all.Features)+i)
			}
		}
		in, err := m.take(ctx, batch)
		if err != nil {
			return err
		}
		all.CRS, all.Fields = in.Layer.CRS, in.Layer.Fields
		for i := range batch.Features {
			all.Features, all.Numbers = append(all.Features, features.Detached(&batch.Features[i])), append(all.Numbers, batch.Number(i))
		}
		return m.add(ctx, in)
	})
	if err != nil {
		return nil, err
	}
	plan, err := m.plan(ctx, all)
	if err != nil {
		return nil, err
	}
	return m.finish(ctx, all, plan)
}

// mergeOnto writes the base, with the totals of the lines that are laid on it.
func mergeOnto(ctx context.Context, layer *geo.Layer, opts MergeOptions) (*Result, error) {
	m, err := newOntoMerger(ctx, opts)
	if err != nil {
		return nil, err
	}
	in, err := m.take(ctx, layer)
	if err != nil {
		return nil, err
	}
	plan, err := m.plan(ctx, in.Layer) // before the long work, since it finds slips in names
	if err != nil {
		return nil, err
	}
	if err := m.add(ctx, in); err != nil {
		return nil, err
	}
	return m.finish(ctx, in.Layer, plan)
}

// An ontoMerger gathers the passes of lines along a base.
type ontoMerger struct {
	*Matcher
	totals attr.Options
	tally  *match.Tally
	// used says of each feature whether it has lines.
	used      []bool
	unmatched geo.Layer
}

func newOntoMerger(ctx context.Context, opts MergeOptions) (*ontoMerger, error) {
	if err := opts.refuseWithOnto(); err != nil {
		return nil, err
	}
	totals := opts.totals()
	opts.Onto.Oneway, totals.Oneway = cmp.Or(opts.Onto.Oneway, totals.Oneway), ""
	m, err := newMatcher(ctx, MatchOptions{opts.Options, opts.Onto}, mergeCommand)
	if err != nil {
		return nil, err
	}
	return &ontoMerger{Matcher: m, totals: totals, tally: m.base.job.NewTally()}, nil
}

func (m *ontoMerger) take(ctx context.Context, batch *geo.Layer) (*input, error) {
	in, err := m.base.read(ctx, batch, m.opts, networkJoining)
	if err != nil {
		return nil, err
	}
	for i := range in.Layer.Features {
		m.used = append(m.used, in.Has(i))
	}
	return in, nil
}

func (m *ontoMerger) add(ctx context.Context, in *input) error {
	laid, err := m.lay(ctx, in)
	if err != nil {
		return err
	}
	m.tally.Add(laid)
	left := *laid.Unmatched
	left.Features, left.Numbers = append(m.unmatched.Features, left.Features...), append(m.unmatched.Numbers, left.Numbers...)
	m.unmatched = left
	return nil
}

func (m *ontoMerger) plan(ctx context.Context, all *geo.Layer) (*attr.OntoPlan, error) {
	return attr.NewOntoPlan(ctx, all, m.used, m.totals, m.base.in.Layer)
}

func (m *ontoMerger) finish(ctx context.Context, all *geo.Layer, plan *attr.OntoPlan) (*Result, error) {
	lines, from, err := m.tally.Merge(ctx, plan)
	if err != nil {
		return nil, err
	}
	result, base := m.newResult(all), m.base.in
	defer base.restoreUnits(result)
	report := &result.Report
	report.addOntoPlan(base.Layer, plan)
	report.LinesOut, result.Unmatched, result.style.plan = len(lines), &m.unmatched, plan.Plan
	report.LengthOut, err = features.Length(ctx, base.metric, lines, false)
	result.Layer = features.With(base.Layer, base.Interleave(lines, from))
	return result, err
}

// addOntoPlan tells what does not reach the lines of the base.
func (r *Report) addOntoPlan(base *geo.Layer, plan *attr.OntoPlan) {
	r.Warnings = append(r.Warnings, plan.Warnings...)
	if others := r.Polygons + r.Points; others > 0 {
		r.warn("only lines are laid on the base, so the points or polygons of %s are left out%s",
			words.Count(others, "feature"), ringsAdvice(r.Polygons))
	}
	if slices.ContainsFunc(base.Features, func(f geo.Feature) bool { return features.HasIdentity(&f) }) {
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
