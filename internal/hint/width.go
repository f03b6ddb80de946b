package hint

import (
	"fmt"

	"github.com/unlap/unlap/internal/network"
)

// A snap of this many times the default is meant to fuse lines that were drawn apart, and not to mend slips.
const largeSnap = 50

// Width suggests --width where a large snap has moved much of the map, or may
// have left rungs: it cannot tell two carriageways from a street that happens to be near.
func (e Evidence) Width(snap, defaultSnap float64) string {
	if snap < largeSnap*defaultSnap {
		return ""
	}
	share := network.MovedShare(e.Drawings, snap/5)
	if share < leastShare/2 {
		return ""
	}
	return fmt.Sprintf("--snap %g has moved %.0f%% of the lines' points; to make centre lines of divided roads "+
		"and leave other streets alone, try --width %g in its place", snap, 100*share, snap*1.25)
}
