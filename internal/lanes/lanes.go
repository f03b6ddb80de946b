// Package lanes draws the strands of an ordered drawing side by side.
package lanes

import (
	"context"
	"errors"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/reduce"
)

// Options are distances: metres in a lon/lat drawing, else the file's units.
type Options struct {
	// Gap is the wanted distance between lanes.
	Gap float64
	// MaxShift is how far a point may move from the snapped drawing.
	MaxShift float64
	// KeepClass keeps the isotopy class of a crossing-free solution.
	KeepClass bool
}

// A Result is a drawing that has passed the audit: nothing overlaps or touches,
// and every join is kept.
type Result struct {
	// Lines has a LineString for each line of the drawing, in the file's
	// coordinates. A line with no edges keeps its source.
	Lines []geo.Geometry
	// Crossings counts the pairs of segments that cross.
	Crossings int
}

// Draw lays the strands of d out as lanes, in the order s.
func Draw(ctx context.Context, d *reduce.Drawing, s *cpipe.Solution, opts Options) (*Result, error) {
	return nil, errors.ErrUnsupported
}
