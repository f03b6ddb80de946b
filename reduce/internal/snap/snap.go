// Package snap turns lines into walks on a plane graph.
//
// It promises that:
//  1. With straight pipes the graph is plane, by exact predicates. At a tolerance
//     of 0, or one lost in rounding, the points of crossings are rounded and only
//     the combinatorics is exact.
//  2. Each walk and its line stay within the limit of each other, which is
//     just under twice the tolerance.
//  3. Equal input points go to one cluster, and pinned ones do not move. A pinned
//     end is no dead end, and bends no line that it meets from the side.
//  4. A dead end within the tolerance of a line lands on it, unless that would
//     put a spike in the line and the end has found another, or runs along it.
//  5. A line with nothing else near it keeps its vertices, except where it
//     steps back on itself.
//  6. Far-away lines change nothing.
//
// Most of a map needs none of this, so the segments that come near something
// are copied into a noder, and only those are worked on. There vertices within the
// tolerance merge, and edges are threaded through the nodes near them and cut
// where they cross, round after round until nothing changes. Where that has
// brought loosely drawn lines together, their nodes move to the middle, kinks are
// contracted, wedges closed, and false spurs and needless nodes dropped. Each step
// is refused wherever it would break the limit, so errors never add up.
package snap

import (
	"context"
	"errors"
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/crs"
)

// Lines are the input. Snap overwrites Points and Moved.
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
	zoom := magnify(&lines, &opts)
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
	if zoom != 0 {
		scalePoints(g.Points, -zoom)
	}
	return g, ctx.Err()
}

// leastExponent is that of the smallest drawing that is snapped as it is. The
// fourth powers of its last digits are still far from underflow.
const leastExponent = -150

// magnify scales a tiny drawing by a power of two, which is exact, and returns the exponent.
func magnify(lines *Lines, opts *Options) int {
	size, least := opts.Tolerance, math.Ldexp(1, leastExponent)
	for i := 0; i < len(lines.Points) && size < least; i++ {
		size = max(size, math.Abs(lines.Points[i][0]), math.Abs(lines.Points[i][1]))
	}
	if size == 0 || size >= least {
		return 0
	}
	zoom := leastExponent - math.Ilogb(size)
	scalePoints(lines.Points, zoom)
	for i := range lines.Moved {
		lines.Moved[i].Distance = math.Ldexp(lines.Moved[i].Distance, zoom)
	}
	opts.Tolerance = math.Ldexp(opts.Tolerance, zoom)
	return zoom
}

func scalePoints(points []orb.Point, exponent int) {
	for i, p := range points {
		points[i] = orb.Point{math.Ldexp(p[0], exponent), math.Ldexp(p[1], exponent)}
	}
}
