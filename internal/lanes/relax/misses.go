package relax

import (
	"context"
	"math"
	"slices"

	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/plane/boxtree"
)

// mostMends is how many rounds take up the near misses again.
const mostMends = 12

// A node that pushing has not freed is dropped, if lanes this far apart would crowd it out.
const stuckSpacing = 2.5

// withMisses returns the active nodes or, once the usual work is over, those that are
// all but on a line. Moves too small to be noticed leave a few, which would read as overlaps.
func (r *relaxation) withMisses(ctx context.Context, active []int32) []int32 {
	if !r.round.isLate() && len(active)+len(r.moved) > 0 || r.m.Spare() <= 0 {
		return active
	}
	if r.moved = r.moved[:0]; r.mends == mostMends {
		return nil
	}
	if r.m.Reindex(); r.mends == 0 {
		for _, x := range r.m.Crossings() { // The layout too can put two in one place.
			r.shifted = append(r.shifted, r.m.At(x.S).Node(), r.m.At(x.T).Node())
		}
	}
	r.mends, r.shifted = r.mends+1, r.survey.nearMisses(ctx, r.shifted)
	var stuck []int32
	for _, node := range r.shifted {
		r.motion[node].damping = min(r.motion[node].damping, 1)
		if r.mends > mostMends/2 && r.m.IsInner(node) && isCrowdedOut(r.m, node, stuckSpacing) {
			stuck = append(stuck, node)
		}
	}
	r.shifted = append(r.shifted, dropApart(ctx, r.m, stuck)...)
	return slices.Clone(r.shifted)
}

// nearMisses returns the ends of the nodes' segments that nearly lie on another, and the other way round,
// or that are crossed twice in one place.
func (s *survey) nearMisses(ctx context.Context, nodes []int32) []int32 {
	const chunk = 256
	m, segments := s.m, s.segmentsAt(nodes)
	return s.marks().Sorted(par.Collect(ctx, len(segments), chunk, func(worker, lo, hi int) (found []int32) {
		finder, work := &s.probes[worker].Finder, 0
		finder.Start(m, hi-lo, func(i int) boxtree.Box { return aroundSegment(m, segments[lo+i], nearMiss) })
		for i, segment := range segments[lo:hi] {
			near := finder.Find(i, math.MaxInt)
			work += suspectWork + len(near)/2
			found = appendTriple(found, m, segment)
			for _, other := range near {
				found = appendMisses(appendMisses(found, m, segment, other), m, other, segment)
			}
		}
		m.Charge(work)
		return slices.Compact(found)
	}))
}

// appendTriple appends the ends of a segment if two others cross it at nearly one point.
func appendTriple(nodes []int32, m *mesh.Mesh, s int32) []int32 {
	var along []float64
	for x := range m.CrossingsOf(s) {
		along = append(along, m.Scale(s).Step(m.At(s).Pos(), x.At).Len())
	}
	slices.Sort(along)
	for i := 1; i < len(along); i++ {
		if along[i]-along[i-1] < nearMiss && m.At(s).Is(mesh.Lane) && !m.At(s).Is(mesh.Tangled) {
			return append(nodes, m.At(s).Node(), m.At(m.At(s).Next()).Node())
		}
	}
	return nodes
}

// appendMisses appends the ends of segment s that nearly lie on segment t.
func appendMisses(nodes []int32, m *mesh.Mesh, s, t int32) []int32 {
	a, b := m.At(t), m.At(m.At(t).Next())
	for _, i := range [2]int32{s, m.At(s).Next()} {
		p := m.At(i)
		if p.Node() == a.Node() || p.Node() == b.Node() || p.Is(mesh.Tangled) || !p.Is(mesh.Movable) && !a.Is(mesh.Lane) && !b.Is(mesh.Lane) {
			continue
		}
		// A line's own next vertex may be near, where it does not turn back.
		foot, share := plane.Nearest(m.Step(i, t), m.Step(i, a.Next()))
		if foot.Dot(foot) < nearMiss*nearMiss && (p.Line() != a.Line() || share > 0 && share < 1) {
			nodes = append(nodes, p.Node())
		}
	}
	return nodes
}
