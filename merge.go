package unlap

import (
	"context"
	"slices"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/internal/stretch"
	"github.com/unlap/unlap/reduce"
)

// Merge writes each stretch of a layer's lines once, as a LineString that ends
// where a line ends, at a junction, or where its sources change. Junctions are
// shared end points, so the result is routable.
//
// Each line has the properties count (passes over it) and sources (feature
// numbers), and those of its sources, null where they disagree. A name that
// Merge adds and the layer already has gets a leading underscore.
func Merge(ctx context.Context, layer *geo.Layer, opts MergeOptions) (*Result, error) {
	j, err := newJob(ctx, "merge", layer, opts.Options)
	if err != nil {
		return nil, err
	}
	j.options.Join = reduce.JoinAll
	var m *merging
	err = together(ctx, func(ctx context.Context) (err error) {
		m, err = newMerging(ctx, j, opts)
		return err
	}, j.reduce)
	if err != nil {
		return nil, err
	}
	j.warnOfZeroLength("left out")
	err = together(ctx, func(ctx context.Context) error {
		return j.eachGroup(ctx, "merging", m.mergeGroup)
	}, func(ctx context.Context) error {
		j.measure()
		return j.hintSnap(ctx)
	})
	if err != nil {
		return nil, err
	}
	j.report.LinesOut = len(m.lines)
	if j.report.LengthOut, err = j.length(ctx, m.lines); err != nil {
		return nil, err
	}
	agreements := make([]*attr.Agreement, len(m.workers))
	for i := range m.workers {
		agreements[i] = &m.workers[i].Agreement
	}
	j.report.Disputed = attr.Disputed(agreements...)
	out := withFeatures(j.layer, j.interleave(m.lines, m.from))
	if out.Fields = m.plan.Fields(); len(m.lines) == 0 {
		out.Fields = append(out.Fields, m.plan.AddedFields()...)
	}
	j.warnOfNewSteps(layer, out)
	return &Result{OK: true, Layer: out, Report: j.report}, nil
}

// A merging gathers the lines of Merge, with the first source of each in from.
type merging struct {
	opts    MergeOptions
	snapped bool
	plan    *attr.Plan
	workers []mergeWorker
	lines   []geo.Feature
	from    []int32
}

type mergeWorker struct {
	attr.Merger
	stretch.Tracer
	passes []attr.Pass
	// Padding keeps two workers out of one cache line.
	_ [64]byte
}

// newMerging checks the properties, so that a slip is reported at once.
func newMerging(ctx context.Context, j *job, opts MergeOptions) (*merging, error) {
	used, lostIdentity := make([]bool, len(j.layer.Features)), false
	for i := range used {
		used[i] = j.hasLines(i)
		lostIdentity = lostIdentity || used[i] && hasIdentity(&j.layer.Features[i])
	}
	if lostIdentity {
		j.warn("merged lines keep no feature ids or foreign members; their sources are the numbers of the features")
	}
	plan, err := attr.NewPlan(ctx, j.layer, used, attr.Options{
		Sum: opts.Sum, First: opts.First, Mean: opts.Mean, Min: opts.Min, Max: opts.Max, List: opts.List,
	})
	return &merging{opts: opts, snapped: j.report.Snap > 0, plan: plan, workers: make([]mergeWorker, par.Workers())}, err
}

func (m *merging) mergeGroup(ctx context.Context, _ int, d *reduce.Drawing) error {
	n, err := stretch.Find(ctx, d, m.opts.NodeCrossings)
	if err != nil {
		return err
	}
	if m.snapped {
		n.ClearBridges()
	}
	stretches := n.Stretches
	if m.opts.Directed {
		stretches = n.Directed()
	}
	done := len(m.lines)
	m.lines = slices.Grow(m.lines, len(stretches))[:done+len(stretches)]
	m.from = slices.Grow(m.from, len(stretches))
	for _, s := range stretches {
		m.from = append(m.from, d.Lines[s.Line].Feature)
	}
	return par.For(ctx, len(stretches), 256, func(worker, lo, hi int) {
		progress.Report(ctx, "merging", float64(lo)/float64(len(stretches)))
		for i := lo; i < hi; i++ {
			m.lines[done+i] = m.line(&m.workers[worker], d, n, stretches[i])
		}
	})
}

// line returns the feature of a stretch. Its Z and M are those of the first
// source that has the most of them.
func (m *merging) line(w *mergeWorker, d *reduce.Drawing, n *stretch.Network, s stretch.Pass) geo.Feature {
	richness := func(pass stretch.Pass) int { return layoutRank[d.Lines[pass.Line].Source.Layout] }
	best, reversed := s, false
	w.passes = w.passes[:0]
	for _, e := range n.Bundle(s.First) {
		pass, against := n.Along(s, e)
		if against && m.opts.Directed {
			continue
		}
		w.passes = append(w.passes, attr.Pass{Feature: d.Lines[pass.Line].Feature, Against: against})
		if richness(pass) > richness(best) {
			best, reversed = pass, against
		}
	}
	return geo.Feature{Properties: w.Properties(m.plan, w.passes), Geometry: w.Trace(n, best, reversed)}
}

// layoutRank puts a height before a measure.
var layoutRank = [...]int{geo.XY: 0, geo.XYM: 1, geo.XYZ: 2, geo.XYZM: 3}
