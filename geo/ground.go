package geo

import (
	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/crs"
)

// Scale returns the metres on the ground in one degree of longitude and in one
// of latitude at p. The first stays positive at the poles.
func Scale(p orb.Point) (x, y float64) {
	k := crs.Metric{LonLat: true}.Scale(p)
	return k.X, k.Y
}
