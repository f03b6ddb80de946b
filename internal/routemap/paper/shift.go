package paper

import (
	"cmp"
	"math"
	"slices"

	"github.com/unlap/unlap/internal/plane"
)

// A Shift is how far a point of a source is from its lane.
type Shift struct {
	At       plane.Vec
	Distance float64
}

// Shifts samples the sources of each feature evenly, and returns the shifts from least to greatest.
func (l *Lanes) Shifts(sources [][]Path) (shifts []Shift) {
	const mostSamples, leastStep = 4096, 1
	total := 0.0
	for _, path := range slices.Concat(sources...) {
		total += path.Length()
	}
	step := max(total/mostSamples, leastStep)
	for f, paths := range sources {
		for _, path := range paths {
			for _, p := range path.Divided(int(math.Ceil(path.Length()/step)) + 1)[1:] {
				if len(l.Paths[f]) > 0 {
					shifts = append(shifts, Shift{p, l.distance(p, f)})
				}
			}
		}
	}
	slices.SortStableFunc(shifts, func(a, b Shift) int { return cmp.Compare(a.Distance, b.Distance) })
	return shifts
}

// distance returns that from a point to a feature that has lanes.
func (l *Lanes) distance(p plane.Vec, feature int) float64 {
	least := plane.Distance(p, l.Paths[feature][0][0])
	for reach := 0.5; reach/3 < least; reach *= 3 {
		l.Any(Box(reach, p), func(s Segment) bool {
			if s.Feature == feature {
				foot, _ := plane.Foot(p, s.A, s.B)
				least = min(least, plane.Distance(p, foot))
			}
			return false
		})
	}
	return least
}
