package unlap

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/reduce"
)

// The defaults, and the share of the data's diagonal that they may not exceed.
const (
	defaultSnap, snapShare = 0.1, 1.0 / 3000
	defaultGap, gapShare   = 3.0, 1.0 / 100
	defaultMaxStrands      = 50_000_000
)

// An input is a layer with the options that all operations share, checked
// against it and with their defaults filled in. Nothing changes it once it is made.
type input struct {
	*features.Lines
	metric crs.Metric
	reduce reduce.Options
	// join is the rule as the report names it.
	join     Join
	length   float64
	warnings []string
	// angles is the way back for a layer that was not in degrees, or nil.
	angles *features.Angles
	// placement is nil unless the lines were laid on a base.
	placement *placement
}

func newInput(ctx context.Context, layer *geo.Layer, opts Options, join joining) (in *input, err error) {
	if layer == nil {
		return nil, errors.New("the layer is nil")
	}
	if err := opts.validate(); err != nil {
		return nil, err
	}
	in = &input{reduce: reduce.Options{Snap: opts.Snap, Width: opts.Width, GroupBy: opts.GroupBy, Rings: opts.Rings, MaxStrands: opts.MaxStrands, JoinBy: join.by}}
	if in.join, in.reduce.Join, err = join.resolve(opts.Rings); err != nil {
		return nil, err
	}
	if opts.Units != Planar {
		layer, in.angles = features.InDegrees(layer)
	}
	if in.Lines, err = features.Read(ctx, layer, opts.Rings); err != nil {
		return nil, err
	}
	if err := in.chooseUnits(ctx, opts.Units); err != nil {
		return nil, err
	}
	if in.Count() == 0 {
		in.warn("the input has no lines%s", ringsAdvice(in.Polygons))
	}
	if opts.Snap == 0 && !opts.Exact {
		in.reduce.Snap = in.scaled(defaultSnap, snapShare)
	}
	if opts.MaxStrands == 0 {
		in.reduce.MaxStrands = defaultMaxStrands
	}
	in.length, err = features.Length(ctx, in.metric, in.Drawn.Features, opts.Rings)
	return in, err
}

func ringsAdvice(polygons int) string {
	if polygons == 0 {
		return ""
	}
	return "; --rings reads its polygons as lines"
}

func (in *input) warn(format string, args ...any) {
	in.warnings = append(in.warnings, fmt.Sprintf(format, args...))
}

// chooseUnits settles whether coordinates are degrees, and warns where they and
// the layer's label disagree.
func (in *input) chooseUnits(ctx context.Context, asked Units) (err error) {
	declared := in.Layer.CRS.Units()
	labelled := declared == geo.LonLat && !in.Layer.CRS.Assumed
	const beyond = "beyond longitude ±180 or latitude ±90"
	switch survey := &in.Survey; {
	case asked == Planar:
	case survey.AllFit() && (asked == LonLat || declared != geo.Planar):
		in.metric.LonLat = true
	case asked == LonLat:
		return option.Errorf("--crs", "feature %d has coordinates %s; if they are projected, use --crs planar", in.Layer.Number(in.Misfits[0]), beyond)
	case declared == geo.Planar:
		if survey.LikeDegrees() {
			in.warn("the layer is labelled as projected, but all its coordinates could be degrees; distances are in the file's own units, " +
				"which --crs planar confirms and --crs lonlat corrects")
		}
	case survey.LatitudeFirst(labelled):
		in.warn("the coordinates look like degrees with the latitude first, so distances are not metres; " +
			"swap them with ogr2ogr -ct '+proj=axisswap +order=2,1', or confirm with --crs planar")
	case survey.OnlyStraysMisfit(labelled):
		in.metric.LonLat = true
		in.warn("the layer is in degrees but for stray coordinates %s (%s), which pass through unchanged; correct them, or use --crs planar",
			beyond, features.Some(in.Layer, in.Misfits))
		in.Lines, err = in.SetAside(ctx, in.Misfits)
	case declared == geo.LonLat:
		in.warn("the layer claims to be in degrees, but feature %d lies %s, "+
			"so distances are in the file's own units; --crs planar confirms that", in.Layer.Number(in.Misfits[0]), beyond)
	}
	if in.reduce.LonLat = in.metric.LonLat; in.metric.LonLat || !in.Layer.CRS.Assumed {
		return err
	}
	// Otherwise the output would claim to be in degrees.
	unlabelled := *in.Layer
	unlabelled.CRS = geo.CRS{JSON: in.Layer.CRS.JSON}
	in.Layer = &unlabelled
	return nil
}

// diagonal returns that of the box round the lines.
func (in *input) diagonal() float64 { return in.metric.Diagonal(&in.Extent) }

// scaled returns a default distance, made smaller for a small drawing.
func (in *input) scaled(distance, share float64) float64 {
	if limit := in.diagonal() * share; limit > 0 {
		return min(distance, limit)
	}
	return distance
}

// restoreUnits brings a finished result back to the layer's own angular unit.
func (in *input) restoreUnits(r *Result) {
	if in.angles == nil {
		return
	}
	r.inDegrees = new(*r)
	r.Report.Conflicts = slices.Clone(r.Report.Conflicts)
	for _, layer := range r.layers() {
		*layer = in.angles.Layer(*layer)
	}
	for i, c := range r.Report.Conflicts {
		r.Report.Conflicts[i].At = in.angles.Point(c.At)
	}
}

// newResult starts a result, whose report tells what was read and by which
// rules. The operation must defer restoreUnits.
func (in *input) newResult(c command) *Result {
	units := Planar
	if in.metric.LonLat {
		units = LonLat
	}
	return in.placement.addTo(&Result{input: in.Layer, Report: Report{
		Format: 1, Command: c.name, Units: units, Snap: in.reduce.Snap, Width: in.reduce.Width, Join: in.join,
		Features: len(in.Layer.Features), Lines: in.Count(), Polygons: in.Polygons, Points: in.Points,
		Length: in.length, Warnings: slices.Clone(in.warnings),
	}})
}
