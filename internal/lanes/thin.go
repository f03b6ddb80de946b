package lanes

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
)

// thin drops the ribs that are too slight to show in their bundle. They would
// turn inside out on the inner side of a bend, and each costs a point a lane.
func (s *start) thin() {
	var cuts []shortcut
	var groups []int32
	var spans [][]cpipe.Port
	var course []orb.Point
	for p := range cpipe.Port(len(s.PortCluster)) {
		if s.width(p) < 2 || s.isSlight(p) || !s.isSlight(p^1) {
			continue
		}
		// The run lists the ports through which its lanes enter each cluster.
		run := []cpipe.Port{p, p ^ 1}
		for s.isSlight(run[len(run)-1]) {
			run = append(run, s.H.Next[run[len(run)-1]]^1)
		}
		if run[len(run)-1] < p {
			continue
		}
		course = course[:0]
		for _, q := range run {
			course = append(course, s.Points[s.PortCluster[q]])
		}
		k := s.scaleAt(course[0])
		simplify(course, k, s.thinTolerance(p, course, k), func(from, to int) {
			groups, spans = append(groups, int32(len(cuts))), append(spans, run[from+1:to])
			for _, leg := range s.legsAt(run[from+1]) {
				i, n := s.vertices[s.DartVertex[leg]].point, int32(to-from-1)
				if leg&1 == 1 {
					cuts = append(cuts, shortcut{from: i - 1, to: i + n})
				} else {
					cuts = append(cuts, shortcut{from: i - n, to: i + 1})
				}
			}
		})
	}
	for g, refused := range s.m.drop(cuts, append(groups, int32(len(cuts)))) {
		for _, p := range spans[g] {
			if refused == 0 {
				s.kind[s.PortCluster[p]] = thinned
			}
		}
	}
}

// isSlight reports whether a port is at a rib whose points may all go.
func (s *start) isSlight(p cpipe.Port) bool {
	if s.kind[s.PortCluster[p]] != rib {
		return false
	}
	for _, leg := range s.legsAt(p) {
		if i := s.vertices[s.DartVertex[leg]].point; !s.m.isInner(i) || s.m.is(i, precious) {
			return false
		}
	}
	return true
}

// thinTolerance returns how far each point of a run may be from a shortcut:
// more in a wide bundle, and more again within the junctions at its ends.
func (s *start) thinTolerance(p cpipe.Port, course []orb.Point, k scale) func(i int) float64 {
	n := float64(s.width(p))
	plain := min(0.02*n, 0.1*math.Sqrt(n), s.maxShift/20)
	return func(i int) float64 {
		if min(k.step(course[0], course[i]).len(), k.step(course[i], course[len(course)-1]).len()) < n/2+0.5 {
			return min(max(2*plain, 0.2), s.maxShift/10)
		}
		return plain
	}
}

// simplify calls skip for each stretch of a course that Douglas and Peucker's
// method leaves out, in order. orb's version has one tolerance for all points
// and does not say which it keeps.
func simplify(course []orb.Point, k scale, tolerance func(i int) float64, skip func(from, to int)) {
	ends := []int{len(course) - 1}
	for from := 0; len(ends) > 0; {
		to, worst, most := ends[len(ends)-1], none, 1.0
		for i := from + 1; i < to; i++ {
			foot, _ := nearest(k.step(course[i], course[from]), k.step(course[i], course[to]))
			if excess := foot.len() / tolerance(i); excess > most {
				worst, most = i, excess
			}
		}
		if worst != none {
			// Cutting far from the middle would take quadratic time on a spiral.
			if margin := (to - from) / 8; margin > 32 {
				worst = min(max(worst, from+margin), to-margin)
			}
			ends = append(ends, worst)
			continue
		}
		if to > from+1 {
			skip(from, to)
		}
		from, ends = to, ends[:len(ends)-1]
	}
}
