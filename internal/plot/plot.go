// Package plot draws lines before and after a run, with the conflicts marked,
// as an SVG picture or as one HTML page that needs no network.
package plot

import (
	"errors"
	"io"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
)

// A Scene is what a plot shows.
type Scene struct {
	Title string
	// LonLat says that coordinates are degrees.
	LonLat bool
	// Before is the input. After is the output, or nil if there is none.
	Before, After *geo.Layer
	// WidthBy names a numeric property of After that sets the width of its
	// lines, or is empty.
	WidthBy   string
	Conflicts []Conflict
}

// A Conflict is a place to mark.
type Conflict struct {
	At orb.Point
	// Features are numbers of features in Before.
	Features     []int
	Kind, Reason string
}

// SVG writes s as a picture.
func SVG(w io.Writer, s *Scene) error { return errors.ErrUnsupported }

// HTML writes s as a page with pan, zoom and a list of conflicts.
func HTML(w io.Writer, s *Scene) error { return errors.ErrUnsupported }
