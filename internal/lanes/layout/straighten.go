package layout

import (
	"context"
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/par"
)

// straighten drops the bends that are too slight to show in their bundle. They would
// turn inside out on the inner side of a bend, and each costs a point a lane.
func (s *start) straighten(ctx context.Context) {
	var cuts []mesh.Shortcut
	var groups []int32
	var spans [][]cpipe.Port
	var course []orb.Point
	slight := make([]bool, len(s.PortCluster))
	par.Brief(len(slight), 8192, func(lo, hi int) {
		for p := lo; p < hi; p++ {
			slight[p] = s.isSlight(cpipe.Port(p))
		}
	})
	for p := range cpipe.Port(len(s.PortCluster)) {
		if slight[p] || !slight[p^1] || s.width(p) < 2 {
			continue
		}
		// The run lists the ports through which its lanes enter each cluster.
		run := []cpipe.Port{p, p ^ 1}
		for slight[run[len(run)-1]] {
			run = append(run, s.H.Next[run[len(run)-1]]^1)
		}
		if run[len(run)-1] < p {
			continue
		}
		course = course[:0]
		for _, q := range run {
			course = append(course, s.Points[s.PortCluster[q]])
		}
		k := s.ScaleAt(course[0])
		mesh.Simplify(course, k, s.bendTolerance(p, course, k), func(from, to int) {
			groups, spans = append(groups, int32(len(cuts))), append(spans, run[from+1:to])
			for _, leg := range s.legsAt(run[from+1]) {
				i, n := s.vertices[s.DartVertex[leg]].point, int32(to-from-1)
				if leg&1 == 1 {
					cuts = append(cuts, mesh.Shortcut{From: i - 1, To: i + n})
				} else {
					cuts = append(cuts, mesh.Shortcut{From: i - n, To: i + 1})
				}
			}
		})
	}
	for g, refused := range s.m.Drop(ctx, cuts, append(groups, int32(len(cuts)))) {
		for _, p := range spans[g] {
			if refused == 0 {
				s.kind[s.PortCluster[p]] = straightened
			}
		}
	}
}

// isSlight reports whether a port is at a bend whose points may all go.
func (s *start) isSlight(p cpipe.Port) bool {
	if s.kind[s.PortCluster[p]] != bend {
		return false
	}
	for _, leg := range s.legsAt(p) {
		if i := s.vertices[s.DartVertex[leg]].point; !s.m.IsInner(i) || s.m.At(i).Is(mesh.KeepsZM) {
			return false
		}
	}
	return true
}

const (
	// A bend does not show if it is under 2% of its bundle's width or, in the
	// widest bundles, 6% of the root of that.
	slightPerLane, slightPerRoot = 0.02, 0.06
	// slightInJunction, in gaps, is lost in the change of lanes at a junction.
	slightInJunction = 0.2
	// Straightening may use one of so many parts of the largest shift.
	slightParts = 20
)

// bendTolerance returns how far each point of a run may be from a shortcut:
// more in a wide bundle, and more again within the junctions at its ends.
func (s *start) bendTolerance(p cpipe.Port, course []orb.Point, k crs.Scale) func(i int) float64 {
	n := float64(s.width(p))
	plain := min(slightPerLane*n, slightPerRoot*math.Sqrt(n), s.MaxShift/slightParts)
	return func(i int) float64 {
		if min(k.Step(course[0], course[i]).Len(), k.Step(course[i], course[len(course)-1]).Len()) < n/2+0.5 {
			return min(max(3*plain, slightInJunction), 2*s.MaxShift/slightParts)
		}
		return plain
	}
}
