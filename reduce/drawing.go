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
)

// A Drawing is one group of lines after snapping. With straight pipes between
// its Points, H is plane: pipes meet only at the clusters that they share.
type Drawing struct {
	cpipe.Instance
	// LonLat says that coordinates are degrees and distances metres.
	LonLat bool
	// Points is the place of each cluster, in the file's units. Where lines
	// cross longitude 180, the western ones have 360 added.
	Points []orb.Point
	// Pins are the vertices that are joined to another group, ascending. They
	// must stay on their cluster's point.
	Pins []cpipe.Vertex
	// Lines are in input order, and so are their edges.
	Lines []Line
	// Place is where each dart lies on its line's source: i is position i, and
	// i+t is the share t of the way to the next. It never falls along a line.
	Place []float64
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
