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
