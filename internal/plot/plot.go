// Package plot draws lines before and after a run, with what the run found and
// changed, as an SVG picture or as one HTML page that needs no network.
package plot

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/words"
)

// A Scene is what a plot shows. Its lengths are metres if LonLat is set, and
// otherwise the units of its coordinates.
type Scene struct {
	Title string
	// Verdict is the result in a sentence, and No says that it is a "no".
	Verdict string
	No      bool
	// Remark is a sentence that helps to read the findings, or is empty.
	Remark     string
	Statistics []Statistic
	Warnings   []string

	// LonLat says that coordinates are degrees, and Metres that they are metres.
	LonLat, Metres bool
	// Before is the input. After is the output, or nil if there is none.
	Before, After *geo.Layer
	// Sources has, for each feature of After, the positions of the features of
	// Before that it was made from. If it is nil, features keep their places.
	Sources [][]int
	// Nodes, if not nil, has After's junctions and dead ends, with their degree.
	Nodes *geo.Layer
	// Base, if not nil, is drawn faintly under both layers.
	Base *geo.Layer

	// Merged says that the lines of After are stretches of a network, not routes.
	Merged bool
	// Plain draws Before in one colour, so that the findings stand out.
	Plain bool
	// RouteBy names the properties by which features share a lane, if they do.
	RouteBy []string
	// Gap is the distance between the lanes of After, or 0 if it has none. Lines
	// are drawn thin enough to tell lanes apart.
	Gap float64
	// OffsetBy names a property of After that says how many gaps to the right of
	// a line its lane is, and WidthBy one that sets its width. Both may be empty.
	OffsetBy, WidthBy string

	Findings []Finding
}

// A Finding is a place to look at: a conflict, a change, or a part with no match.
type Finding struct {
	At orb.Point
	// Shape is the stretch concerned, if the finding is more than a point. Added
	// says that it is new, and so is drawn only in After.
	Shape *geo.Geometry
	Added bool
	// Features are positions of features in Before.
	Features     []int
	Kind, Reason string
	// IDs are those of the features, if the run was asked for any.
	IDs []string
	// Size is a length, such as that of a gap, or 0.
	Size float64
	// Crossing says that the features must cross. Their lanes may do so far from
	// At, so After is marked where they do.
	Crossing bool
	// Routine says that its kind is so common that it would bury the others.
	Routine bool
}

// A Statistic is a figure of the run. Before is empty unless the run changes it.
type Statistic struct{ Name, Before, After string }

// Length writes a length with its unit.
func (s *Scene) Length(v float64) string { return words.Length(v, s.LonLat || s.Metres) }

func (s *Scene) layers() []*geo.Layer {
	if s.After == nil {
		return []*geo.Layer{s.Before}
	}
	return []*geo.Layer{s.Before, s.After}
}

// sources returns the features of Before that a feature of After was made from.
func (s *Scene) sources(feature int) []int {
	switch {
	case feature < len(s.Sources):
		// What is left of a collection with no lines has a number past the input's.
		return slices.DeleteFunc(slices.Clone(s.Sources[feature]), func(i int) bool { return i >= len(s.Before.Features) })
	case s.Sources == nil && !s.Merged && feature < len(s.Before.Features):
		return []int{feature}
	}
	return nil
}
