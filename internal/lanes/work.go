package lanes

import (
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/reduce"
)

const (
	// A knot of thousands of lanes costs their square, so the work is limited: to two
	// seconds or so, or to about twice what the hardest bus networks take for each of
	// their vertices, or for each distinct one.
	leastWork, workPerVertex, workPerPlace = 24e6, 1800, 6000
	// Layout may use one of so many parts of it, and finishing gets one more.
	layoutParts, finishParts = 2, 8
)

// workFor returns the work that a drawing may take, in the unit of [mesh.Mesh.Allow].
// It goes by the input's vertices, since crossings can make a small file a large drawing.
func workFor(d *reduce.Drawing) int64 {
	darts, places, seen := 0, 0, make([]bool, d.Clusters)
	for dart, own := range d.Own {
		if c := d.VertexCluster[d.DartVertex[dart]]; own {
			darts, places, seen[c] = darts+1, places+flat.Bit(!seen[c]), true
		}
	}
	return max(leastWork, workPerVertex*int64(darts/2), workPerPlace*int64(places))
}
