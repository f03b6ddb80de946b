package hint

import (
	"fmt"
	"strconv"

	"github.com/unlap/unlap/internal/match"
)

// A larger reach is worth a run if it would place this share of the lines, and
// this share of what is unmatched.
const leastPlaced, leastCured = 0.005, 0.2

// Reach suggests a larger one where lines run just outside it.
func Reach(reach float64, f match.Figures) string {
	best := 0
	for i, within := range f.Within {
		if within > 2*f.Within[best] {
			best = i
		}
	}
	if within := f.Within[best]; within > 0 && within >= max(leastPlaced*f.Length, leastCured*f.Left) {
		return fmt.Sprintf("%.1f%% more of the length has a road a little further off; try --reach %s",
			100*within/f.Length, strconv.FormatFloat(match.Wider[best]*reach, 'f', -1, 64))
	}
	return ""
}
