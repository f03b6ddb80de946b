package reduce

import (
	"context"
	"errors"
	"math"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/reduce/internal/snap"
)

// Join is a rule for which lines stay joined.
type Join uint8

// The join rules.
const (
	// JoinEnds joins ends that meet, and an end with the lines that it meets from the side.
	JoinEnds Join = iota
	// JoinNone joins only the parts of one feature, as every rule does.
	JoinNone
	// JoinAll also joins lines that share a vertex, unless they run through it side by side.
	JoinAll
)

// Options control Reduce. They have no defaults: the zero value is planar and exact.
type Options struct {
	// LonLat says that coordinates are degrees and Snap is in metres.
	LonLat bool
	// Snap is the distance within which lines coincide.
	Snap float64
	// Width, if above 0, is that of a road. Lines round a face too thin for it
	// become one centre line, and no point moves more than twice as far.
	Width float64
	Join  Join
	// JoinBy, if set, names the properties that name each line's first and last
	// vertex, and replaces Join.
	JoinBy [2]string
	// GroupBy names the properties whose values put lines in one Drawing.
	GroupBy []string
	// Rings reads polygons as their boundary lines.
	Rings bool
	// MaxStrands limits the edges of G₀; 0 means no limit but that of the index types.
	MaxStrands int
}

// mostStrands keeps the numbers of darts, with room to spare, within 32 bits.
const mostStrands = 1 << 29

// Reduce snaps the lines of a layer and returns a Drawing for each group, in
// order of first appearance. A layer with no lines has none.
func Reduce(ctx context.Context, layer *geo.Layer, opts Options) ([]*Drawing, error) {
	if layer == nil {
		return nil, errors.New("the layer is nil")
	}
	if !(opts.Snap >= 0) || math.IsInf(opts.Snap, 0) {
		return nil, option.Errorf("--snap", "--snap is %v, but must be a distance of 0 or more", opts.Snap)
	}
	if !(opts.Width >= 0 && opts.Width <= crs.MaxCoordinate) {
		return nil, option.Errorf("--width", "--width is %v, but must be a distance of 0 or more", opts.Width)
	}
	if opts.MaxStrands <= 0 || opts.MaxStrands > mostStrands {
		opts.MaxStrands = mostStrands
	}
	progress.Report(ctx, "snapping", 0)
	in, err := readInput(ctx, layer, opts)
	if err != nil {
		return nil, err
	}
	drawings, err := in.drawAll(ctx)
	if errors.Is(err, snap.ErrTooMany) {
		return nil, option.Errorf("--max-strands", "cut at every fork and crossing, the lines make more than %d strands; "+
			"work on a part of the data, or raise --max-strands if there is memory for it", opts.MaxStrands)
	}
	return drawings, err
}

func (in *input) drawAll(ctx context.Context) (drawings []*Drawing, err error) {
	drawings = make([]*Drawing, len(in.groups)-1)
	for g := range drawings {
		if drawings[g], err = in.draw(ctx, g); err != nil {
			return nil, err
		}
		in.snap.MaxEdges -= len(drawings[g].DartPort) / 2
	}
	if in.Width > 0 {
		return in.collapse(ctx, drawings)
	}
	return drawings, nil
}

// draw snaps and joins the lines of group g.
func (in *input) draw(ctx context.Context, g int) (*Drawing, error) {
	lo, hi := in.groups[g], in.groups[g+1]
	graph, err := snap.Snap(ctx, in.take(g), in.snap)
	if err != nil {
		return nil, err
	}
	d := &Drawing{
		Instance: cpipe.Instance{
			H:        cpipe.Embedding[cpipe.Port]{Next: graph.Next},
			Clusters: len(graph.Points), PortCluster: graph.PortCluster, DartPort: graph.DartPort, Own: graph.Own,
		},
		LonLat: in.LonLat, Wrapped: in.wrap.Active(),
		Points: graph.Points, Lines: in.lines[lo:hi:hi], Place: graph.Place,
		wrap: in.wrap, rings: in.Rings, census: len(in.lines),
	}
	for i := range d.Lines {
		d.Lines[i].First, d.Lines[i].End = graph.First[i], graph.First[i+1]
	}
	progress.Report(ctx, "snapping", 0.9)
	return d, in.join(ctx, d, graph, lo)
}
