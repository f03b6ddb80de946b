// Package snap turns lines into walks on a plane graph.
//
// It promises that:
//  1. With straight pipes the graph is plane, by exact predicates. At a tolerance
//     of 0, or one lost in rounding, the points of crossings are rounded and only
//     the combinatorics is exact.
//  2. Each walk and its line stay within the limit of each other, which is
//     just under twice the tolerance.
//  3. Equal input points go to one cluster, and pinned ones do not move.
//  4. A dead end within the tolerance of a line lands on it, unless that would
//     put a spike in the line and the end has found another.
//  5. A line with nothing else near it keeps its vertices.
//
// Most of a map needs none of this, so the segments that come near something
// are copied into a noder, and only those are worked on. There vertices within the
// tolerance merge, and edges are threaded through the nodes near them and cut
// where they cross, round after round until nothing changes. Where that has
// brought loosely drawn lines together, their nodes move to the middle, kinks are
// contracted, wedges closed and needless nodes dropped. Each step is refused
// wherever it would break the limit, so errors never add up.
package snap

import (
	"context"
	"errors"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/crs"
)

// Lines are the input. Snap overwrites Points.
type Lines struct {
	// Line i has the positions from Start[i] up to Start[i+1].
	Start  []int32
	Points []orb.Point
	// Pinned are the positions that must not move.
	Pinned []int32
	// Moved are the positions that have used up some of their limit already.
	Moved []Move
}

// A Move says that a position has been moved, by at most the tolerance.
type Move struct {
	Position int32
	Distance float64
}

// Options control Snap.
type Options struct {
	crs.Metric
	// Tolerance is the distance within which lines coincide.
	Tolerance float64
	// Dots gives an inner edge to each line that has no length.
	Dots bool
	// KeepVertices keeps the vertices that add nothing to the shape, for their heights.
	KeepVertices bool
	// MaxEdges limits the edges of all walks together.
	MaxEdges int
}

// A Graph is a plane graph with a walk for each line. Its fields are those of
// a reduce.Drawing before any passes are joined.
type Graph struct {
	Points      []orb.Point
	Next        []cpipe.Port
	PortCluster []cpipe.Cluster
	// Line i has the edges from First[i] up to First[i+1].
	First       []cpipe.Edge
	DartCluster []cpipe.Cluster
	DartPort    []cpipe.Port
	Place       []float64
	Own         []bool
	// Pinned are the clusters of the pinned positions that still have a walk.
	Pinned []cpipe.Cluster
	// Forks are the clusters at which snapping may hide that lines part at an input vertex.
	Forks []cpipe.Cluster
}

// ErrTooMany says that the walks would have more than MaxEdges edges.
var ErrTooMany = errors.New("too many edges")

// Snap returns the graph that the lines cover.
func Snap(ctx context.Context, lines Lines, opts Options) (*Graph, error) {
	n := newNetwork(lines, opts)
	m, err := n.newNoder(ctx)
	if err != nil {
		return nil, err
	}
	switch {
	case len(m.sources) == 0:
	case n.exact:
		m.nodeExactly()
	default:
		m.snap()
	}
	if m.err != nil {
		return nil, m.err
	}
	g, exact, err := n.assemble(ctx, m)
	if err != nil {
		return nil, err
	}
	g.layPipes(exact)
	return g, ctx.Err()
}
