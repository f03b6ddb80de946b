// Package lanes draws the strands of an ordered drawing side by side.
//
// Package layout makes a first mesh, relax widens it, fit measures how far that
// got, finish makes it ready to write, and validate checks the result. Package mesh
// keeps it valid in between.
package lanes

import (
	"context"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/lanes/finish"
	"github.com/unlap/unlap/internal/lanes/fit"
	"github.com/unlap/unlap/internal/lanes/layout"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/lanes/relax"
	"github.com/unlap/unlap/internal/lanes/validate"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/reduce"
)

// Options are distances: metres in a lon/lat drawing, else the file's units.
type Options struct {
	// Gap is the wanted distance between lanes.
	Gap float64
	// MaxShift is how far a point may move from the snapped drawing.
	MaxShift float64
	// Curved asks for straights and arcs, where the drawing has room for them.
	Curved bool
	// Number, if not nil, gives the number by which messages call a feature.
	Number func(feature int) int
	// Model may have, for each feature, other lines whose order curved lanes keep
	// where that costs no crossing.
	Model [][]*geo.Geometry
}

// A Result is a drawing that keeps the promises of package validate.
type Result struct {
	// Lines has a LineString for each line of the drawing, in the file's
	// coordinates. A line with no edges keeps its source.
	Lines []geo.Geometry
	// Crossings counts the pairs of segments that cross.
	Crossings int
	// LargestShift is the furthest that a line has moved from the snapped drawing.
	LargestShift float64
	// Fit tells how much of the overlap is clear, and where it is not.
	Fit fit.Fit
	// Curved says that the lanes are the straights and arcs that were asked for.
	Curved bool
}

// Draw lays the strands of d out as lanes, in an order. If nothing crosses in
// that, the lanes are in its isotopy class.
func Draw(ctx context.Context, d *reduce.Drawing, order *cpipe.Solution, opts Options) (*Result, error) {
	progress.Report(ctx, "laying out lanes", 0)
	if opts.Curved {
		if result, err := drawCurved(ctx, d, order, opts); result != nil || err != nil {
			return result, err
		}
	}
	result, err := drawRelaxed(ctx, d, order, opts)
	return result, explainer{d, opts.Number}.explain(err)
}

func drawRelaxed(ctx context.Context, d *reduce.Drawing, order *cpipe.Solution, opts Options) (*Result, error) {
	frame := mesh.NewFrame(d.Points, crs.Metric{LonLat: d.LonLat}, d.Wrapped, opts.Gap, opts.MaxShift)
	work := workFor(d)
	m, standIns, err := layout.Lay(ctx, d, order, frame, work/layoutParts)
	if err != nil {
		return nil, err
	}
	m.Allow(work - m.Work())
	relax.Relax(ctx, m)
	progress.Report(ctx, "checking lanes", 0)
	fitted := fit.Measure(m, d)
	m.Allow(work / finishParts)
	if opts.Curved {
		finish.Soften(ctx, m)
	}
	finish.Polish(ctx, m, d)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	checker := validate.NewChecker(d, validate.Limits{Gap: opts.Gap, MaxShift: opts.MaxShift, Crossings: order.Crossings})
	lines, found, err := finish.Lines(ctx, m, d, standIns, checker)
	if err != nil {
		return nil, err
	}
	return &Result{Lines: lines, Crossings: len(found.Crossings), LargestShift: found.LargestShift, Fit: fitted}, nil
}
