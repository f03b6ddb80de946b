package lanes

import "github.com/unlap/unlap/internal/flat"

// leap offers every point its home, as one checked move. Where there is room,
// that is all it takes. A disc's points go together, so that one which must
// stop short is still a smaller copy of its junction.
func (s *start) leap() {
	m := s.m
	share := flat.Filled(s.Clusters, 1.0)
	groups := make([]int32, s.Clusters+1)
	leaps := func(i int) bool {
		p := &m.points[i]
		return p.node == int32(i) && p.state&(loose|dropped) == loose && p.home != p.pos
	}
	for i, c := range s.cluster {
		if leaps(i) {
			groups[c+1]++
		}
		if j := m.points[i].next; m.isSegment(int32(i)) && s.cluster[j] != c {
			// A segment must not turn round, which need not make it cross anything.
			a, b, k := &m.points[i], &m.points[j], m.scale(int32(i))
			along, length := k.step(a.pos, b.pos).unit()
			forward, back := k.step(a.pos, a.home).dot(along), -k.step(b.pos, b.home).dot(along)
			if most := 0.92 * length / (max(forward, 0) + max(back, 0)); forward+back > 0.92*length {
				if forward > 0 {
					share[c] = min(share[c], most)
				}
				if back > 0 {
					share[s.cluster[j]] = min(share[s.cluster[j]], most)
				}
			}
		}
	}
	for c := range s.Clusters {
		groups[c+1] += groups[c]
	}
	shifts, next := make([]shift, groups[s.Clusters]), append([]int32(nil), groups...)
	for i, c := range s.cluster {
		if p := &m.points[i]; leaps(i) {
			shifts[next[c]] = shift{node: int32(i), to: between(p.pos, p.home, share[c])}
			if share[c] == 1 && p.room == 1 {
				shifts[next[c]].to = m.rounded(p.home) // Most points then need no move at the end.
			}
			next[c]++
		}
	}
	m.move(shifts, groups, 1, 0.7, 0.4, 0.15)
}
