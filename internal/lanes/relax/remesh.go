package relax

import (
	"context"
	"slices"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/lanes/mesh"
)

const (
	// cutsApart keeps new points from being in each other's way at once.
	cutsApart = 0.9
	// Pinches are sought every pinchRounds and when all is still, but no more than mostPinchChecks times.
	firstPinch, pinchRounds, mostPinchChecks = 11, 8, 3
)

// remesh gives lanes points where they need to bend, and takes away those that
// are in the way. It returns the active nodes with the ones that this concerns.
func (r *relaxation) remesh(ctx context.Context, active, awake []int32) []int32 {
	m := r.m
	cuts := wedgeCuts(ctx, m, active)
	for _, c := range r.survey.contacts {
		if r.round.needy(c) && c.share > 0 && c.share < 1 {
			cuts = appendPressureCuts(cuts, m, c, r.round)
		}
	}
	if r.pinchChecks < mostPinchChecks && (r.round >= firstPinch && (r.round-firstPinch)%pinchRounds == 0 || len(active) == 0) {
		r.pinchChecks++
		cuts = append(cuts, pinchCuts(ctx, m)...)
	}
	added := r.split(ctx, cuts)
	var inTheWay []int32
	due := r.round.dueSpacing()
	for _, i := range awake {
		if w := r.survey.watched[i]; m.IsInner(w.node) && isCrowdedOut(m, w.node, max(float64(w.spacing), due)) {
			inTheWay = append(inTheWay, w.node)
		}
	}
	return slices.Concat(active, dropApart(ctx, m, inTheWay), added)
}

// split returns the new points, which move on as their neighbours did.
func (r *relaxation) split(ctx context.Context, cuts []mesh.Cut) (added []int32) {
	points := r.m.Split(ctx, cuts, cutsApart)
	r.motion = flat.Grown(r.motion, int(r.m.Len()))
	for _, p := range points {
		from, to := r.motion[p.From].last, r.motion[p.To].last
		for axis := range from {
			r.motion[p.Point].last[axis] = from[axis] + float32(p.Share)*(to[axis]-from[axis])
		}
		added = append(added, p.Point)
	}
	return added
}

// dropApart drops inner points, but no two neighbours. It returns the nodes
// beside those that went.
func dropApart(ctx context.Context, m *mesh.Mesh, points []int32) (beside []int32) {
	var cuts []mesh.Shortcut
	taken := make(map[int32]bool, 2*len(points))
	for _, i := range points {
		if p := m.At(i); !taken[i] && !taken[p.Prev()] {
			cuts = append(cuts, mesh.Shortcut{From: p.Prev(), To: p.Next()})
			taken[p.Prev()], taken[i] = true, true
		}
	}
	for i, refused := range m.Drop(ctx, cuts, nil) {
		if refused == 0 {
			beside = append(beside, m.At(cuts[i].From).Node(), m.At(cuts[i].To).Node())
		}
	}
	return beside
}

// isCrowdedOut reports whether a neighbour has closed in on an inner point, or
// the point has become a kink. spacing is the distance of the lanes around it.
func isCrowdedOut(m *mesh.Mesh, i int32, spacing float64) bool {
	const (
		// A segment is too short at these shares of the spacing: sooner if the line turns back.
		atKink, onStraight = 1, 0.35
		// A point keeps its Z and M unless it holds lanes closer than this.
		open = 0.8
		// Without its end, a segment of so many gaps would swing aside, and run close beside its neighbour.
		farReaching = 40
	)
	p := m.At(i)
	if !p.Is(mesh.Movable) || p.Is(mesh.KeepsZM) && spacing > open {
		return false
	}
	back, before := m.Step(i, p.Prev()).Unit()
	on, after := m.Step(i, p.Next()).Unit()
	if max(before, after) > farReaching && !p.Is(mesh.Hairline) {
		return false
	}
	if back.Dot(on) > 0 {
		return min(before, after) < atKink*spacing
	}
	return min(before, after) < onStraight*spacing
}
