package reduce

import (
	"cmp"
	"context"
	"fmt"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/suggest"
	"github.com/unlap/unlap/reduce/internal/snap"
)

// An input is the lines of a layer, sorted by group and ready to be snapped.
type input struct {
	Options
	// number gives that of a feature in its file, for messages.
	number func(position int) int
	snap   snap.Options
	wrap   crs.Wrap
	// Group g has the lines from groups[g] up to groups[g+1], and line i the
	// positions from start[i] up to start[i+1].
	groups, start []int32
	lines         []Line
	points        []orb.Point
	// pinned and moved are in order of position.
	pinned []int32
	moved  []snap.Move
	// names has, under JoinBy, a number for the name of each line's first and
	// last vertex, and shared says which names are in several groups.
	names  []int32
	shared []bool
}

func readInput(ctx context.Context, layer *geo.Layer, opts Options) (*input, error) {
	in := &input{Options: opts, number: layer.Number}
	in.snap = snap.Options{Metric: crs.Metric{LonLat: opts.LonLat}, Tolerance: opts.Snap, Dots: in.byName(), MaxEdges: opts.MaxStrands}
	if err := in.listLines(ctx, layer); err != nil {
		return nil, err
	}
	err := in.readPoints(ctx)
	if err == nil && in.LonLat {
		err = in.wrapLongitudes()
	}
	switch {
	case err != nil:
	case in.byName():
		err = in.readNames(ctx, layer)
	case len(in.groups) > 2 && in.Join != JoinNone:
		err = in.pinJunctions(ctx)
	}
	return in, err
}

func (o *Options) byName() bool { return o.JoinBy != [2]string{} }

func (in *input) listLines(ctx context.Context, layer *geo.Layer) error {
	for _, name := range in.GroupBy {
		if err := suggest.Property(layer, "--group-by", name); err != nil {
			return err
		}
	}
	in.lines = make([]Line, 0, len(layer.Features))
	for i := range layer.Features {
		part := int32(0)
		for source := range layer.Features[i].Geometry.Lines(in.Rings) {
			in.lines = append(in.lines, Line{Feature: int32(i), Part: part, Source: source})
			part++
		}
	}
	if len(in.GroupBy) == 0 {
		in.groups = []int32{0, int32(len(in.lines))}[:min(2, 1+len(in.lines))]
		return nil
	}
	group, numbers := make([]int32, len(in.lines)), numbering{}
	var key []byte
	for i, line := range in.lines {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if line.Part == 0 {
			key = key[:0]
			for _, name := range in.GroupBy {
				key = strconv.AppendQuote(key, attr.Key(layer.Features[line.Feature].Properties.Get(name)))
			}
		}
		group[i] = numbers.of(string(key))
	}
	members, sorted := flat.Invert(len(numbers), group), make([]Line, len(in.lines))
	for i, line := range members.Items {
		sorted[i] = in.lines[line]
	}
	in.groups, in.lines = members.Start, sorted
	return nil
}

// A numbering numbers texts in order of first appearance.
type numbering map[string]int32

func (n numbering) of(text string) int32 {
	number, ok := n[text]
	if !ok {
		number = int32(len(n))
		n[text] = number
	}
	return number
}

func (in *input) readPoints(ctx context.Context) error {
	in.start = make([]int32, 1, len(in.lines)+1)
	total := 0
	for _, line := range in.lines {
		if total += line.Source.Len(); total > 2*mostStrands {
			return fmt.Errorf("the lines have more than %d points; work on a part of the data", 2*mostStrands)
		}
		in.start = append(in.start, int32(total))
		in.snap.KeepVertices = in.snap.KeepVertices || line.Source.Layout != geo.XY
	}
	in.points = make([]orb.Point, total)
	failures := par.Collect(ctx, len(in.lines), linesPerChunk, func(_, lo, hi int) []error {
		for k := lo; k < hi; k++ {
			line, points := in.lines[k], in.points[in.start[k]:in.start[k+1]]
			for i := range points {
				points[i] = line.Source.At(i)
				if err := checkPoint(points[i], in.LonLat); err != nil {
					return []error{fmt.Errorf("feature %d: %w", in.number(int(line.Feature)), err)}
				}
			}
		}
		return nil
	})
	return cmp.Or(ctx.Err(), cmp.Or(failures...))
}

// linesPerChunk is how many lines are one core's work at a time.
const linesPerChunk = 1 << 10

func checkPoint(p orb.Point, lonLat bool) error {
	switch {
	case !crs.InLimit(p):
		return fmt.Errorf("a coordinate of %v is not finite or is beyond %g", p, crs.MaxCoordinate)
	case lonLat && !crs.OnGlobe(p):
		return option.Errorf("--crs", "%v is no longitude and latitude; check their order, or use --crs planar", p)
	}
	return nil
}

// wrapLongitudes makes lines across the antimeridian short and straight.
func (in *input) wrapLongitudes() error {
	var stuck int
	if in.wrap, stuck = crs.WrapLines(in.points, in.start, in.Snap); stuck != none {
		return fmt.Errorf("feature %d steps across longitude 180, and the lines cover every other meridian; "+
			"cut them at 180 first, as ogr2ogr -wrapdateline does", in.number(int(in.lines[stuck].Feature)))
	}
	return nil
}

// take hands the points of group g over to snapping. Groups are taken in order.
func (in *input) take(g int) snap.Lines {
	start := in.start[in.groups[g] : in.groups[g+1]+1]
	lo, hi := start[0], start[len(start)-1]
	lines := snap.Lines{Start: make([]int32, len(start)), Points: in.points[lo:hi:hi]}
	for i := range start {
		lines.Start[i] = start[i] - lo
	}
	for ; len(in.pinned) > 0 && in.pinned[0] < hi; in.pinned = in.pinned[1:] {
		lines.Pinned = append(lines.Pinned, in.pinned[0]-lo)
	}
	for ; len(in.moved) > 0 && in.moved[0].Position < hi; in.moved = in.moved[1:] {
		lines.Moved = append(lines.Moved, snap.Move{Position: in.moved[0].Position - lo, Distance: in.moved[0].Distance})
	}
	if g+2 == len(in.groups) {
		in.points = nil // Snapping can now free them.
	}
	return lines
}

// moveTo moves a position to a point within the snap.
func (in *input) moveTo(position int32, p orb.Point) {
	if in.points[position] != p {
		in.moved = append(in.moved, snap.Move{Position: position, Distance: in.snap.ToSegment(in.points[position], p, p)})
		in.points[position] = p
	}
}
