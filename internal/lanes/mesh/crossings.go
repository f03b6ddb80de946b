package mesh

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// A Crossing is two segments that cross, the lower first, and about where.
type Crossing struct {
	S, T int32
	At   orb.Point
}

func bySegments(a, b Crossing) int {
	return cmp.Compare(int64(a.S)<<32|int64(a.T), int64(b.S)<<32|int64(b.T))
}

// crossingPoint returns about where two segments that cross do so.
func (m *Mesh) crossingPoint(s, t int32) orb.Point {
	a, c := &m.points[s], &m.points[t]
	ab, cd := m.Along(s), m.Scale(s).Step(c.pos, m.points[c.next].pos)
	share := 0.5
	if turn := ab.Cross(cd); turn != 0 {
		share = min(max(m.Step(s, t).Cross(cd)/turn, 0), 1)
	}
	return plane.Lerp(a.pos, m.points[a.next].pos, share)
}

// replaced returns a new list, with fresh crossings for those of the altered segments.
func replaced(old []Crossing, isAltered flat.Marks, fresh []Crossing) []Crossing {
	slices.SortFunc(fresh, bySegments)
	merged := make([]Crossing, 0, len(old)+len(fresh)/4)
	for _, x := range old {
		if isAltered[x.S] || isAltered[x.T] {
			continue
		}
		for len(fresh) > 0 && bySegments(fresh[0], x) < 0 {
			merged, fresh = append(merged, fresh[0]), fresh[1:]
		}
		merged = append(merged, x)
	}
	return append(merged, fresh...)
}

// gained returns the segments of each new crossing that is not an old one of
// the same two lines, slid along to other segments.
func (m *Mesh) gained(before []Crossing) (faults []Pair) {
	var fresh, lost []Crossing
	for now := m.crossings; len(now) > 0; {
		order := -1
		if len(before) > 0 {
			order = bySegments(now[0], before[0])
		}
		switch {
		case order < 0:
			fresh, now = append(fresh, now[0]), now[1:]
		case order > 0:
			lost, before = append(lost, before[0]), before[1:]
		default:
			now, before = now[1:], before[1:]
		}
	}
	if len(fresh) == 0 {
		return nil
	}
	byLines := make(map[[2]int32][]Crossing, len(lost)+len(before))
	for _, x := range append(lost, before...) {
		byLines[m.lines(x)] = append(byLines[m.lines(x)], x)
	}
	unmatched := make(map[[2]int32][]Crossing)
	var pairs [][2]int32
	for _, x := range fresh {
		lines := m.lines(x)
		if unmatched[lines] == nil {
			pairs = append(pairs, lines)
		}
		unmatched[lines] = append(unmatched[lines], x)
	}
	for _, lines := range pairs {
		for _, x := range m.match(unmatched[lines], byLines[lines]) {
			faults = append(faults, Pair{x.S, x.T})
		}
	}
	return faults
}

func (m *Mesh) lines(x Crossing) [2]int32 {
	a, b := m.points[x.S].line, m.points[x.T].line
	return [2]int32{min(a, b), max(a, b)}
}

// match gives each lost crossing to the nearest fresh one that it could have
// slid to, and returns the fresh ones that are left.
func (m *Mesh) match(fresh, lost []Crossing) []Crossing {
	for _, old := range lost {
		best, least := None, math.Inf(1)
		for i, x := range fresh {
			if d := m.Scale(x.S).Step(x.At, old.At).Len(); d < least {
				best, least = i, d
			}
		}
		if best == None {
			break
		}
		if x := fresh[best]; least <= 2*m.MaxShift+m.Along(x.S).Len()+m.Along(x.T).Len() {
			fresh = slices.Delete(fresh, best, best+1)
		}
	}
	return fresh
}
