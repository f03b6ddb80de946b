package geo

import (
	"math"

	"github.com/paulmach/orb"
)

// metresPerDegree is along a great circle of the Earth's mean radius. orb uses
// the equatorial radius, which overstates ground distances by 0.1%.
const metresPerDegree = 6371008.8 * math.Pi / 180

// Scale returns the metres on the ground in one degree of longitude and in one
// of latitude at p. The first stays positive at the poles.
func Scale(p orb.Point) (x, y float64) {
	return metresPerDegree * max(math.Cos(p[1]*(math.Pi/180)), 1e-6), metresPerDegree
}
