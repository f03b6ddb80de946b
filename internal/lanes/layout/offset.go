package layout

import (
	"context"
	"slices"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/plane"
)

// mostShrinking is the share of its length that a segment may lose to its ends' moves.
const mostShrinking = 0.92

// moveToTargets offers every point its target, as one checked move. Where there
// is room, that is all it takes. A disc's points go together, so that one which
// must stop short is still a smaller copy of its junction.
func (s *start) moveToTargets(ctx context.Context) {
	m, share := s.m, s.safeShares()
	discOf := slices.Clone(s.cluster)
	for i := range m.Len() {
		if p := m.At(i); !m.IsNode(i) || !p.Is(mesh.Movable) || m.Targets[i] == p.Pos() {
			discOf[i] = none
		}
	}
	discs := flat.Invert(s.Clusters, discOf)
	shifts := make([]mesh.Shift, len(discs.Items))
	for j, i := range discs.Items {
		p, c := m.At(i), discOf[i]
		shifts[j] = mesh.Shift{Node: i, To: plane.Lerp(p.Pos(), m.Targets[i], share[c])}
		if share[c] == 1 && p.Room == 1 {
			shifts[j].To = m.Rounded(m.Targets[i]) // Most points then need no move at the end.
		}
	}
	m.Move(ctx, shifts, discs.Start, 1, 0.7, 0.4, 0.15)
}

// safeShares returns how much of the way to their targets each disc's points may
// go before a segment turns round, which need not make it cross anything.
func (s *start) safeShares() []float64 {
	m, share := s.m, flat.Filled(s.Clusters, 1.0)
	for i := range m.Len() {
		j := m.At(i).Next()
		if !m.IsSegment(i) || s.cluster[j] == s.cluster[i] {
			continue
		}
		k := m.Scale(i)
		along, length := m.Step(i, j).Unit()
		forward, back := k.Step(m.At(i).Pos(), m.Targets[i]).Dot(along), -k.Step(m.At(j).Pos(), m.Targets[j]).Dot(along)
		if forward+back <= mostShrinking*length {
			continue
		}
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
