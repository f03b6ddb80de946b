package unlap

import (
	"cmp"
	"context"
	"math"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/internal/routemap/generalize"
	"github.com/unlap/unlap/internal/routemap/paper"
	"github.com/unlap/unlap/reduce"
)

// snapInGaps is the default snap at a scale. Lines that close would be one line on paper.
const snapInGaps = 0.4

// curvedShift is the gaps that a lane may move at a scale, beyond two for each
// line of the widest bundle: a curve cuts a sharp corner by that much.
const curvedShift = 12

func (opts SeparateOptions) validateScale() error {
	switch {
	case opts.Scale < 0 || math.IsNaN(opts.Scale) || math.IsInf(opts.Scale, 0):
		return option.Errorf("--scale", "--scale is %v, but must be the N of a map at 1:N, such as 25000", opts.Scale)
	case opts.Scale > 0 && opts.Like != nil:
		return option.Errorf("--scale", "--scale redraws the lines, which --like then cannot describe; leave out one of the two")
	case opts.Scale > 0 && opts.JoinBy != [2]string{}:
		return option.Errorf("--scale", "--scale drops short lines, whose ends --join-by names; leave out one of the two")
	case opts.Stops != nil && opts.Offsets:
		return option.Errorf("--stops", "--stops marks real lanes, which --offsets does not draw; leave out one of the two")
	}
	return nil
}

// withRoutes gives a feed at a scale a lane for each route.
func (opts SeparateOptions) withRoutes(layer *geo.Layer) SeparateOptions {
	if opts.Scale > 0 && opts.LaneBy == "" && features.IsFeed(layer) {
		opts.LaneBy = "route"
	}
	return opts
}

// withScale fills in the gap and the snap that a scale implies.
func (in *input) withScale(opts SeparateOptions) (SeparateOptions, error) {
	if opts.Scale == 0 {
		return opts, nil
	}
	if box := in.Extent.Bound(); in.metric.LonLat && in.Count() > 0 && max(box.Top(), -box.Bottom()) > paper.MostLatitude {
		return opts, option.Errorf("--scale", "--scale cannot draw degrees beyond latitude 85; project the lines with ogr2ogr first")
	}
	if features.HasZM(in.Drawn, in.Rings) {
		in.warn("--scale redraws the lines, and leaves out their Z and M")
	}
	opts.Gap = cmp.Or(opts.Gap, in.millimetre(opts.Scale))
	if opts.Snap == 0 && !opts.Exact {
		in.reduce.Snap = min(snapInGaps*opts.Gap, max(in.scaled(math.Inf(1), gapShare), in.reduce.Snap))
	}
	return opts, nil
}

// millimetre returns the distance that is one millimetre on paper.
func (in *input) millimetre(scale float64) float64 {
	if in.metric.LonLat {
		return scale / 1000
	}
	return scale / 1000 / crs.System{EPSG: in.Layer.CRS.EPSG, WKT: in.Layer.CRS.WKT}.MetresPerUnit()
}

func (in *input) paper(gap float64) paper.Projection {
	return paper.NewProjection(in.metric, paper.Centre(in.metric, in.Drawn), gap)
}

// generalized returns the lines as they are drawn at a scale, and their drawings.
func generalized(ctx context.Context, in *input, lines *features.Lines, drawings []*reduce.Drawing, opts SeparateOptions) (*features.Lines, []*reduce.Drawing, error) {
	j, courses := in.paper(opts.Gap), make([][]geo.Geometry, len(drawings))
	routes, before := map[int32][]geo.Geometry{}, lines.Drawn
	if in.reduce.Width > 0 {
		network.EmptyShrunk(before, drawings, in.reduce.Snap)
	}
	err := progress.Each(ctx, "generalizing", len(drawings), func(ctx context.Context, group int) (err error) {
		if len(drawings[group].Pins) > 0 {
			return option.Errorf("--join", "--scale moves each group of --group-by on its own, and cannot keep them joined; add --join none")
		}
		if opts.LaneBy == "" {
			courses[group], err = generalize.Lines(ctx, drawings[group], j)
			return err
		}
		return generalize.Routes(ctx, drawings[group], j, routes)
	})
	if err != nil {
		return nil, nil, err
	}
	layer := lines.WithCourses(drawings, courses)
	for feature, parts := range routes {
		features.SetLines(&layer.Features[feature].Geometry, parts, lines.Rings)
	}
	if lines, err = lines.Redrawn(ctx, layer); err != nil {
		return nil, nil, err
	}
	// What is to be one bundle now has the very same coordinates.
	exact := in.reduce
	exact.Snap, exact.Width = 0, 0
	drawings, err = reduce.Reduce(ctx, lines.Drawn, exact)
	// The report knows a shrunk line by its source.
	for _, d := range drawings {
		for i, line := range d.Lines {
			if source := &before.Features[line.Feature].Geometry; line.Source.Len() == 0 && source.Type == geo.LineString {
				d.Lines[i].Source = source
			}
		}
	}
	return lines, drawings, err
}

// orderModel returns the lines whose order the lanes of each feature should keep:
// those of an earlier map, or else the streets that routes ran in before they were fused.
func orderModel(in *input, lines *features.Lines, opts SeparateOptions, earlier *Result) [][]*geo.Geometry {
	if opts.Scale == 0 || earlier == nil && opts.LaneBy == "" {
		return nil
	}
	model := make([][]*geo.Geometry, len(lines.Layer.Features))
	for lane, members := range lines.Sources(nil) {
		if earlier != nil {
			model[members[0]] = []*geo.Geometry{&earlier.Layer.Features[lane].Geometry}
			continue
		}
		for _, member := range members {
			model[members[0]] = append(model[members[0]], &in.Drawn.Features[member].Geometry)
		}
	}
	return model
}
