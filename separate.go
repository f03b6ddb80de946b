package unlap

import (
	"cmp"
	"context"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/reduce"
)

var separateCommand = declare(command{name: "separate", verdict: true, crossings: true})

// SeparateOptions control [Separate].
type SeparateOptions struct {
	Options
	// Join, JoinBy and Like are those of [CheckOptions]. Like implies Strict.
	Join   Join
	JoinBy [2]string
	Like   *geo.Layer
	// Strict gives no layer unless the lines can be drawn with no crossing.
	Strict bool
	// Gap is the distance between lanes. Zero means 3, or 1/100 of the data's
	// diagonal if less.
	Gap float64
	// MaxShift is how far a point may move after snapping. Zero means a gap for
	// each line of the widest bundle, and four gaps at least; but a bundle that is
	// rare counts for half.
	MaxShift float64
	Side     Side
	// LaneBy names a property, or several with commas between them. Features with
	// equal values in these share one lane and become one feature, with the
	// properties that they agree on. The trips of a GTFS feed's lines are summed.
	LaneBy string
	// Offsets leaves the lines on the snapped centre line, cut wherever their
	// bundle changes, and adds the properties lane_count and lane_pos: lanes from
	// the bundle's centre, positive to the right.
	Offsets bool
	// Each treats every feature alone. With Rings, a polygon that touches or
	// retraces itself becomes valid, and a valid one stays as it is.
	Each bool
	// Scale, the N of 1:N, draws a route map for that scale: what the bundles would
	// fill is collapsed, and bends are curves. Gap is then 1 mm on paper by default,
	// and the lines of a GTFS feed get a lane for each route. Z and M are dropped.
	Scale float64
	// Stops are points with the properties of a feed's layer "stops", in the
	// layer's coordinates. They ask for [Result.Stops].
	Stops *geo.Layer
	// Palette gives each lane the properties color and text_color, unlike those beside it.
	Palette bool
	// Onto, if it has a Base, is a network that the lines are laid on first, as by [Match].
	Onto Onto
}

func (opts SeparateOptions) validate() error {
	switch _, known := sides[opts.Side]; {
	case !known:
		return option.Errorf("--side", "--side %q is unknown; use right or left", opts.Side)
	case opts.LaneBy != "" && opts.JoinBy != [2]string{}:
		return option.Errorf("--lane-by", "--lane-by makes new lines, whose ends have no names; leave out --join-by")
	case opts.LaneBy != "" && opts.Like != nil:
		return option.Errorf("--lane-by", "--lane-by makes new lines, which --like cannot describe; leave out one of the two")
	}
	return cmp.Or(opts.validateEach(), validateDistance("--gap", opts.Gap), validateDistance("--max-shift", opts.MaxShift), opts.validateScale())
}

func (opts SeparateOptions) joining() joining {
	if opts.LaneBy != "" || opts.Each {
		return joining{opts.Join, opts.JoinBy, JoinNone}
	}
	return joining{opts.Join, opts.JoinBy, JoinEnds}
}

// Separate draws the lines of a layer as lanes: with no crossing if that is
// possible, and otherwise with as few as it can find. Nothing overlaps, joins
// are kept, and features keep their order, direction and attributes. It checks
// its output, and returns an error rather than break one of these promises.
func Separate(ctx context.Context, layer *geo.Layer, opts SeparateOptions) (*Result, error) {
	result, err := separate(ctx, layer, opts, nil)
	if err != nil || result.routeMap == nil {
		return result, err
	}
	result.addPrint(ctx)
	return result, ctx.Err()
}

// separate keeps, where it can, the order of an earlier map of the layer, if there is one.
func separate(ctx context.Context, layer *geo.Layer, opts SeparateOptions, earlier *Result) (*Result, error) {
	opts = opts.withRoutes(layer)
	if err := opts.validate(); err != nil {
		return nil, err
	}
	in, err := newInputOnto(ctx, layer, opts.Options, opts.Onto, opts.joining())
	if err != nil {
		return nil, err
	}
	if opts, err = in.withScale(opts); err != nil {
		return nil, err
	}
	result := in.newResult(separateCommand)
	defer in.restoreUnits(result)
	report := &result.Report
	if opts.Each {
		if in, err = in.eachAlone(ctx); err != nil {
			return nil, err
		}
	}
	laneBy, err := network.RouteProperties(in.Layer, opts.LaneBy)
	if err != nil {
		return nil, err
	}
	lines, drawings, err := reduceRoutes(ctx, in, laneBy, opts.Scale == 0 && !opts.Offsets, report)
	if err == nil && opts.Scale > 0 {
		lines, drawings, err = generalized(ctx, in, lines, drawings, opts)
	}
	if err != nil {
		return nil, err
	}
	result.style = plotStyle{lines: lines, laneBy: laneBy}
	evidence := report.addDrawings(in.Layer, drawings, laneFate)
	if report.Shrunk > 0 {
		network.EmptyShrunk(lines.Drawn, drawings, report.Snap)
	}
	spacing := report.addSpacing(in, drawings, opts)
	spacing.Model = orderModel(in, lines, opts, earlier)
	verdicts, err := decide(ctx, drawings, opts.Like)
	if err != nil {
		return nil, err
	}
	report.addVerdicts(in.Layer, drawings, verdicts)
	report.warnOfUnlisted()
	report.hintJoin(evidence)
	result.Conflicts = conflictLayer(in.Layer.CRS, report.Conflicts, faultSet{Crossings: true})
	if result.OK = report.Separable || !opts.Strict && opts.Like == nil; !result.OK {
		return result.withSnapHint(ctx, in, evidence)
	}
	orders, err := arrange(ctx, lines, drawings, verdicts, opts.Side)
	if err != nil {
		return nil, err
	}
	if opts.Offsets {
		err = result.addOffsets(ctx, lines, drawings, orders)
	} else if err = result.addLanes(ctx, lines, drawings, orders, spacing); err == nil {
		err = confirmClass(ctx, drawings, verdicts, result.Layer)
		if opts.Scale == 0 {
			report.hint(evidence.Offsets(report.Gap, in.diagonal()))
		}
	}
	if err != nil {
		return nil, err
	}
	if err := result.addMap(ctx, in, lines, opts); err != nil {
		return nil, err
	}
	if opts.Each && opts.Rings {
		if err := report.warnOfInvalid(ctx, result.Layer); err != nil {
			return nil, err
		}
	}
	if report.warnOfAntimeridian(in, result.Layer); opts.Scale > 0 {
		return result, ctx.Err() // What was close is collapsed, so a larger snap has nothing to add.
	}
	return result.withSnapHint(ctx, in, evidence)
}

var laneFate = fate{"passed through unchanged, or kept in the lane of a neighbouring part", "written empty, unless part of a larger feature"}

// reduceRoutes returns the lines that get a lane each, and their drawings.
func reduceRoutes(ctx context.Context, in *input, laneBy []string, nest bool, report *Report) (*features.Lines, []*reduce.Drawing, error) {
	drawings, err := in.draw(ctx, report, false)
	if err != nil || laneBy == nil {
		return in.Lines, drawings, err
	}
	routes, err := network.ShareLanes(ctx, in.Lines, drawings, in.reduce.Snap, network.RouteNumbers(in.Layer, laneBy), nest)
	if err != nil {
		return nil, nil, err
	}
	report.Disputed, report.Warnings = routes.Disputed, append(report.Warnings, routes.Warnings...)
	if features.IsFeed(in.Layer) {
		report.Disputed = routes.TotalTrips(in.Layer, report.Disputed)
	}
	return routes.Lines, routes.Drawings, nil
}

// addOffsets gives the result the pieces of the centre lines, with their places.
func (r *Result) addOffsets(ctx context.Context, lines *features.Lines, drawings []*reduce.Drawing, orders []*cpipe.Solution) error {
	for _, order := range orders {
		r.Report.Crossings += order.Crossings
	}
	pieces, err := network.Offsets(ctx, lines, drawings, orders, r.Report.Snap)
	if err != nil {
		return err
	}
	r.Layer, r.style.pieces = pieces.Layer, pieces
	return nil
}
