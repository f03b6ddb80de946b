package plane

// A long run is never cut within 1/cutShare of either end, if that is more than
// leastMargin points. Cutting far from the middle would take quadratic time on a spiral.
const (
	cutShare    = 8
	leastMargin = 32
)

// Simplify is the method of Douglas and Peucker on n points, of which point i
// lies deviation(i, from, to) from the chord between two others. It offers chords
// to accept in order along the line, each with its greatest deviation, and cuts
// in two those that are refused. orb's version has one tolerance for all points,
// allows no veto and does not say which points it keeps.
func Simplify(n int, deviation func(i, from, to int) float64, accept func(from, to int, greatest float64) bool) {
	ends := append(make([]int, 0, 16), n-1)
	for from := 0; len(ends) > 0; {
		to, furthest, greatest := ends[len(ends)-1], from+1, 0.0
		for i := from + 1; i < to; i++ {
			if d := deviation(i, from, to); d > greatest {
				furthest, greatest = i, d
			}
		}
		if to <= from+1 || accept(from, to, greatest) {
			from, ends = to, ends[:len(ends)-1]
			continue
		}
		if margin := (to - from) / cutShare; margin > leastMargin {
			furthest = min(max(furthest, from+margin), to-margin)
		}
		ends = append(ends, furthest)
	}
}
