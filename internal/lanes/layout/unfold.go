package layout

import (
	"context"
	"math"

	"github.com/unlap/unlap/internal/lanes/mesh"
)

// foldLength returns the longest walk, in gaps, that counts as a fold in a
// bundle of some width. The loop is then well hidden under its own lanes.
func foldLength(width int) float64 { return 1.5 + float64(width)/3 }

// unfold cuts the tiny loops and back-steps out of lanes. They are too small to
// see in the source, but a bundle would swell round them as a curl of its own width.
func (s *start) unfold(ctx context.Context) {
	m := s.m
	var cuts []mesh.Shortcut
	for l, line := range s.Lines {
		if !s.overlaps[l] {
			continue
		}
		i, end := m.Firsts()[l], int(line.End)+l
		for c := int(line.First) + l + 1; c < end; c++ {
			width := 1
			if p := s.DartPort[2*(c-l)]; p != none {
				width = s.width(p)
			}
			last := foldEnd(m, c, end, foldLength(width))
			if last == none {
				continue
			}
			for m.At(m.At(i).Next()).Place() < float64(c) {
				i = m.At(i).Next()
			}
			// The last point of the fold stays.
			to := m.At(i).Next()
			for m.IsInner(to) && !m.At(to).Is(mesh.Pinned) && m.At(m.At(to).Next()).Place() <= float64(last) {
				to = m.At(to).Next()
			}
			if to != m.At(i).Next() {
				cuts, i = append(cuts, mesh.Shortcut{From: i, To: to}), to
			}
			c = last
		}
	}
	m.Drop(ctx, cuts, nil)
}

// foldTurn, in radians, is the least turn with which a fold starts and ends.
const foldTurn = 1

// foldEnd returns the last vertex of a fold that starts at vertex c of the centre
// line: a short walk that turns through much more than its two ends differ. It
// returns none if there is no such walk before end.
func foldEnd(m *mesh.Mesh, c, end int, longest float64) int {
	k := m.ScaleAt(m.Centre[c])
	arrival := k.Step(m.Centre[c-1], m.Centre[c])
	last, way, walk, turning := none, arrival, 0.0, 0.0
	for i := c; i < end && walk < longest; i++ {
		next := k.Step(m.Centre[i], m.Centre[i+1])
		if walk += next.Len(); i == c && walk >= longest {
			break
		}
		turn := math.Abs(math.Atan2(way.Cross(next), way.Dot(next)))
		if way, turning = next, turning+turn; i == c && turn < foldTurn {
			break
		}
		if turn >= foldTurn && turning > math.Abs(math.Atan2(arrival.Cross(next), arrival.Dot(next)))+math.Pi {
			last = i
		}
	}
	return last
}
