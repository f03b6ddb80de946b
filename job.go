package unlap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/internal/stretch"
	"github.com/unlap/unlap/reduce"
)

// The defaults, and the share of the data's diagonal that they may not exceed.
const (
	defaultSnap, snapShare = 0.1, 1.0 / 3000
	defaultGap, gapShare   = 3.0, 1.0 / 100
	defaultMaxStrands      = 50_000_000
)

// A job is one operation on one layer: the steps that all three share, and what
// they have found so far.
type job struct {
	*survey
	// layer is the input, or what LaneBy has made of it.
	layer *geo.Layer
	// absorbed marks the features that LaneBy has emptied, to be left out.
	absorbed []bool
	options  reduce.Options
	// drawings has one for each group.
	drawings []*reduce.Drawing
	// covered is the length of H.
	covered float64
	report  Report
}

// newJob checks the options against the layer and fills in their defaults.
func newJob(ctx context.Context, command string, layer *geo.Layer, opts Options) (*job, error) {
	if layer == nil {
		return nil, errors.New("the layer is nil")
	}
	if err := opts.validate(); err != nil {
		return nil, err
	}
	if opts.Rings {
		layer = withClosedRings(layer)
	}
	s, err := newSurvey(ctx, layer, opts.Rings)
	if err != nil {
		return nil, err
	}
	j := &job{survey: s, layer: layer, report: Report{
		Format: 1, Command: command, Snap: opts.Snap,
		Features: len(layer.Features), Lines: int(s.firstLine[len(layer.Features)]),
		Polygons: s.polygons, Points: s.points,
	}}
	if err := j.chooseUnits(opts.Units); err != nil {
		return nil, err
	}
	if layer.CRS.Assumed && !j.lonLat() { // or the output would claim to be in degrees
		j.layer = new(*layer)
		j.layer.CRS = geo.CRS{JSON: layer.CRS.JSON}
	}
	if j.report.Length, err = j.length(ctx, layer.Features); err != nil {
		return nil, err
	}
	if opts.Snap == 0 && !opts.Exact {
		j.report.Snap = j.scaled(defaultSnap, snapShare)
	}
	j.options = reduce.Options{
		LonLat: j.lonLat(), Snap: j.report.Snap, GroupBy: opts.GroupBy, Rings: opts.Rings, MaxStrands: opts.MaxStrands,
	}
	if opts.MaxStrands == 0 {
		j.options.MaxStrands = defaultMaxStrands
	}
	return j, nil
}

func (j *job) chooseUnits(asked Units) error {
	declared := j.layer.CRS.Units()
	switch {
	case asked == LonLat && j.misfit >= 0:
		return fmt.Errorf("feature %d has coordinates beyond longitude ±180 or latitude ±90; "+
			"if they are projected, use --crs planar", j.misfit)
	case asked != "":
		j.report.Units = asked
	case j.misfit < 0 && declared != geo.Planar:
		j.report.Units = LonLat
	default:
		j.report.Units = Planar
		if declared == geo.LonLat {
			j.warn("the layer claims to be in degrees, but feature %d lies beyond longitude ±180 or latitude ±90, "+
				"so distances are in the file's own units; --crs planar confirms that", j.misfit)
		}
	}
	return nil
}

func (j *job) lonLat() bool { return j.report.Units == LonLat }

// length returns that of all the features' lines.
func (j *job) length(ctx context.Context, features []geo.Feature) (length float64, err error) {
	const chunk = 4096
	sums := make([]float64, len(features)/chunk+1)
	err = par.For(ctx, len(features), chunk, func(_, lo, hi int) {
		sum := 0.0
		for i := lo; i < hi; i++ {
			for line := range features[i].Geometry.Lines(j.rings) {
				for k := range line.Len() - 1 {
					sum += distance(j.lonLat(), line.At(k), line.At(k+1))
				}
			}
		}
		sums[lo/chunk] = sum
	})
	for _, sum := range sums {
		length += sum
	}
	return length, err
}

// scaled returns a default distance, made smaller for a small drawing.
func (j *job) scaled(distance, share float64) float64 {
	if limit := j.diagonal(j.lonLat()) * share; limit > 0 {
		return min(distance, limit)
	}
	return distance
}

func (j *job) warn(format string, args ...any) {
	j.report.Warnings = append(j.report.Warnings, fmt.Sprintf(format, args...))
}

func (j *job) reduce(ctx context.Context) (err error) {
	j.drawings, err = reduce.Reduce(ctx, j.layer, j.options)
	return err
}

// warnOfZeroLength tells of the lines that have no length, and their fate.
func (j *job) warnOfZeroLength(fate string) {
	var collapsed []int
	for _, d := range j.drawings {
		for _, line := range d.Lines {
			if line.First == line.End {
				collapsed = append(collapsed, int(line.Feature))
			}
		}
	}
	if j.report.ZeroLength = len(collapsed); len(collapsed) == 1 {
		j.warn("a line of feature %d has no length after snapping, and is %s", collapsed[0], fate)
	} else if len(collapsed) > 1 {
		j.warn("%d lines have no length after snapping, and are %s (%s)", len(collapsed), fate, someFeatures(collapsed))
	}
}

// measure reports how much of the drawings overlaps.
func (j *job) measure() {
	for _, d := range j.drawings {
		for pipe, width := range stretch.Widths(d) {
			length := pipeLength(d, pipe)
			j.covered += length
			if width > 1 {
				j.report.OverlapLength += length
			}
			j.report.Widest = max(j.report.Widest, int(width))
		}
	}
}

func pipeEnds(d *reduce.Drawing, pipe int) (a, b orb.Point) {
	return d.Points[d.PortCluster[2*pipe]], d.Points[d.PortCluster[2*pipe+1]]
}

func pipeLength(d *reduce.Drawing, pipe int) float64 {
	a, b := pipeEnds(d, pipe)
	return distance(d.LonLat, a, b)
}

// finish adds the report to a result.
func (j *job) finish(ctx context.Context, result *Result) (*Result, error) {
	if err := j.hintSnap(ctx); err != nil {
		return nil, err
	}
	result.Report = j.report
	return result, nil
}

// eachGroup runs a stage on each drawing. With several, progress counts them.
func (j *job) eachGroup(ctx context.Context, stage string, do func(ctx context.Context, group int, d *reduce.Drawing) error) error {
	inner := ctx
	if len(j.drawings) > 1 {
		inner = progress.With(ctx, func(string, float64) {})
	}
	for group, d := range j.drawings {
		progress.Report(ctx, stage, float64(group)/float64(len(j.drawings)))
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := do(inner, group, d); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// together runs two steps at once, since much of each keeps only one core busy.
// A failure of the first ends the second, and is the one reported.
func together(ctx context.Context, first, second func(context.Context) error) error {
	inner, cancel := context.WithCancel(ctx)
	defer cancel()
	var errs [2]error
	err := par.For(ctx, 2, 1, func(_, step, _ int) {
		if step == 1 {
			errs[1] = second(inner)
		} else if errs[0] = first(inner); errs[0] != nil {
			cancel()
		}
	})
	return cmp.Or(errs[0], errs[1], err)
}

// distinct sorts numbers in place and drops their repeats.
func distinct(numbers []int) []int {
	slices.Sort(numbers)
	return slices.Compact(numbers)
}

// someFeatures names the first few of the features.
func someFeatures(features []int) string {
	const few = 5
	features = distinct(features)
	var names []string
	for _, feature := range features[:min(few, len(features))] {
		names = append(names, strconv.Itoa(feature))
	}
	switch list := strings.Join(names, ", "); {
	case len(features) == 1:
		return "feature " + list
	case len(features) > few:
		return fmt.Sprintf("features %s and %d more", list, len(features)-few)
	default:
		return "features " + list
	}
}
