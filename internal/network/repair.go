package network

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// Repairs say how far dead ends may be extended and trimmed. Zero is not at all.
type Repairs struct {
	Extend, Trim float64
	// Snap is the distance within which vertices are one.
	Snap float64
}

// vertexShare is the part of a repair's limit by which its new junction may
// slide to a vertex, rather than leave a crumb of a segment beside it.
const vertexShare = 0.01

// A deadEnd is a node with one edge.
type deadEnd struct {
	node int32
	// near are the graph's first edges that a repair could meet.
	near []int32
}

// Repair extends each undershoot and trims each overshoot. It takes dead ends from
// west to east, so that the order of the features only breaks ties.
func (g *Graph) Repair(ctx context.Context, r Repairs) (changes []Change, err error) {
	if r.Extend == 0 && r.Trim == 0 {
		return nil, nil
	}
	// Another end may come within reach by a repair of its own.
	ends, err := g.deadEnds(ctx, max(r.Extend, r.Trim)+r.Extend)
	// Trimming comes first, so that nothing is extended to an overshoot. An
	// extension near a corner can make a new one of the line that it meets.
	for before := -1; before < len(changes) && err == nil; {
		before = len(changes)
		for _, mayExtend := range [...]bool{false, true} {
			for i := 0; i < len(ends) && err == nil; i++ {
				if change, ok := g.repair(ends[i], r, mayExtend); ok {
					changes = append(changes, change)
				}
				err = ctx.Err()
			}
		}
	}
	return changes, err
}

func (g *Graph) repair(end deadEnd, r Repairs, mayExtend bool) (Change, bool) {
	if len(g.darts[end.node]) != 1 {
		return Change{}, false
	}
	if over, ok := g.findOvershoot(end, r.Trim); ok {
		return g.trim(end, over, max(r.Snap, vertexShare*r.Trim)), true
	}
	if !mayExtend {
		return Change{}, false
	}
	if under, ok := g.findUndershoot(end, r.Extend); ok {
		return g.extend(end, under, max(r.Snap, vertexShare*r.Extend)), true
	}
	return Change{}, false
}

// deadEnds returns them from west to east, each with the edges of its group within reach.
func (g *Graph) deadEnds(ctx context.Context, reach float64) (ends []deadEnd, err error) {
	for v, darts := range g.darts {
		if len(darts) == 1 {
			ends = append(ends, deadEnd{node: int32(v)})
		}
	}
	slices.SortFunc(ends, func(a, b deadEnd) int { return plane.Compare(g.at(a.node), g.at(b.node)) })
	// Dead ends are few, so it is they that are indexed.
	index := plane.NewIndex(len(ends), func(i int32) orb.Bound { return g.metric.Pad(g.at(ends[i].node).Bound(), reach) })
	type pairs struct{ ends, edges []int32 }
	found := make([]pairs, int(g.uncut)/edgeChunk+1)
	err = par.For(ctx, int(g.uncut), edgeChunk, func(_, lo, hi int) {
		out := &found[lo/edgeChunk]
		for first := int32(lo); first < int32(hi); first++ {
			for box := range g.boxes(first) {
				index.Search(box, func(i int32) bool {
					out.ends, out.edges = append(out.ends, i), append(out.edges, first)
					return true
				})
			}
		}
	})
	var all pairs
	for _, chunk := range found {
		all.ends, all.edges = append(all.ends, chunk.ends...), append(all.edges, chunk.edges...)
	}
	byEnd := flat.Invert(len(ends), all.ends)
	for i := range ends {
		near := byEnd.At(int32(i))
		for k, pair := range near {
			near[k] = all.edges[pair]
		}
		ends[i].near = slices.Compact(near)
	}
	return ends, err
}

// boxSegments is how many segments share a box, so that a winding edge is not
// taken to be near all that it winds round.
const boxSegments = 16

// boxes yields those that cover the pieces of one of the first edges.
func (g *Graph) boxes(first int32) func(yield func(orb.Bound) bool) {
	return func(yield func(orb.Bound) bool) {
		for e := range g.pieces(first) {
			for lo := 0; lo < g.segments(e); lo += boxSegments {
				box := g.point(e, lo).Bound()
				for i := lo + 1; i <= min(lo+boxSegments, g.segments(e)); i++ {
					box = box.Extend(g.point(e, i))
				}
				if !yield(box) {
					return
				}
			}
		}
	}
}

// A segment is one of an edge, with its two points.
type segment struct {
	edge  int32
	index int
	a, b  orb.Point
}

// segmentsIn yields those near a dead end, of a group, that meet a box.
func (g *Graph) segmentsIn(end deadEnd, group int32, box orb.Bound) func(yield func(segment) bool) {
	return func(yield func(segment) bool) {
		for _, first := range end.near {
			for e := range g.pieces(first) {
				for i := 0; i < g.segments(e) && g.edges[e].Group == group; i++ {
					s := segment{e, i, g.point(e, i), g.point(e, i+1)}
					if box.Intersects(plane.Box(s.a, s.b)) && !yield(s) {
						return
					}
				}
			}
		}
	}
}

// meeting returns how far along ab, and along a segment, the two cross or touch.
func meeting(a, b orb.Point, s segment) (along, share float64, ok bool) {
	if plane.Orient(a, b, s.a) == plane.Orient(a, b, s.b) || plane.Orient(s.a, s.b, a) == plane.Orient(s.a, s.b, b) {
		return 0, 0, false
	}
	step := func(p, q orb.Point) plane.Vec { return plane.Vec{X: q[0] - p[0], Y: q[1] - p[1]} }
	u, v, w := step(a, b), step(s.a, s.b), step(a, s.a)
	area := u.Cross(v)
	return min(max(w.Cross(v)/area, 0), 1), min(max(w.Cross(u)/area, 0), 1), area != 0
}

// settle returns the point for a dead end's new junction at a spot: a vertex of
// that segment within slack, else a node of any edge, which it returns too.
func (g *Graph) settle(end deadEnd, s spot, slack float64) (p orb.Point, node int32) {
	p = g.spotPoint(s)
	nearer := g.point(s.edge, s.segment+int(s.share+0.5))
	if g.metric.Distance(p, nearer) <= slack && nearer != g.at(end.node) {
		return nearer, none
	}
	for near := range g.segmentsIn(end, g.edges[s.edge].Group, g.metric.Pad(p.Bound(), slack)) {
		for _, v := range g.node[2*near.edge : 2*near.edge+2] {
			if v != end.node && g.metric.Distance(p, g.at(v)) <= slack {
				return g.at(v), v
			}
		}
	}
	return p, none
}
