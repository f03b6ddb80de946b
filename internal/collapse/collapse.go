// Package collapse replaces the lines round thin faces by centre lines.
//
// It works on a graph alone, in these steps:
//  1. The graph is triangulated, and the triangles are found that fill its thin
//     faces, or long thin parts of others. Those that touch form a region.
//  2. Each region gets a skeleton: the chordal axis of its outline, pruned to
//     the places where other edges attach.
//  3. Each street, from one junction to the next, becomes a walk on the
//     skeletons. Streets that only cross are parted again, and short links contracted.
//  4. Junctions go where their arms point, and the lines between are smoothed.
//  5. Wherever a point has moved too far the triangles round it are given up,
//     and the steps are repeated.
//
// Every edge becomes a walk between the images of its ends, so nothing is ever
// cut. The result may cross itself, as a bridge does, and has no node there.
package collapse

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/progress"
)

const none = -1

// A Graph is a network with straight edges. Within a layer, edges should meet
// only at their ends; any others are left as they are. A bridge is two vertices
// at one point.
type Graph struct {
	crs.Metric
	Points []orb.Point
	Edges  [][2]int32
	// Width is that of each edge, above 0. Two edges fuse where they are nearer
	// than the mean of their widths.
	Width []float64
	// Layer may number the edges from 0. Those of different layers never fuse.
	Layer []int32
	// Role may say what each vertex is for; nil makes all of them stops.
	Role []Role
	// Eager also fuses short wedges, dead ends and separate components.
	Eager bool
}

// A Role says whether the result needs a node for a vertex.
type Role uint8

// The roles.
const (
	// A Stop always has a node, at which the paths of its edges end.
	Stop Role = iota
	// A Bend has one if it does not move, or is a junction.
	Bend
	// A Crossing is a Bend that lies on a straight line, and goes if the lines that cross there move.
	Crossing
)

// A Result is a coarser graph, and the way of each edge through it.
type Result struct {
	Points []orb.Point
	// Kept is the vertex that each node is, if that has not moved, and otherwise -1.
	Kept []int32
	// Image is the node of each vertex, or -1 for one that is no stop and has gone.
	Image []int32
	// Paths has the nodes along each edge, from its first vertex to its second,
	// and Shares says for each how far along the edge it belongs, from 0 to 1.
	Paths  flat.Lists
	Shares []float64
}

// mostShift is how far a point may move, in widths. It is a little under the
// promised 2, for the error of the projection and of the last simplification.
const mostShift = 1.95

// mostRounds bounds the attempts. The area given up round a fault doubles in
// radius with each, and the last gives up everything.
const mostRounds = 8

// Run collapses a graph, and leaves it unchanged.
func Run(ctx context.Context, g Graph) (*Result, error) {
	n := newNetwork(g)
	meshes, err := n.triangulate(ctx)
	if err != nil {
		return nil, err
	}
	var regions []*region
	err = par.Together(ctx, func(context.Context) error {
		n.findStreets()
		return nil
	}, func(ctx context.Context) (err error) {
		for _, m := range meshes {
			m.measure()
			m.findCandidates()
		}
		regions, err = chooseRegions(ctx, meshes)
		return err
	})
	for round := 0; err == nil; round++ {
		progress.Report(ctx, "finding centre lines", 1-0.5/float64(1+round))
		var p *plan
		var crowded bool
		err = par.Together(ctx, func(ctx context.Context) error {
			p = newPlan(n, regions)
			p.walkStreets()
			p.partBridges()
			p.restoreLoneStreets()
			p.contract()
			p.shape()
			return ctx.Err()
		}, func(context.Context) error {
			crowded = n.crowded(meshes)
			return nil
		})
		if err != nil {
			return nil, err
		}
		faults := p.faults()
		if len(faults) == 0 {
			if effects, ok := ctx.Value(effectsKey{}).(*Effects); ok {
				*effects = Effects{Crowded: crowded, LostBridges: p.lostBridges()}
			}
			return p.result(), nil
		}
		if regions = nil; round+1 < mostRounds {
			spare(meshes, faults, round)
			regions, err = chooseRegions(ctx, meshes)
		}
	}
	return nil, err
}
