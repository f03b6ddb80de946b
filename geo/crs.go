package geo

import "github.com/unlap/unlap/internal/crs"

// Units says what the x and y of a coordinate system measure.
type Units uint8

// The answers of CRS.Units.
const (
	UnknownUnits Units = iota // the file does not say
	LonLat                    // degrees of longitude and latitude
	Planar                    // lengths in a projection or a local grid
)

// Units says whether c is geographic, projected, or neither as far as is known.
func (c CRS) Units() Units { return Units(crs.System{EPSG: c.EPSG, WKT: c.WKT}.Kind()) }
