package unlap

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/hint"
	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/reduce"
)

var cleanCommand = declare(command{name: "clean", network: true})

// CleanOptions control [Clean]. The repairs are off at zero.
type CleanOptions struct {
	// MergeOptions may not set Onto, since a base must not change.
	MergeOptions
	// SplitBy names properties. A line is cut wherever one of them changes.
	SplitBy []string
	// Extend runs a dead end on to a line within this distance.
	Extend float64
	// Trim cuts back a dead end that overshoots a line by up to this distance.
	Trim float64
	// MinComponent drops the islands that are shorter than this. The longest
	// component is no island.
	MinComponent float64
	// Nodes and Changes ask for [Result.Nodes] and [Result.Changes]. A plot shows both.
	Nodes, Changes bool
}

// A NetworkSize counts the parts of a network.
type NetworkSize struct {
	Lines int `json:"lines"`
	// Junctions are the points that three stretches or more leave, and DeadEnds
	// those that one does.
	Junctions  int `json:"junctions"`
	DeadEnds   int `json:"dead_ends"`
	Components int `json:"components"`
}

// Clean makes a graph to route on: [Merge]'s network, mended as the options ask,
// with one LineString from each junction or dead end to the next.
//
// Each line has the properties source and target (node numbers from 1), length,
// component (from 1, the longest) and sources. It is cut between junctions only
// where its group, its direction of travel, a total or a property of SplitBy
// changes. Any other property takes the value that covers most of the line.
func Clean(ctx context.Context, layer *geo.Layer, opts CleanOptions) (*Result, error) {
	if opts.Onto != (Onto{}) {
		return nil, option.Errorf("--onto", "clean changes a network, and --onto must not; clean the base first, then merge onto it")
	}
	err := cmp.Or(validateDistance("--extend", opts.Extend), validateDistance("--trim", opts.Trim), validateDistance("--min-component", opts.MinComponent))
	if err != nil {
		return nil, err
	}
	in, err := newInput(ctx, layer, opts.Options, networkJoining)
	if err != nil {
		return nil, err
	}
	in.offerEarlyHint(ctx)
	result := in.newResult(cleanCommand)
	defer in.restoreUnits(result)
	report := &result.Report
	totals := opts.totals()
	totals.SplitBy, totals.Own = opts.SplitBy, network.GraphColumns
	var plan *attr.Plan
	var drawings []*reduce.Drawing
	err = par.Together(ctx, func(ctx context.Context) (err error) {
		plan, drawings, err = planAndReduce(ctx, in, totals, report)
		return err
	}, func(context.Context) error {
		report.Before = new(NetworkSize(network.SizeOf(in.Lines)))
		return nil
	})
	if err != nil {
		return nil, err
	}
	var graph *network.Graph
	var moves []network.Change
	err = par.Together(ctx, func(ctx context.Context) error {
		edges, err := findEdges(ctx, in, drawings, network.Options{NodeCrossings: opts.NodeCrossings}, report)
		if err == nil {
			graph = network.NewGraph(drawings, edges)
		}
		return err
	}, func(context.Context) error {
		moves = network.Moves(drawings, in.reduce.Snap, in.reduce.Width)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if err := result.mend(ctx, in, graph, moves, opts); err != nil {
		return nil, err
	}
	var dissolved *network.Dissolved
	err = par.Together(ctx, func(ctx context.Context) (err error) {
		dissolved, err = graph.Dissolve(ctx, plan, opts.Directed)
		return err
	}, func(ctx context.Context) error {
		hints, err := hint.Repairs(ctx, graph, opts.repairs(in), opts.MinComponent, in.scaled(defaultWithin, gapShare))
		report.Hints = append(report.Hints, hints...)
		return err
	})
	if err != nil {
		return nil, err
	}
	if report.After = new(NetworkSize(dissolved.Size)); opts.Nodes {
		result.Nodes = dissolved.Nodes(in.Layer.CRS)
	}
	return result.withNetwork(ctx, in, plan, &dissolved.Lines)
}

func (opts CleanOptions) repairs(in *input) network.Repairs {
	return network.Repairs{Extend: opts.Extend, Trim: opts.Trim, Snap: in.reduce.Snap}
}

// mend makes the repairs, and reports them among the earlier changes.
func (r *Result) mend(ctx context.Context, in *input, graph *network.Graph, changes []network.Change, opts CleanOptions) error {
	count := map[string]int{}
	log := func(more iter.Seq[network.Change]) {
		for c := range more {
			if count[c.Kind]++; opts.Changes {
				r.Changes.Features = append(r.Changes.Features, c.Feature(in.Layer))
			}
		}
	}
	if r.Report.Changes = count; opts.Changes {
		r.Changes = &geo.Layer{CRS: in.Layer.CRS, Fields: slices.Clone(network.ChangeColumns)}
	}
	log(slices.Values(changes))
	log(graph.Merges)
	repaired, err := graph.Repair(ctx, opts.repairs(in))
	log(slices.Values(repaired))
	if len(opts.Share) > 0 { // An island takes its share with it.
		graph.SetShares(len(in.Layer.Features))
	}
	log(slices.Values(graph.DropIslands(opts.MinComponent)))
	return err
}
