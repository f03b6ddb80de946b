// Package layout makes the first mesh of an ordered drawing, with each lane as
// near to its full width as plain offsets can take it.
//
// It starts from the paper's thickening of H (section 2), which is hair-thin but
// right by construction. Each point then gets a target, its place if nothing were
// in the way, and goes as far towards it as the mesh's gate allows.
package layout

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/reduce"
)

const none = mesh.None

// A StandIn is a point with the flag [mesh.StandIn].
type StandIn struct {
	Point int32
	// Vertex is the vertex of G₀ that it stands in for, with some others.
	Vertex cpipe.Vertex
	// Own says that the line has a vertex of its own there, and this is its point.
	Own bool
}

// A TooCloseError names a place at which no valid mesh could be made.
type TooCloseError struct {
	Line int32
	At   orb.Point
}

func (*TooCloseError) Error() string { return "too close together for doubles to hold their lanes" }

// Lay returns a valid mesh of the strands of d in an order, with only the
// crossings that the order plans. work is as for [mesh.Mesh.Allow].
func Lay(ctx context.Context, d *reduce.Drawing, order *cpipe.Solution, f *mesh.Frame, work int64) (*mesh.Mesh, []StandIn, error) {
	s, err := newStart(ctx, newBundles(d, order, f))
	if err != nil {
		return nil, nil, err
	}
	s.m.Allow(work)
	s.leaveTangles()
	s.straighten(ctx)
	s.unfold(ctx)
	s.enlargeJunctions(ctx)
	if err := s.findTargets(ctx); err != nil {
		return nil, nil, err
	}
	s.moveToTargets(ctx)
	return s.m, s.standIns, ctx.Err()
}
