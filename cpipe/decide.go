package cpipe

import (
	"context"
	"fmt"
)

// A Verdict is the exact answer for an instance.
type Verdict struct {
	// Separable says that there is an order with no crossing.
	Separable bool
	// Solution is a crossing-free order after a yes, and nil after a no.
	Solution *Solution
	// Conflicts are independent reasons for a no, at least one. They are every
	// pair of passes that must cross, up to 2²⁰ of them, and one witness or more
	// for each part of the instance that fails with no such pair.
	Conflicts []Conflict
	// Forced is a lower bound on the crossings of any order. It counts each
	// conflict that holds in every class, and the pairs that were not listed.
	Forced int
	// Bridges counts the pairs of the kind "bridge", listed or not.
	Bridges int

	// partial is complete, and has no crossing outside the tangles that failed.
	partial *Solution
	// failed marks the edges with an end in a tangle that has no crossing-free order.
	failed []bool
	// inClass says that Decide was given a class, which Arrange must then keep.
	inClass bool
}

// A Conflict is a set of edges that cannot be ordered with no crossing.
type Conflict struct {
	// Kind is "cross" for two passes that cross in one disc, or "bridge" if one
	// of them is not Own; "swap" for two that leave a shared stretch on swapped
	// sides; "tangle" for any other witness; and "class" for one that holds only
	// under the given class.
	Kind string
	// Edges are the witness, ascending. For a pair, they are one edge of each
	// pass, at At. Any other witness is shrunk until it needs each of its paths
	// between two forks or ends, unless it is so large that this would take
	// longer than some seconds.
	Edges []Edge
	// At is a cluster where the conflict shows.
	At Cluster
}

// Decide reports whether in has a crossing-free order. With a class, only
// embeddings of G₀ in that class count; with nil, any does. A no is a verdict.
// The error is for a malformed instance or class, or for the end of ctx.
func Decide(ctx context.Context, in *Instance, class *Embedding[Dart]) (*Verdict, error) {
	if err := validate(in, class); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	f := fuse(in)
	var v *Verdict
	var err error
	if class == nil {
		v, err = decideAny(ctx, f)
	} else {
		v, err = decideInClass(ctx, f, class)
	}
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	v.lift(f)
	if v.Separable = len(v.Conflicts) == 0; v.Separable {
		if err := verify(in, v.partial, class); err != nil {
			return nil, fmt.Errorf("cpipe: internal error: an order failed its check: %w", err)
		}
		v.Solution, v.inClass = v.partial, class != nil
	}
	return v, nil
}

// lift turns a verdict on f into one on its source. The edges of conflicts are
// the source's already.
func (v *Verdict) lift(f *fusion) {
	failed := make([]bool, len(f.along))
	for e, d := range f.along {
		failed[e] = v.failed[d/2]
	}
	v.partial, v.failed = f.lift(v.partial), failed
	for i := range v.Conflicts {
		v.Conflicts[i].At = f.sourceCluster[v.Conflicts[i].At]
	}
}

// decideInClass asks the derivative. Only after a no does it ask whether the
// class is to blame.
func decideInClass(ctx context.Context, f *fusion, class *Embedding[Dart]) (*Verdict, error) {
	whole := f.inClass(class)
	s, err := whole.solve(ctx)
	if s != nil || err != nil {
		return &Verdict{partial: s, failed: make([]bool, len(whole.edge))}, err
	}
	v, err := decideAny(ctx, f)
	if err == nil && len(v.Conflicts) == 0 {
		v.Conflicts, err = findWitnesses(ctx, f, whole.edge, []*problem{whole}, "class")
	}
	return v, err
}

// decideAny looks for pairs first, since they are cheap to find and spare the
// solvers the tangles that have one.
func decideAny(ctx context.Context, f *fusion) (*Verdict, error) {
	ix := newIndex(&f.Instance)
	free := freeDiscs(ix)
	pairs, err := findPairs(ctx, ix, f, free)
	if err != nil {
		return nil, err
	}
	c := cutTangles(ix, free)
	failed := make([]bool, c.Clusters) // by tangle
	for cluster, hasPair := range pairs.failed {
		failed[c.tangle[cluster]] = failed[c.tangle[cluster]] || hasPair
	}
	s := &Solution{Rank: listedRanks(ix), Next: nones[Dart](len(f.DartPort)), Dots: looseDots(ix)}
	refused, err := c.solveTangles(ctx, failed, s)
	if err != nil {
		return nil, err
	}
	witnesses, err := findWitnesses(ctx, f, c.origin, refused, "tangle")
	if err != nil {
		return nil, err
	}
	for _, p := range refused {
		failed[c.tangleOf(p.edge[0])] = true
	}
	v := &Verdict{
		Conflicts: append(pairs.conflicts, witnesses...),
		Forced:    pairs.count + len(witnesses),
		Bridges:   pairs.bridges,
		partial:   s,
		failed:    make([]bool, len(s.Rank)),
	}
	for e, origin := range c.origin {
		v.failed[origin] = v.failed[origin] || failed[c.tangleOf(Edge(e))]
	}
	return v, completeRotations(ctx, ix, s)
}
