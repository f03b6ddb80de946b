package plane

import (
	"strconv"

	"github.com/paulmach/orb"
)

// Text writes a point for a message. It has no exponent, so that it can be
// pasted into a GIS or searched for in the file.
func Text(p orb.Point) string {
	return strconv.FormatFloat(p[0], 'f', -1, 64) + " " + strconv.FormatFloat(p[1], 'f', -1, 64)
}
