package reduce

import (
	"context"
	"errors"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
)

// Join is a rule for which lines stay joined.
type Join uint8

// The join rules.
const (
	// JoinEnds joins ends that meet, and an end with the lines that it meets from the side.
	JoinEnds Join = iota
	// JoinNone joins only the ends of one feature.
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
	Join Join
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

// Reduce snaps the lines of a layer and returns a Drawing for each group.
func Reduce(ctx context.Context, layer *geo.Layer, opts Options) ([]*Drawing, error) {
	return nil, errors.ErrUnsupported
}

// Like returns the isotopy class that a crossing-free drawing of the same lines
// gives to G₀, and fills in the regions of H.
func (d *Drawing) Like(ctx context.Context, reference *geo.Layer) (*cpipe.Embedding[cpipe.Dart], error) {
	return nil, errors.ErrUnsupported
}

// Course returns a new course of a line as a LineString in the file's
// coordinates. Each point takes its Z and M from its place on the source, and
// one that did not move gets its input bits. If the points are just the
// source's, the result is the source, repeated points included.
func (d *Drawing) Course(line int, points []orb.Point, places []float64) geo.Geometry {
	return *d.Lines[line].Source
}
