package layout

import (
	"context"
	"slices"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// mostShrinking is the share of its length that a segment may lose to its ends' moves.
const mostShrinking = 0.92

// moveToTargets offers every point its target, as one checked move. Where there
// is room, that is all it takes. A disc's points go together, so that one which
// must stop short is still a smaller copy of its junction.
func (s *start) moveToTargets(ctx context.Context) {
	const chunk = 8192
	m, share := s.m, s.safeShares(ctx)
	discOf := slices.Clone(s.cluster)
	par.Brief(len(discOf), chunk, func(lo, hi int) {
		for i := int32(lo); int(i) < hi; i++ {
			if p := m.At(i); !m.IsNode(i) || !p.Is(mesh.Movable) || m.Targets[i] == p.Pos() {
				discOf[i] = none
			}
		}
	})
	discs := flat.Invert(s.Clusters, discOf)
	shifts := make([]mesh.Shift, len(discs.Items))
	par.Brief(len(shifts), chunk, func(lo, hi int) {
		for j := lo; j < hi; j++ {
			i := discs.Items[j]
			p, c := m.At(i), discOf[i]
			shifts[j] = mesh.Shift{Node: i, To: plane.Lerp(p.Pos(), m.Targets[i], share[c])}
			if share[c] == 1 && p.Room == 1 {
				shifts[j].To = m.Rounded(m.Targets[i]) // Most points then need no move at the end.
			}
		}
	})
	m.Move(ctx, shifts, discs.Start, 1, 0.7, 0.4, 0.15)
}

// safeShares returns how much of the way to their targets each disc's points may
// go before a segment turns round, which need not make it cross anything.
func (s *start) safeShares(ctx context.Context) []float64 {
	m, share := s.m, flat.Filled(s.Clusters, 1.0)
	// inward returns how far the two ends of a segment would move towards each other.
	inward := func(i, j int32) (forward, back, length float64) {
		k := m.Scale(i)
		along, length := m.Step(i, j).Unit()
		return k.Step(m.At(i).Pos(), m.Targets[i]).Dot(along), -k.Step(m.At(j).Pos(), m.Targets[j]).Dot(along), length
	}
	for _, i := range m.Where(ctx, func(i int32) bool {
		if !m.IsSegment(i) || s.cluster[m.At(i).Next()] == s.cluster[i] {
			return false
		}
		forward, back, length := inward(i, m.At(i).Next())
		return forward+back > mostShrinking*length
	}) {
		j := m.At(i).Next()
		forward, back, length := inward(i, j)
		most := mostShrinking * length / (max(forward, 0) + max(back, 0))
		if forward > 0 {
			share[s.cluster[i]] = min(share[s.cluster[i]], most)
		}
		if back > 0 {
			share[s.cluster[j]] = min(share[s.cluster[j]], most)
		}
	}
	return share
}
