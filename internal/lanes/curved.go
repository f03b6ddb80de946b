package lanes

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/lanes/curves"
	"github.com/unlap/unlap/internal/lanes/fit"
	"github.com/unlap/unlap/internal/lanes/validate"
	"github.com/unlap/unlap/internal/routemap/paper"
	"github.com/unlap/unlap/reduce"
)

// mostCrossings returns how many curves may have. The order is planned as if a
// route could fork anywhere in a junction, however sharp its turn from there; a
// smooth fork may cross a line twice instead of once. None stays none.
func mostCrossings(planned int) int { return planned + planned/4 + 4*min(planned, 1) }

// drawCurved returns lanes of straights and arcs, or nil if they would not pass the final check.
func drawCurved(ctx context.Context, d *reduce.Drawing, order *cpipe.Solution, opts Options) (*Result, error) {
	if !curves.CanDraw(d) {
		return nil, nil
	}
	j := paper.NewProjection(crs.Metric{LonLat: d.LonLat}, orb.MultiPoint(d.Points).Bound().Center(), opts.Gap)
	var model curves.Model
	for _, geometries := range opts.Model {
		var paths []paper.Path
		for _, g := range geometries {
			paths = append(paths, j.Paths(g)...)
		}
		model = append(model, paths)
	}
	order = &cpipe.Solution{Rank: curves.Reorder(ctx, d, order.Rank, j, model), Crossings: order.Crossings}
	result, err := tryCurves(ctx, d, order, j, opts, false)
	if result == nil && err == nil {
		return tryCurves(ctx, d, order, j, opts, true)
	}
	return result, err
}

func tryCurves(ctx context.Context, d *reduce.Drawing, order *cpipe.Solution, j paper.Projection, opts Options, plain bool) (*Result, error) {
	paths, err := curves.Draw(ctx, d, order.Rank, j, plain)
	if err != nil {
		return nil, err
	}
	lines := &validate.Lines{Start: []int32{0}}
	for _, path := range paths {
		for i, v := range path {
			if p := j.Rounded(v); i == 0 || p != lines.Points[len(lines.Points)-1] {
				lines.Points = append(lines.Points, p)
			}
		}
		lines.Start = append(lines.Start, int32(len(lines.Points)))
	}
	limits := validate.Limits{Gap: opts.Gap, MaxShift: opts.MaxShift, Crossings: mostCrossings(order.Crossings), Rounded: true}
	found, err := validate.NewChecker(d, limits).Check(ctx, lines)
	if err != nil || len(found.Faults) > 0 {
		return nil, err
	}
	result := &Result{Curved: true, Lines: make([]geo.Geometry, len(d.Lines)), Crossings: len(found.Crossings), LargestShift: found.LargestShift, Fit: fit.OnPaper(d, paths, j)}
	for l, line := range d.Lines {
		if result.Lines[l] = *line.Source; line.First < line.End {
			result.Lines[l] = d.Course(l, lines.At(l), make([]float64, len(lines.At(l))))
		}
	}
	return result, nil
}
