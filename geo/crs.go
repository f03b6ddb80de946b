package geo

// Units says what the x and y of a coordinate system measure.
type Units uint8

// The answers of CRS.Units.
const (
	UnknownUnits Units = iota // the file does not say
	LonLat                    // degrees of longitude and latitude
	Planar                    // lengths in a projection or a local grid
)

// Units says whether c is geographic, projected, or neither as far as is known.
func (c CRS) Units() Units {
	switch {
	case c.EPSG == 0:
		return UnknownUnits
	case c.EPSG >= 4000 && c.EPSG < 5000:
		return LonLat
	}
	return Planar
}
