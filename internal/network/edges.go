package network

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/reduce"
)

// Options say how drawings are cut into edges.
type Options struct {
	// Directed gives a stretch an edge for each direction in which it is passed.
	Directed bool
	// NodeCrossings cuts lines at bridges too.
	NodeCrossings bool
	// Snap is that of the drawings. Above 0, the vertices that lie exactly under a bridge move aside.
	Snap float64
	// Effects, if not nil, asks for edges that can be snapped again with no change,
	// and gets what snapping has done that they do not show.
	Effects *SnapEffects
}

// SnapEffects are what a user must be told of.
type SnapEffects struct {
	// NewJunctions are where snapping has joined lines that both run on.
	NewJunctions []orb.Point
	// Leftover is a length that still overlaps, as it does at LeftoverAt.
	Leftover   float64
	LeftoverAt orb.Point
}

// allowForSnap does what the options ask for after snapping.
func (n *Stretches) allowForSnap(ctx context.Context, opts Options) error {
	n.clearBridges()
	effects := opts.Effects
	if effects == nil {
		return nil
	}
	overlaps, err := n.mendOverlaps(ctx, opts.Snap)
	effects.NewJunctions = append(effects.NewJunctions, n.newJunctions(opts.Snap)...)
	for _, pipe := range overlaps {
		if effects.Leftover == 0 {
			effects.LeftoverAt = n.d.Unwrap(plane.Lerp(pipe[0], pipe[1], 0.5))
		}
		effects.Leftover += crs.Metric{LonLat: n.d.LonLat}.Distance(pipe[0], pipe[1])
	}
	return err
}

// An Edge is a stretch, in the file's coordinates. It runs the way of its first pass.
type Edge struct {
	Line geo.Geometry
	// Passes are in the order of their features.
	Passes []attr.Pass
	Length float64
	Group  int32
	// cleared has the true point of each vertex of the group that was moved from under a bridge.
	cleared map[orb.Point]orb.Point
}

// edgeChunk is how many edges make a brief piece of work.
const edgeChunk = 256

// spareEdges leaves room for repairs to cut one edge in so many, without a copy of them all.
const spareEdges = 32

// Edges returns those of all drawings, in the order of their groups and first passes.
func Edges(ctx context.Context, drawings []*reduce.Drawing, opts Options) (edges []Edge, err error) {
	err = progress.Each(ctx, "merging", len(drawings), func(ctx context.Context, group int) error {
		n, err := FindStretches(ctx, drawings[group], opts.NodeCrossings)
		if err == nil && opts.Snap > 0 {
			err = n.allowForSnap(ctx, opts)
		}
		if err != nil {
			return err
		}
		cleared := make(map[orb.Point]orb.Point, len(n.moved))
		for cluster, p := range n.moved {
			cleared[n.d.Unwrap(p)] = n.d.Unwrap(n.d.Points[cluster])
		}
		stretches := n.All
		if opts.Directed {
			stretches = n.Directed()
		}
		done := len(edges)
		edges = slices.Grow(edges, len(stretches)+len(stretches)/spareEdges)[:done+len(stretches)]
		return par.For(ctx, len(stretches), edgeChunk, func(_, lo, hi int) {
			progress.Report(ctx, "merging", float64(lo)/float64(len(stretches)))
			var tracer Tracer
			for i := lo; i < hi; i++ {
				edges[done+i] = n.edge(&tracer, stretches[i], opts.Directed)
				edges[done+i].Group, edges[done+i].cleared = int32(group), cleared
			}
		})
	})
	return edges, err
}

// edge returns that of a stretch. Its Z and M are those of the first pass that
// has the most of them.
func (n *Stretches) edge(tracer *Tracer, s Pass, directed bool) Edge {
	richness := func(pass Pass) int { return layoutRank[n.d.Lines[pass.Line].Source.Layout] }
	bundle := n.Bundle(s.First)
	best, reversed, passes := s, false, make([]attr.Pass, 0, len(bundle))
	for _, e := range bundle {
		pass, against := n.Along(s, e)
		if against && directed {
			continue
		}
		passes = append(passes, attr.Pass{Feature: n.d.Lines[pass.Line].Feature, Against: against})
		if richness(pass) > richness(best) {
			best, reversed = pass, against
		}
	}
	line := tracer.Trace(n, best, reversed)
	return Edge{Line: line, Passes: passes, Length: length(crs.Metric{LonLat: n.d.LonLat}, &line)}
}

// SetShares tells each pass what part of its feature's length it is, for a layer of so many features.
func SetShares(edges []Edge, features int) {
	whole := make([]float64, features)
	for _, e := range edges {
		for _, pass := range e.Passes {
			whole[pass.Feature] += e.Length
		}
	}
	for i := range edges {
		e := &edges[i]
		e.Passes = slices.Clone(e.Passes) // The pieces of an edge that was cut share theirs.
		for k := range e.Passes {
			e.Passes[k].Share = e.Length / whole[e.Passes[k].Feature]
		}
	}
}

// layoutRank puts a height before a measure.
var layoutRank = [...]int{geo.XY: 0, geo.XYM: 1, geo.XYZ: 2, geo.XYZM: 3}
