// Package reduce turns map lines into an instance of c-planarity with embedded
// pipes, as in section 3 of Fulek, "Embedding graphs into embedded graphs".
//
// Snapping makes each line a walk on a plane graph H. A pass is one visit of a
// line to a cluster of H. A join rule unites passes of one cluster, and each
// resulting set is a vertex of G₀.
package reduce

import (
	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
)

// A Drawing is one group of lines after snapping. With straight pipes between
// its Points, H is plane: pipes meet only at the clusters that they share.
//
// Own says, for each dart, that its pass has an input vertex of its own in the
// cluster. The two darts of a pass agree, and a line's ends are always Own.
// Passes that are both Own shared a vertex, to within the snap; any other two
// that cross there make a bridge. A pass that is not Own lies inside an input
// segment, at a crossing or at another line's vertex.
type Drawing struct {
	cpipe.Instance
	// LonLat says that coordinates are degrees and distances metres.
	LonLat bool
	// Wrapped says that lines cross longitude 180, so that the western Points
	// have 360 added. [Drawing.Unwrap] and [Drawing.Course] take it off.
	Wrapped bool
	// Points is the place of each cluster, in the file's units.
	Points []orb.Point
	// Pins are the vertices that are joined to another group, ascending. They
	// must stay on their cluster's point.
	Pins []cpipe.Vertex
	// Lines are in input order, and so are their edges.
	Lines []Line
	// Place is where each dart lies on its line's source: i is position i, and
	// i+t is the share t of the way to the next. It never falls along a line.
	Place []float64

	wrap crs.Wrap
	// rings and census say how the lines were read from the layer, and how many it had.
	rings  bool
	census int
}

// Unwrap returns a point of the drawing in the file's coordinates, with its
// longitude between -180 and 180 again.
func (d *Drawing) Unwrap(p orb.Point) orb.Point {
	if !d.Wrapped {
		return p
	}
	return d.wrap.Undo(p)
}

// A Line is an edge of G: the edges of G₀ from First up to End, each starting
// at the vertex where the last one stopped.
type Line struct {
	// Feature is the feature's number, and Part the line's number among those
	// that the feature's [geo.Geometry.Lines] yields.
	Feature, Part int32
	// First equals End for a line that has no length, or lost it in snapping.
	First, End cpipe.Edge
	// Source is the line as it was read.
	Source *geo.Geometry
}
