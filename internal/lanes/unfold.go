package lanes

import "math"

// foldLength returns the longest walk, in gaps, that counts as a fold in a
// bundle of some width. The loop is then well hidden under its own lanes.
func foldLength(width int) float64 { return 1.5 + float64(width)/3 }

// unfold cuts the tiny loops and back-steps out of lanes. They are too small to
// see in the source, but a bundle would nest round them as a curl of its own width.
func (s *start) unfold() {
	m := s.m
	var cuts []shortcut
	for l, line := range s.Lines {
		if !s.overlaps[l] {
			continue
		}
		i, end := m.first[l], int(line.End)+l
		for c := int(line.First) + l + 1; c < end; c++ {
			width := 1
			if p := s.DartPort[2*(c-l)]; p != none {
				width = s.width(p)
			}
			last := m.foldEnd(c, end, foldLength(width))
			if last == none {
				continue
			}
			for m.points[m.points[i].next].at < float64(c) {
				i = m.points[i].next
			}
			// The last point of the fold stays.
			to := m.points[i].next
			for m.isInner(to) && !m.is(to, pinned) && m.points[m.points[to].next].at <= float64(last) {
				to = m.points[to].next
			}
			if to != m.points[i].next {
				cuts, i = append(cuts, shortcut{from: i, to: to}), to
			}
			c = last
		}
	}
	m.drop(cuts, nil)
}

// foldEnd returns the last vertex of a fold that starts at vertex c of the centre
// line: a short walk that turns through much more than its two ends differ. It
// returns none if there is no such walk before end.
func (m *mesh) foldEnd(c, end int, longest float64) int {
	k := m.scaleAt(m.centre[c])
	arrival := k.step(m.centre[c-1], m.centre[c])
	last, way, walk, turning := none, arrival, 0.0, 0.0
	for i := c; i < end && walk < longest; i++ {
		next := k.step(m.centre[i], m.centre[i+1])
		if walk += next.len(); i == c && walk >= longest {
			break
		}
		turn := math.Abs(math.Atan2(way.cross(next), way.dot(next)))
		if way, turning = next, turning+turn; i == c && turn < 1 {
			break
		}
		if turn >= 1 && turning > math.Abs(math.Atan2(arrival.cross(next), arrival.dot(next)))+math.Pi {
			last = i
		}
	}
	return last
}
