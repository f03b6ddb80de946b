package hint

import (
	"fmt"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/plane"
)

// Strayed warns of a map on which a twentieth of the lines are more than usual
// millimetres from their lanes, if that is far. The shift shrinks about as the gap does.
func Strayed(usual float64, worst orb.Point, gap float64) string {
	const tolerable = 10 // millimetres
	if usual <= tolerable {
		return ""
	}
	return fmt.Sprintf("the bundles are too wide for this scale: 5%% of the lines lie over %.0f mm from their lanes, most of all near %s; --gap %s would keep them within about %d mm",
		usual, plane.Text(worst), firstDigit(gap*tolerable/usual), tolerable)
}

// Sheet tells of a map whose width and height, in millimetres, are too large to print.
func Sheet(width, height, scale float64) string {
	const longest, a0 = 2000, 1100 // the second is that sheet's length, less its margins
	if max(width, height) <= longest {
		return ""
	}
	return fmt.Sprintf("on paper the map is %.1f by %.1f m; --where picks some of the lines, and --scale %s is about the size of a poster",
		width/1000, height/1000, firstDigit(scale*max(width, height)/a0))
}

// Unnamed tells of the stops whose names have no room on a printed map.
func Unnamed(names []string, stops int) string {
	if len(names) == 0 {
		return ""
	}
	return fmt.Sprintf("the finished map has no room to name %d of its %d stops, such as %q; a larger scale has more", len(names), stops, names[0])
}
