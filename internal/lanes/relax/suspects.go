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

// suspects returns those of the nodes that may be in need. Most have their room,
// and to show that costs far less than to find their contacts.
func (s *survey) suspects(ctx context.Context, nodes []int32, now round, motions []motion) []int32 {
	const chunk = 256
	m := s.m
	share := func(node int32, wedge bool) float64 { return float64(now.neededShare(wedge, isPaired(m.At(node)))) }
	return par.Collect(ctx, len(nodes), chunk, func(worker, lo, hi int) (found []int32) {
		finder, work := &s.probes[worker].Finder, 0
		finder.Start(m, hi-lo, func(i int) boxtree.Box { return reachOf(m, nodes[lo+i], share(nodes[lo+i], false)) })
		for i, node := range nodes[lo:hi] {
			if motions[node].tight {
				found = append(found, node)
				continue
			}
			near := finder.Find(i, s.most)
			if work += suspectWork + len(near)/2; len(near) > s.most || !hasRoom(m, node, near, share(node, false), share(node, true)) {
				found = append(found, node)
			}
		}
		m.Charge(work)
		return found
	})
}

// suspectWork is what the test of one node costs, beside the segments near it.
const suspectWork = 8

// hasRoom reports whether a node is plainly not in need of more room from any of
// some segments. Of the links, it knows only those through the node's neighbours.
func hasRoom(m *mesh.Mesh, node int32, near []int32, plainShare, wedgeShare float64) bool {
	v, k := m.At(node), m.Scale(node)
	pos, neighbours, rates := v.Pos(), [2]int32{none, none}, [2]float64{}
	if !m.IsJoined(node) {
		for side, i := range [2]int32{v.Prev(), v.Next()} {
			if i != none {
				neighbours[side] = m.At(i).Node()
			}
		}
	}
	for _, s := range near {
		a := m.At(s)
		b := m.At(a.Next())
		if a.Node() == node || b.Node() == node {
			continue
		}
		from, to := k.Step(pos, a.Pos()), k.Step(pos, b.Pos())
		foot, share := plane.Nearest(from, to)
		square := foot.Dot(foot)
		if square >= plainShare*plainShare || share == 1 && b.Next() != none ||
			(v.Flags|m.At(a.Node()).Flags|m.At(b.Node()).Flags)&mesh.Movable == 0 {
			continue
		}
		side, via := slices.Index(neighbours[:], a.Node()), from
		if side < 0 {
			if side, via = slices.Index(neighbours[:], b.Node()), to; side < 0 {
				if share == 0 && a.Prev() != none && from.Dot(k.Step(m.At(a.Prev()).Pos(), a.Pos())) > 0 {
					continue
				}
				return false
			}
		}
		if rates[side] == 0 {
			rates[side] = rateAt(m, neighbours[side], hairpinRate)
		}
		if want := rates[side] * (via.Len() + foot.Sub(via).Len()); want >= 1 || square < nearMiss*nearMiss || square < want*want*wedgeShare*wedgeShare {
			return false
		}
	}
	return true
}

// disturbed is how near to a moved segment a node may have come short of room.
const disturbed = 1.0

// surroundings returns the nodes and the others that are near their segments, ascending.
func (s *survey) surroundings(ctx context.Context, nodes []int32) []int32 {
	const chunk = 256
	m, isGiven := s.m, s.marks()
	nodes = isGiven.Sorted(slices.DeleteFunc(nodes, func(i int32) bool { return m.At(i).Dropped() }))
	segments := s.segmentsAt(nodes)
	isGiven.Set(nodes, true)
	others := par.Collect(ctx, len(segments), chunk, func(worker, lo, hi int) (found []int32) {
		finder, work := &s.probes[worker].Finder, 0
		finder.Start(m, hi-lo, func(i int) boxtree.Box { return aroundSegment(m, segments[lo+i], disturbed) })
		for j, segment := range segments[lo:hi] {
			a, b := m.At(segment).Pos(), m.At(m.At(segment).Next()).Pos()
			k, near := m.Scale(segment), finder.Find(j, math.MaxInt)
			work += suspectWork + len(near)/4
			for _, t := range near {
				for i := t; i == t || i != none && m.At(i).Next() == none; i = m.At(i).Next() {
					if p := m.At(i); !isGiven[p.Node()] && !p.Is(mesh.Tangled) && k.Within(p.Pos(), a, b, disturbed) {
						found = append(found, p.Node())
					}
				}
			}
		}
		m.Charge(work)
		return found
	})
	isGiven.Set(nodes, false)
	return isGiven.Sorted(append(others, nodes...))
}

// segmentsAt returns those at the nodes that are still in the mesh, ascending.
func (s *survey) segmentsAt(nodes []int32) []int32 {
	segments := make([]int32, 0, 3*len(nodes))
	for _, node := range nodes {
		if s.m.At(node).Dropped() {
			continue
		}
		for segment := range s.m.Arms(node) {
			segments = append(segments, segment)
		}
	}
	return s.marks().Sorted(segments)
}

func aroundSegment(m *mesh.Mesh, s int32, reach float64) boxtree.Box {
	return m.BoxNear(m.At(s).Pos(), m.At(m.At(s).Next()).Pos(), m.Scale(s), reach)
}
