package relax

import (
	"context"
	"math"
	"slices"

	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/plane"
)

// nudge tries a few places for each node that pushing has not freed, as where
// two corners are hooked into each other, and takes the one with the most room.
func (r *relaxation) nudge(ctx context.Context) {
	const tries, mostNodes = 10, 1000
	m := r.m
	for try := 0; try < tries && m.Spare() > 0 && ctx.Err() == nil; try++ {
		if r.shifted = r.survey.nearMisses(ctx, r.shifted); len(r.shifted) > mostNodes {
			return // That is a knot which was never opened.
		}
		var shifts []mesh.Shift
		for i, node := range r.shifted {
			// Two that are in each other's way must not always move together.
			if m.At(node).Is(mesh.Movable) && (i+try)%3 != 0 {
				shifts = appendNudge(shifts, m, node, try)
			}
		}
		for _, s := range shifts {
			m.At(s.Node).Flags |= mesh.Relaxed
		}
		m.Move(ctx, shifts, nil, 1)
	}
}

// appendNudge appends the best of some moves of a node, which differ from try to try, if that gains room.
func appendNudge(shifts []mesh.Shift, m *mesh.Mesh, node int32, try int) []mesh.Shift {
	const places, goldenAngle, furthest = 12, 2.39996, 0.8
	var ends []vec
	var near, found []int32
	for segment, far := range m.Arms(node) {
		found = m.Search(aroundSegment(m, segment, furthest+leastRoom), found)
		ends, near = append(ends, m.Step(node, far)), append(near, found...)
	}
	slices.Sort(near)
	near = slices.Compact(near)
	m.Charge(places * len(ends) * len(near) / 4)
	var best vec
	most, crossed := roomAt(m, node, best, ends, near)
	for i := 1; i <= places && most < leastRoom; i++ {
		sin, cos := math.Sincos(goldenAngle * float64(i+try*places))
		by := vec{X: cos, Y: sin}.Times(furthest * float64(i) / places)
		if room, crossings := roomAt(m, node, by, ends, near); room > most && crossings <= crossed {
			best, most = by, room
		}
	}
	if best == (vec{}) {
		return shifts
	}
	return append(shifts, shiftBy(m, node, best))
}

// roomAt returns the least distance between a node's arms and some segments, or
// between their crossings, if it were moved. It also counts those crossings.
func roomAt(m *mesh.Mesh, node int32, at vec, ends []vec, near []int32) (room float64, crossings int) {
	room = math.Inf(1)
	keepApart := func(p, a, b vec) {
		if p != a && p != b {
			foot, _ := plane.Nearest(a.Sub(p), b.Sub(p))
			room = min(room, foot.Len())
		}
	}
	var points []vec
	for _, s := range near {
		next := m.At(s).Next()
		if m.At(s).Node() == node || m.At(next).Node() == node {
			continue
		}
		a, b := m.Step(node, s), m.Step(node, next)
		keepApart(at, a, b)
		for _, end := range ends {
			keepApart(a, at, end)
			keepApart(b, at, end)
			way, other := end.Sub(at), b.Sub(a)
			mine, theirs := a.Sub(at).Cross(other)/way.Cross(other), a.Sub(at).Cross(way)/way.Cross(other)
			if end != a && end != b && mine > 0 && mine < 1 && theirs > 0 && theirs < 1 {
				points = append(points, plane.Mix(at, end, mine))
			}
		}
	}
	for i, p := range points {
		for _, q := range points[:i] {
			room = min(room, plane.Distance(p, q))
		}
	}
	return room, len(points)
}
