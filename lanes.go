package unlap

import (
	"cmp"
	"context"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/hint"
	"github.com/unlap/unlap/internal/lanes"
	"github.com/unlap/unlap/internal/lanes/fit"
	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/reduce"
)

// leastShift is the least default for MaxShift, in gaps.
const leastShift = 4

// addSpacing fills in the defaults that depend on the bundles.
func (r *Report) addSpacing(in *input, drawings []*reduce.Drawing, opts SeparateOptions) lanes.Options {
	r.Gap = cmp.Or(opts.Gap, in.scaled(defaultGap, gapShare))
	gaps := float64(2*r.Widest + curvedShift)
	if opts.Scale == 0 {
		// Rare bundles get just the room that their own lanes need, so that one knot
		// in a country does not let sharp tips creep back everywhere.
		const rare = 3e-4
		gaps = max(float64(network.UsualWidest(drawings, leastShift, rare*r.Length)), float64(r.Widest)/2)
	}
	r.MaxShift = cmp.Or(opts.MaxShift, r.Gap*gaps)
	return lanes.Options{Gap: r.Gap, MaxShift: r.MaxShift, Curved: opts.Scale > 0, Number: in.Layer.Number}
}

// addLanes gives the result a copy of the layer with each line in its lane.
func (r *Result) addLanes(ctx context.Context, lines *features.Lines, drawings []*reduce.Drawing, orders []*cpipe.Solution, spacing lanes.Options) error {
	report, courses := &r.Report, make([][]geo.Geometry, len(drawings))
	var fitted fit.Fit
	curved := true
	err := progress.Each(ctx, "drawing", len(drawings), func(ctx context.Context, group int) error {
		drawn, err := lanes.Draw(ctx, drawings[group], orders[group], spacing)
		if err != nil {
			return err
		}
		network.KeepShortParts(drawings[group], report.Snap, drawn.Lines)
		courses[group], fitted = drawn.Lines, append(fitted, drawn.Fit...)
		curved = curved && drawn.Curved
		report.Crossings, report.LargestShift = report.Crossings+drawn.Crossings, max(report.LargestShift, drawn.LargestShift)
		return nil
	})
	if err != nil {
		return err
	}
	r.Layer, report.Clear = lines.WithoutAbsorbed(lines.WithCourses(drawings, courses)), fitted.Clear()
	if spacing.Curved && !curved {
		report.warn("even curves would have made lanes touch, cross or pass --max-shift, so they are pushed apart instead and look less regular")
	}
	cramped := 2*report.MaxShift < report.Gap*float64(report.Widest-1)
	if text := hint.Overload(fitted, report.Gap, report.Snap, cramped); text != "" {
		report.warn("%s", text)
	}
	return nil
}
