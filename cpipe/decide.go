package cpipe

import (
	"context"
	"errors"
)

// A Verdict is the exact answer for an instance.
type Verdict struct {
	Separable bool
	// Solution is a crossing-free order after a yes, and nil after a no.
	Solution *Solution
	// Conflicts are the independent reasons for a no.
	Conflicts []Conflict
	// Forced is a lower bound on the crossings of any order.
	Forced int

	// partial is complete, and has no crossing outside the tangles that failed.
	partial *Solution
	// failed marks the edges with an end in a tangle that has no crossing-free order.
	failed []bool
	// inClass says that Decide was given a class, which Arrange must then keep.
	inClass bool
}

// A Conflict is a set of edges that cannot be ordered with no crossing.
type Conflict struct {
	// Kind is "cross" for two passes that cross in one disc, "swap" for two that
	// leave a shared stretch on swapped sides, "tangle" for any other witness,
	// and "class" for one that holds only under the given class.
	Kind string
	// Edges are the witness. For a pair, they are one edge of each pass, at At.
	Edges []Edge
	// At is a cluster where the conflict shows.
	At Cluster
}

// Decide reports whether in has a crossing-free order. With a class, only
// embeddings of G₀ in that class count; with nil, any does.
func Decide(ctx context.Context, in *Instance, class *Embedding[Dart]) (*Verdict, error) {
	return nil, errors.ErrUnsupported
}
