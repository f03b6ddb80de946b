package relax

import (
	"context"
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// appendPressureCuts cuts a segment that is pressed far from its ends, if moving
// those has not helped.
func appendPressureCuts(cuts []mesh.Cut, m *mesh.Mesh, c contact, now round) []mesh.Cut {
	const (
		// The round has helped if the contact has so much of its room, or grew by so much.
		helped, grew = 0.78, 1.3
		// Nearer than this to an end, that end does the job.
		nearEnd = 1.5
	)
	a, b := c.ends(m)
	foot, share := plane.Nearest(m.Step(c.node, a), m.Step(c.node, b))
	length, distance := m.Step(a, b).Len(), float32(foot.Len())
	if distance > helped*c.want || distance > grew*c.distance || min(share, 1-share)*length < nearEnd {
		return cuts
	}
	cut := func(aside float64) mesh.Cut { return mesh.Cut{Segment: c.segment, Share: share + aside} }
	switch {
	case m.At(a).Is(mesh.Lane) && m.At(b).Is(mesh.Lane):
		return append(cuts, cut(0))
	case now.pushes(c, distance): // A lone line bends only nearby.
		return append(cuts, cut(-2*longStretch/length), cut(0), cut(2*longStretch/length))
	}
	return cuts
}

const (
	// A lane is pinched by a line within narrow of its room, at an angle whose sine is below parallel.
	narrow, parallel = 0.8, 0.1
	// A segment shorter than cramped is too short for lanes to fan out on.
	cramped = 0.8
)

// pinchCuts cuts each long segment that leaves a knot close beside another, so
// that only its first few gaps stay narrow.
func pinchCuts(ctx context.Context, m *mesh.Mesh) []mesh.Cut {
	const chunk = 1024
	return par.Collect(ctx, int(m.Len()), chunk, func(_, lo, hi int) (cuts []mesh.Cut) {
		var near []int32
		for s := int32(lo); int(s) < hi; s++ {
			a := m.At(s)
			if !m.IsSegment(s) || !a.Is(mesh.Lane) {
				continue
			}
			b := m.At(a.Next())
			for end, p := range [2]*mesh.Point{a, b} {
				if p.Is(mesh.Hairline|mesh.Tangled) || m.Along(s).Len() < 3*longStretch || !p.Is(mesh.Relaxed) && !isCramped(m, [2]int32{a.Prev(), a.Next()}[end]) {
					continue
				}
				cut, reach := mesh.Cut{Segment: s, Share: math.Abs(float64(end) - longStretch/m.Along(s).Len())}, narrow*float64(p.Room)
				at := plane.Lerp(a.Pos(), b.Pos(), cut.Share)
				near = m.Search(m.BoxNear(at, at, m.Scale(s), reach), near)
				cuts = appendPinch(cuts, m, cut, at, reach, near)
				m.Charge(suspectWork + len(near)/2)
			}
		}
		return cuts
	})
}

// appendPinch makes a cut if a line runs alongside within reach, and cuts the
// nearest such lane on each side too. The others are some other lane's nearest.
func appendPinch(cuts []mesh.Cut, m *mesh.Mesh, cut mesh.Cut, at orb.Point, reach float64, near []int32) []mesh.Cut {
	k, least := m.Scale(cut.Segment), [2]float64{reach, reach}
	way, _ := m.Along(cut.Segment).Unit()
	var beside [2]mesh.Cut
	for _, t := range near {
		from, to := k.Step(at, m.At(t).Pos()), k.Step(at, m.At(m.At(t).Next()).Pos())
		foot, share := plane.Nearest(from, to)
		side := flat.Bit(way.Cross(foot) > 0)
		if distance := foot.Len(); t != cut.Segment && distance < least[side] && math.Abs(way.Cross(to.Sub(from))) < parallel*to.Sub(from).Len() {
			least[side], beside[side] = distance, mesh.Cut{Segment: t, Share: share}
		}
	}
	for side, other := range beside {
		if least[side] < reach {
			if cuts = append(cuts, cut); m.At(other.Segment).Is(mesh.Lane) {
				cuts = append(cuts, other)
			}
		}
	}
	return cuts
}

func isCramped(m *mesh.Mesh, s int32) bool {
	return s != none && m.IsSegment(s) && m.Along(s).Len() < cramped
}

const (
	// wedgeReach is how far from its tip a wedge gets a point to be opened by.
	wedgeReach = 1.4
	// A crossing is shallow below this sine, 27°, and two arms of a node above this cosine, 23°.
	shallowCrossing, shallowArms = 0.45, 0.92
)

// wedgeCuts returns the cuts that give a thin wedge at the nodes' segments a
// point to be opened by: at a shallow crossing, or between two arms of a node.
func wedgeCuts(ctx context.Context, m *mesh.Mesh, nodes []int32) []mesh.Cut {
	const chunk = 1024
	return par.Collect(ctx, len(nodes), chunk, func(_, lo, hi int) []mesh.Cut {
		return appendArmCuts(crossingCuts(m, nodes[lo:hi]), m, nodes[lo:hi])
	})
}

// appendWedgeCut cuts segment s where it is wedgeReach from a share of it, on the way to another.
func appendWedgeCut(cuts []mesh.Cut, m *mesh.Mesh, s int32, from, to float64) []mesh.Cut {
	length := m.Along(s).Len()
	if math.Abs(to-from)*length > 2*wedgeReach && (m.At(s).Is(mesh.Lane) || m.At(m.At(s).Next()).Is(mesh.Lane)) {
		cuts = append(cuts, mesh.Cut{Segment: s, Share: from + math.Copysign(wedgeReach/length, to-from)})
	}
	return cuts
}

func crossingCuts(m *mesh.Mesh, nodes []int32) (cuts []mesh.Cut) {
	for _, node := range nodes {
		for segment := range m.Arms(node) {
			for x := range m.CrossingsOf(segment) {
				s, t := m.Along(x.S), m.Along(x.T)
				if sine := s.Cross(t); sine*sine >= shallowCrossing*shallowCrossing*s.Dot(s)*t.Dot(t) {
					continue
				}
				for _, i := range [2]int32{x.S, x.T} {
					share := m.Scale(i).Step(m.At(i).Pos(), x.At).Len() / m.Along(i).Len()
					cuts = appendWedgeCut(appendWedgeCut(cuts, m, i, share, 0), m, i, share, 1)
				}
			}
		}
	}
	return cuts
}

func appendArmCuts(cuts []mesh.Cut, m *mesh.Mesh, nodes []int32) []mesh.Cut {
	type arm struct {
		segment int32
		start   float64
		way     vec
	}
	var arms []arm
	for _, node := range nodes {
		if arms = arms[:0]; !m.At(node).Is(mesh.Movable) && !m.IsJoined(node) {
			continue
		}
		for s, far := range m.Arms(node) {
			way, _ := m.Step(node, far).Unit()
			arms = append(arms, arm{s, float64(flat.Bit(s == far)), way})
		}
		if len(arms) > manyArms {
			continue // These have their points from the start, and no room to open.
		}
		for i, a := range arms {
			for j, b := range arms {
				if i != j && a.way.Dot(b.way) > shallowArms {
					cuts = appendWedgeCut(cuts, m, a.segment, a.start, 1-a.start)
					break
				}
			}
		}
	}
	return cuts
}
