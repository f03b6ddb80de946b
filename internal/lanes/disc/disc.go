// Package disc draws the inside of a disc that holds inner edges.
package disc

import (
	"errors"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
)

// A Mouth is where a strand meets the unit circle.
type Mouth struct {
	Leg cpipe.Dart
	At  orb.Point
}

// A Layout is a drawing inside the unit circle.
type Layout struct {
	// Vertices has every vertex of the cluster that has an edge.
	Vertices map[cpipe.Vertex]orb.Point
	// Bends has the points between a dart's vertex and its far end, going away
	// from the vertex: for the even dart of each inner edge, and for legs.
	Bends map[cpipe.Dart][]orb.Point
}

// A Planner lays out the discs of one solution.
type Planner struct{}

// NewPlanner indexes the clusters that hold inner edges.
func NewPlanner(in *cpipe.Instance, s *cpipe.Solution) *Planner { return &Planner{} }

// Lay draws cluster c, whose mouths are given counterclockwise. Nothing touches,
// and only blocks whose legs interleave, or that are not planar, cross. With no
// crossing, the drawing has the solution's rotations and dots.
func (p *Planner) Lay(c cpipe.Cluster, mouths []Mouth) (Layout, error) {
	return Layout{}, errors.ErrUnsupported
}
