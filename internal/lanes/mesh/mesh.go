// Package mesh holds lanes as they are being drawn, and keeps them valid.
//
// In a valid mesh no two segments touch, except at a node that they share or in
// a proper crossing, and none is further than the largest shift from its centre
// line. A [Builder] checks that at the start. From then on the mesh changes only
// through the gate, that is [Mesh.Move], [Mesh.Split] and [Mesh.Drop], which
// take back any edit that would break it or give two lines a new crossing.
package mesh

import (
	"context"
	"iter"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// A Mesh is the lanes as they stand. Any number of goroutines may read it
// between edits.
type Mesh struct {
	Frame
	// Centre is the snapped course of each line, one after another.
	Centre []orb.Point
	// Targets has where each point would be if nothing were in the way.
	Targets []orb.Point

	points []Point
	// first is the first point of each line, or None.
	first     []int32
	crossings crossings
	index     index
	gate      gate
	budget
}

// Len returns the number of points, dropped ones included.
func (m *Mesh) Len() int32 { return int32(len(m.points)) }

// At returns point i. The pointer is good until the next edit.
func (m *Mesh) At(i int32) *Point { return &m.points[i] }

// Firsts returns the first point of each line, or None for a line that has none.
func (m *Mesh) Firsts() []int32 { return m.first }

// Where returns the points that pass a test, which runs on all cores.
func (m *Mesh) Where(ctx context.Context, test func(i int32) bool) []int32 {
	const chunk = 8192
	return par.Collect(ctx, len(m.points), chunk, func(_, lo, hi int) (passed []int32) {
		for i := int32(lo); int(i) < hi; i++ {
			if test(i) {
				passed = append(passed, i)
			}
		}
		return passed
	})
}

// Scale returns the scale at point i.
func (m *Mesh) Scale(i int32) crs.Scale {
	return crs.Scale{X: float64(m.points[i].scaleX), Y: m.scaleY}
}

// Step returns the way from point i to point j.
func (m *Mesh) Step(i, j int32) plane.Vec {
	a, b := &m.points[i], &m.points[j]
	return plane.Vec{X: (b.pos[0] - a.pos[0]) * float64(a.scaleX), Y: (b.pos[1] - a.pos[1]) * m.scaleY}
}

// Along returns the way from the start of segment s to its end.
func (m *Mesh) Along(s int32) plane.Vec { return m.Step(s, m.points[s].next) }

// IsSegment reports whether a segment starts at point i.
func (m *Mesh) IsSegment(i int32) bool { return m.points[i].next != None && !m.points[i].dropped }

// IsNode reports whether point i is in the mesh, and names its node.
func (m *Mesh) IsNode(i int32) bool { return m.points[i].node == i && !m.points[i].dropped }

// IsJoined reports whether point i shares its node.
func (m *Mesh) IsJoined(i int32) bool { return m.points[i].joined != i }

// IsInner reports whether point i is neither an end nor joined.
func (m *Mesh) IsInner(i int32) bool {
	p := &m.points[i]
	return p.joined == i && p.prev != None && p.next != None
}

// Joined yields the points of the node that point i is in.
func (m *Mesh) Joined(i int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for j := i; yield(j); {
			if j = m.points[j].joined; j == i {
				return
			}
		}
	}
}

// Arms yields each segment at a node, with the point at its other end.
func (m *Mesh) Arms(node int32) iter.Seq2[int32, int32] {
	return func(yield func(segment, far int32) bool) {
		for i := node; ; {
			p := &m.points[i]
			if p.prev != None && !yield(p.prev, p.prev) || p.next != None && !yield(i, p.next) {
				return
			}
			if i = p.joined; i == node {
				return
			}
		}
	}
}

// Base returns the place on the centre line that point i stands for.
func (m *Mesh) Base(i int32) orb.Point {
	place := m.points[i].place
	k := int(place)
	if float64(k) == place {
		return m.Centre[k]
	}
	return plane.Lerp(m.Centre[k], m.Centre[k+1], place-float64(k))
}

// Project returns the place between two on the centre line that is nearest to p.
func (m *Mesh) Project(p orb.Point, k crs.Scale, from, to float64) float64 {
	best, least := from, -1.0
	for c := int(from); float64(c) < to; c++ {
		foot, t := plane.Nearest(k.Step(p, m.Centre[c]), k.Step(p, m.Centre[c+1]))
		if square := foot.Dot(foot); least < 0 || square < least {
			best, least = float64(c)+t, square
		}
	}
	return min(max(best, from), to)
}

// Relate is [plane.Relate] for two segments, for which a shared node is no touch.
func (m *Mesh) Relate(s, t int32) plane.Relation {
	a, c := &m.points[s], &m.points[t]
	b, d := &m.points[a.next], &m.points[c.next]
	var shared, p, q *Point
	switch {
	case a.node == c.node:
		shared, p, q = a, b, d
	case a.node == d.node:
		shared, p, q = a, b, c
	case b.node == c.node:
		shared, p, q = b, a, d
	case b.node == d.node:
		shared, p, q = b, a, c
	default:
		return plane.Relate(a.pos, b.pos, c.pos, d.pos)
	}
	if plane.SameRay(shared.pos, p.pos, q.pos) {
		return plane.Overlaps
	}
	return plane.Disjoint
}
