// Package snap turns lines into walks on a plane graph.
//
// It promises that:
//  1. With straight pipes the graph is plane, by exact predicates. At tolerance
//     0 the points of crossings are rounded, and only the combinatorics is exact.
//  2. Each walk and its line stay within the limit of each other, which is
//     just under twice the tolerance.
//  3. Equal input points go to one cluster, and pinned ones do not move.
//  4. A dead end within the tolerance of a line lands on it.
//  5. A line with nothing else near it keeps its vertices.
//
// Most of a map needs none of this, so the segments that come near something
// are copied into a mesh, and only that is worked on.
package snap

import (
	"context"
	"errors"
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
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

// Options control Snap. Distances are metres if LonLat is set.
type Options struct {
	LonLat bool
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
}

// ErrTooMany says that the walks would have more than MaxEdges edges.
var ErrTooMany = errors.New("too many edges")

// Snap returns the graph that the lines cover.
func Snap(ctx context.Context, lines Lines, opts Options) (*Graph, error) {
	n := newNetwork(lines, opts)
	m, err := n.troubleMesh(ctx)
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
	return n.assemble(ctx, m)
}

// A frame measures distances near its origin. Positions are never projected,
// since a segment that is straight in degrees is not straight in metres.
type frame struct {
	at     orb.Point
	kx, ky float64
}

// Distance returns the distance from p to the segment ab.
func (o *Options) Distance(p, a, b orb.Point) float64 {
	f := o.frame(p)
	return f.distanceTo(a, b)
}

func (o *Options) frame(p orb.Point) frame {
	if !o.LonLat {
		return frame{p, 1, 1}
	}
	kx, ky := geo.Scale(p)
	return frame{p, kx, ky}
}

// wide returns a frame that understates the distances within r of a box, and the
// box with that margin.
func (o *Options) wide(box orb.Bound, r float64) (frame, orb.Bound) {
	f := frame{kx: 1, ky: 1}
	if o.LonLat {
		_, ky := geo.Scale(orb.Point{})
		f = o.frame(orb.Point{0, min(max(box.Max[1], -box.Min[1])+r/ky, 90)})
	}
	dx, dy := r/f.kx, r/f.ky
	return f, orb.Bound{Min: orb.Point{box.Min[0] - dx, box.Min[1] - dy}, Max: orb.Point{box.Max[0] + dx, box.Max[1] + dy}}
}

// Pad returns a box with a margin of at least r.
func (o *Options) Pad(box orb.Bound, r float64) orb.Bound {
	if r == 0 {
		return box
	}
	_, box = o.wide(box, r)
	return box
}

func (f *frame) offset(p orb.Point) (x, y float64) {
	return (p[0] - f.at[0]) * f.kx, (p[1] - f.at[1]) * f.ky
}

func (f *frame) distance(p orb.Point) float64 {
	x, y := f.offset(p)
	return math.Sqrt(x*x + y*y)
}

// project returns how far along the segment ab, from 0 to 1, its nearest point
// to the origin is, and how far away.
func (f *frame) project(a, b orb.Point) (share, distance float64) {
	ax, ay := f.offset(a)
	dx, dy := (b[0]-a[0])*f.kx, (b[1]-a[1])*f.ky
	along, square := -(ax*dx + ay*dy), dx*dx+dy*dy
	switch {
	case along <= 0:
		return 0, math.Sqrt(ax*ax + ay*ay)
	case along >= square:
		return 1, f.distance(b)
	}
	return along / square, math.Abs(ax*dy-ay*dx) / math.Sqrt(square)
}

func (f *frame) distanceTo(a, b orb.Point) float64 {
	_, distance := f.project(a, b)
	return distance
}

func lerp(a, b orb.Point, share float64) orb.Point {
	return orb.Point{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])}
}
