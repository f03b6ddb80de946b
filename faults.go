package unlap

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/reduce"
)

// A Fault is something that [Check] can look for.
type Fault string

// The faults. The last four are those of a road network, which [Clean] mends.
const (
	// Crossings are those that cannot be avoided when the lines are pulled apart.
	Crossings Fault = "crossings"
	// Overlaps are the stretches that more than one line follows.
	Overlaps Fault = "overlaps"
	// Undershoots are dead ends that stop just short of a line.
	Undershoots Fault = "undershoots"
	// Overshoots are dead ends that run just past a line.
	Overshoots Fault = "overshoots"
	// Islands are all connected parts of the network but the longest.
	Islands Fault = "islands"
	// PseudoNodes are the points at which just two lines meet, end to end.
	PseudoNodes Fault = "pseudo-nodes"
)

// defaultWithin is how far a dead end may miss a line, in metres or the file's
// units, and be a slip rather than meant: about half the width of a street.
const defaultWithin = 5

var networkFaults = []Fault{Undershoots, Overshoots, Islands, PseudoNodes}

// A faultSet holds those that were asked for.
type faultSet map[Fault]bool

func (opts CheckOptions) faults() (faultSet, error) {
	asked := faultSet{Overlaps: opts.Overlaps, Crossings: !opts.Overlaps && len(opts.For) == 0}
	for _, fault := range opts.For {
		if fault != Crossings && fault != Overlaps && !slices.Contains(networkFaults, fault) {
			return nil, option.Errorf("--for", "--for %q is unknown; use crossings, overlaps, undershoots, overshoots, islands or pseudo-nodes", fault)
		}
		asked[fault] = true
	}
	if opts.Within != 0 && !asked[Undershoots] && !asked[Overshoots] {
		return nil, option.Errorf("--within", "--within is the reach of --for undershoots or overshoots; ask for one of them")
	}
	return asked, validateDistance("--within", opts.Within)
}

func (asked faultSet) ofNetwork() bool {
	return slices.ContainsFunc(networkFaults, func(f Fault) bool { return asked[f] })
}

// within returns the reach for a fault, or 0 if it was not asked for.
func (asked faultSet) within(fault Fault, within float64) float64 {
	if !asked[fault] {
		return 0
	}
	return cmp.Or(within, defaultWithin)
}

// networkConflicts finds the faults of a network by mending it, so that what
// Check finds is just what Clean would change.
func networkConflicts(ctx context.Context, in *input, drawings []*reduce.Drawing, asked faultSet, within float64) (conflicts []Conflict, err error) {
	if in.reduce.Join != reduce.JoinAll {
		shared := in.reduce
		shared.Join, shared.JoinBy = reduce.JoinAll, [2]string{}
		if drawings, err = reduce.Reduce(ctx, in.Drawn, shared); err != nil {
			return nil, err
		}
	}
	edges, err := network.Edges(ctx, drawings, network.Options{Snap: in.reduce.Snap})
	if err != nil {
		return nil, err
	}
	add := func(kind string, c network.Change) {
		conflict := newConflict(in.Layer, kind, c.Features, c.At)
		conflict.Size = c.Size
		conflicts = append(conflicts, conflict)
	}
	graph := network.NewGraph(drawings, edges)
	if asked[PseudoNodes] {
		for _, c := range graph.PseudoNodes() {
			add("pseudo-node", c)
		}
	}
	if asked[Islands] {
		for _, c := range graph.Islands(math.Inf(1)) {
			add("island", c)
		}
	}
	repairs, err := graph.Repair(ctx, network.Repairs{Extend: asked.within(Undershoots, within), Trim: asked.within(Overshoots, within), Snap: in.reduce.Snap})
	for _, c := range repairs {
		add(map[string]string{network.Extended: "undershoot", network.Trimmed: "overshoot"}[c.Kind], c)
	}
	sortConflicts(conflicts)
	return conflicts, err
}
