package lanes

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/plane"
)

// A finding is what the audit makes of a sheet.
type finding struct {
	// crossings has the two lines of each.
	crossings [][2]int32
	faults    []fault
}

type fault struct {
	lines [2]int32
	at    orb.Point
}

// A visit is a line at a point that it shares: at position i of the sheet, or
// inside the segment that starts there.
type visit struct {
	at     orb.Point
	i      int32
	inside bool
}

// audit checks the first promises afresh, trusting nothing that the gate has
// kept: no overlap, no touch but at a join or a crossing, and no broken join.
func (m *mesh) audit(s *sheet) (f finding) {
	joins := make([]int32, len(m.points))
	for l := range int32(len(m.first)) {
		for i := s.from[l]; i < s.from[l+1]; i++ {
			join := &joins[m.points[s.point[i]].node]
			if *join == 0 {
				*join = i + 1
			}
			if s.pos[i] != s.pos[*join-1] || !m.limit.Contains(s.pos[i]) || i > s.from[l] && s.pos[i] == s.pos[i-1] {
				f.faults = append(f.faults, fault{[2]int32{l, l}, s.pos[i]})
			}
		}
	}
	var visits []visit
	for _, e := range s.encounters {
		switch lines := [2]int32{m.lineAt(s, e.i), m.lineAt(s, e.j)}; e.how {
		case crosses:
			f.crossings = append(f.crossings, lines)
		case overlaps:
			f.faults = append(f.faults, fault{lines, s.pos[e.i]})
		case touches:
			a, b := s.touch(e.i, e.j)
			visits = append(visits, a, b)
		}
	}
	m.auditVisits(s, visits, &f)
	return f
}

// touch returns where on each of two touching segments they do so.
func (s *sheet) touch(i, j int32) (onI, onJ visit) {
	var at orb.Point
	for _, end := range [4][2]int32{{i, j}, {i + 1, j}, {j, i}, {j + 1, i}} {
		a, b := s.pos[end[1]], s.pos[end[1]+1]
		if at = s.pos[end[0]]; at == a || at == b || (orb.Bound{Min: a, Max: a}).Extend(b).Contains(at) && plane.Orient(a, b, at) == 0 {
			break
		}
	}
	on := func(i int32) visit {
		if at == s.pos[i+1] {
			return visit{at, i + 1, false}
		}
		return visit{at, i, at != s.pos[i]}
	}
	return on(i), on(j)
}

// auditVisits requires that lines which share a point, and are not joined
// there, cross there.
func (m *mesh) auditVisits(s *sheet, visits []visit, f *finding) {
	// A party is a join, or a line that is not joined.
	party := func(v visit) int32 {
		if v.inside {
			return -1 - v.i
		}
		return m.points[s.point[v.i]].node
	}
	slices.SortFunc(visits, func(a, b visit) int {
		return cmp.Or(cmp.Compare(a.at[0], b.at[0]), cmp.Compare(a.at[1], b.at[1]), cmp.Compare(party(a), party(b)), cmp.Compare(a.i, b.i))
	})
	type star struct {
		visit
		line int32
		arms []orb.Point
	}
	var here []star
	visits = slices.Compact(visits)
	for k, v := range visits {
		line := m.lineAt(s, v.i)
		if len(here) == 0 || party(here[len(here)-1].visit) != party(v) {
			here = append(here, star{visit: v, line: line})
		}
		arms := &here[len(here)-1].arms
		if back := v.i - int32(bit(!v.inside)); back >= s.from[line] {
			*arms = append(*arms, s.pos[back])
		}
		if v.i+1 < s.from[line+1] {
			*arms = append(*arms, s.pos[v.i+1])
		}
		if k+1 < len(visits) && visits[k+1].at == v.at {
			continue
		}
		for i, a := range here {
			for _, b := range here[:i] {
				switch lines := [2]int32{a.line, b.line}; {
				case a.inside && b.inside: // Counted already, as segments.
				case interleave(v.at, a.arms, b.arms):
					f.crossings = append(f.crossings, lines)
				default:
					f.faults = append(f.faults, fault{lines, v.at})
				}
			}
		}
		here = here[:0]
	}
}

// interleave reports whether two sets of rays from a point alternate round it.
func interleave(at orb.Point, first, second []orb.Point) bool {
	lower := func(p orb.Point) int { return bit(p[1] < at[1] || p[1] == at[1] && p[0] < at[0]) }
	rays := slices.Concat(first, second)
	slices.SortFunc(rays, func(p, q orb.Point) int { return cmp.Or(lower(p)-lower(q), -plane.Orient(at, p, q)) })
	changes := 0
	for i := range rays[1:] {
		changes += bit(slices.Contains(first, rays[i]) != slices.Contains(first, rays[i+1]))
	}
	return changes > 2
}
