// Package crs says what coordinates mean: their limits, the distance between
// them, and what becomes of lines at the antimeridian, longitude 180.
package crs

import (
	"math"

	"github.com/paulmach/orb"
)

// MaxCoordinate is the limit on any coordinate or distance. It keeps their
// products far from overflow, and is more than the Earth's size in millimetres.
const MaxCoordinate = 1e12

// Antimeridian is the longitude at which east and west meet, and Pole the greatest latitude.
const (
	Antimeridian = 180
	Pole         = 90
)

// fullTurn is the degrees of longitude round the Earth.
const fullTurn = 2 * Antimeridian

// roundingSlack is for data such as Natural Earth's, which reaches 180.00000000000006.
const roundingSlack = 1e-6

// projectionSlack is how far past a pole or the antimeridian reprojected data often lies.
const projectionSlack = 0.001

// InLimit reports whether both coordinates are finite and within MaxCoordinate.
func InLimit(p orb.Point) bool {
	return math.Abs(p[0]) <= MaxCoordinate && math.Abs(p[1]) <= MaxCoordinate
}

// IsLonLat reports whether p is within longitude ±180 and latitude ±90, but for rounding.
func IsLonLat(p orb.Point) bool {
	return math.Abs(p[0]) <= Antimeridian+roundingSlack && math.Abs(p[1]) <= Pole+roundingSlack
}

// OnGlobe reports whether p can be measured as degrees. Its longitude may run
// on past 180, as it does in data from 0 to 360.
func OnGlobe(p orb.Point) bool {
	return math.Abs(p[0]) <= fullTurn && math.Abs(p[1]) <= Pole+projectionSlack
}

// Range returns the coordinates that may be written. If wrapped is set, they
// are those after [Wrap.Apply].
func (m Metric) Range(wrapped bool) orb.Bound {
	switch {
	case wrapped:
		return orb.Bound{Min: orb.Point{-Antimeridian, -Pole}, Max: orb.Point{Antimeridian + fullTurn, Pole}}
	case m.LonLat:
		return orb.Bound{Min: orb.Point{-Antimeridian, -Pole}, Max: orb.Point{Antimeridian, Pole}}
	}
	return orb.Bound{Min: orb.Point{-MaxCoordinate, -MaxCoordinate}, Max: orb.Point{MaxCoordinate, MaxCoordinate}}
}
