// Package match lays lines on a base network that does not move. In the paper's
// words, H is given and γ is sought.
//
// The base is a graph of nodes and links. Link l has the darts 2l and 2l+1, one
// for each direction. A line is read as a series of samples, each taken
// somewhere on a dart or off the base, and the Viterbi algorithm finds the
// cheapest such series under the costs of model.go.
package match

import (
	"context"
	"errors"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// none is a missing index.
const none = -1

// ErrNoLines is the error for a base with nothing to lay lines on.
var ErrNoLines = errors.New("it has no lines")

// Options say how a layer becomes a base.
type Options struct {
	Metric crs.Metric
	// Reach is how far a point may lie from its road. It must be positive.
	Reach float64
	// Snap is how near an end must come to another, or a dead end to a line, to be joined to it.
	Snap float64
	// Travel has the directions in which each feature may be driven. Nil means both.
	Travel []attr.Travel
}

// A Piece is a line of the base from one node to the next.
type Piece struct {
	Feature int32
	// Line has the feature's own positions, and must not be changed.
	Line geo.Geometry
	// dart is the one that it runs along, or none if it has no length.
	dart int32
}

// A Base is a network made ready for matching. Goroutines may share one.
type Base struct {
	// Pieces are in the order of the layer. Several lie on one link where a
	// street is drawn twice.
	Pieces []Piece

	Options
	wrap crs.Wrap
	// Link l has the points from start[l] up to start[l+1]. Each point has its
	// link, and its distance along that. Segment i leads from point i to i+1.
	start  []int32
	points []orb.Point
	link   []int32
	along  []float64
	index  *plane.Index
	// Each dart has the node that it leaves, its direction there, and the piece
	// that its passes count for, or none if it may not be driven.
	node    []int32
	heading []plane.Vec
	carrier []int32
	// leaving has the darts that may be driven from each node.
	leaving flat.Lists
}

// NewBase makes a base of a layer's lines. They are joined wherever they share a
// vertex, where ends lie within the snap of each other, and where a dead end lies
// within the snap of another line.
func NewBase(ctx context.Context, layer *geo.Layer, opts Options) (*Base, error) {
	var lines []Piece
	for i := range layer.Features {
		for line := range layer.Features[i].Geometry.Lines(false) {
			lines = append(lines, Piece{Feature: int32(i), Line: *line})
		}
	}
	b, err := build(lines, nil, opts)
	if err != nil {
		return nil, err
	}
	landings, err := b.landings(ctx)
	if err != nil || len(landings) == 0 {
		return b, err
	}
	b.addLandings(lines, landings)
	return build(lines, landings, opts)
}

func build(lines []Piece, landings []landing, opts Options) (*Base, error) {
	b := &Base{Options: opts, start: []int32{0}}
	var points []orb.Point
	start := make([]int32, 1, len(lines)+1)
	for _, piece := range lines {
		for i := range piece.Line.Len() {
			points = append(points, piece.Line.At(i))
		}
		start = append(start, int32(len(points)))
	}
	if opts.Metric.LonLat {
		var stuck int
		if b.wrap, stuck = crs.WrapLines(points, start, opts.Snap); stuck >= 0 {
			return nil, errors.New("it steps across longitude 180 and covers every other meridian; " +
				"cut it at 180 first, as ogr2ogr -wrapdateline does")
		}
	}
	c := newCutter(b, points, start, landings)
	for i, line := range lines {
		c.cut(line, c.walks.At(int32(i)))
	}
	if len(b.points) == 0 {
		return nil, ErrNoLines
	}
	b.assignCarriers()
	b.connect(len(c.vertices))
	b.index = plane.NewIndex(len(b.points), func(i int32) orb.Bound {
		return plane.Box(b.points[i], b.points[min(i+1, b.start[b.link[i]+1]-1)])
	})
	return b, nil
}

// assignCarriers gives each dart the first piece that may be driven that way. One
// that is drawn that way comes first, so each of two opposite edges gets its own traffic.
func (b *Base) assignCarriers() {
	b.carrier = flat.Filled(len(b.node), int32(none))
	for back, way := range []attr.Travel{attr.Along, attr.Against} {
		for i, piece := range b.Pieces {
			if piece.dart == none || b.Travel != nil && b.Travel[piece.Feature]&way == 0 {
				continue
			}
			if dart := piece.dart ^ int32(back); b.carrier[dart] == none {
				b.carrier[dart] = int32(i)
			}
		}
	}
}

func (b *Base) connect(nodes int) {
	from := flat.Filled(len(b.node), int32(none))
	b.heading = make([]plane.Vec, len(b.node))
	for dart := range int32(len(b.node)) {
		if b.open(dart) {
			from[dart] = b.node[dart]
		}
		// A short first segment says little about where a street leads.
		p, q := b.tail(dart), b.pointAt(dart, min(b.Reach/2, b.length(dart)/2))
		b.heading[dart], _ = b.Metric.Scale(p).Step(p, q).Unit()
	}
	b.leaving = flat.Invert(nodes, from)
}

// open reports whether a dart may be driven.
func (b *Base) open(dart int32) bool { return b.carrier[dart] != none }

func (b *Base) length(dart int32) float64 { return b.along[b.start[dart/2+1]-1] }

// tail returns the point at which a dart starts.
func (b *Base) tail(dart int32) orb.Point { return b.points[b.start[dart/2+dart&1]-dart&1] }

// isSegment reports whether a segment starts at point i, as at all but a link's last.
func (b *Base) isSegment(i int32) bool { return i+1 < b.start[b.link[i]+1] }

// onLink turns a distance along a dart into one along its link, and back.
func (b *Base) onLink(dart int32, at float64) float64 {
	if dart&1 == 1 {
		return b.length(dart) - at
	}
	return at
}

// roundingShare is the part of a link's length within which two places on it are one.
const roundingShare = 1e-12

// pointAt returns the point at a distance along a dart. At a vertex it is exact.
func (b *Base) pointAt(dart int32, at float64) orb.Point {
	along, slack := b.onLink(dart, at), b.length(dart)*roundingShare
	first, last := b.start[dart/2], b.start[dart/2+1]-1
	skipped, _ := slices.BinarySearch(b.along[first:last], along-slack)
	i := first + int32(skipped)
	if b.along[i] <= along+slack {
		return b.points[i]
	}
	return plane.Lerp(b.points[i-1], b.points[i], (along-b.along[i-1])/(b.along[i]-b.along[i-1]))
}

// unwrap returns a point in the layer's own coordinates.
func (b *Base) unwrap(p orb.Point) orb.Point {
	if !b.wrap.Active() {
		return p
	}
	return b.wrap.Undo(p)
}
