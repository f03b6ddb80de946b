package crs

import "math"

const radiansInADegree = math.Pi / 180

// Northing returns Mercator's y of a latitude short of a pole, in degrees of longitude.
func Northing(latitude float64) float64 {
	return math.Asinh(math.Tan(latitude*radiansInADegree)) / radiansInADegree
}

// Latitude undoes [Northing].
func Latitude(northing float64) float64 {
	return math.Atan(math.Sinh(northing*radiansInADegree)) / radiansInADegree
}
