package plot

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
)

// A figure is a scene that is projected and styled, ready for either output.
type figure struct {
	*Scene
	projection
	// layers has a shape for each feature of Before, and then of After if any.
	layers      [][]shape
	nodes, base []shape
	routes      []route
	legend      []sample // of widths
	marks       []mark   // one for each finding
	kinds       []kind
	bound       orb.Bound // of the layers and marks, and never without area
}

// A shape is how one feature is drawn.
type shape struct {
	*geo.Feature
	// lines has its lines and rings, and each of its points as a line of one.
	lines []orb.LineString
	// number is its position in its layer or, for a lane, that of its first source.
	number int
	name   string
	route  int // or -1
	style
}

type style struct {
	colour string
	width  float64 // as a multiple of the usual one
}

func newFigure(s *Scene) *figure {
	f := &figure{Scene: s, projection: newProjection(s)}
	for _, layer := range s.layers() {
		f.layers = append(f.layers, f.shapes(layer))
	}
	f.nodes = f.shapes(s.Nodes)
	f.findRoutes()
	if s.After != nil && s.WidthBy != "" {
		f.setWidths(f.layers[1])
	}
	if s.After != nil && s.OffsetBy != "" {
		f.shiftToLanes(f.layers[1])
	}
	f.setMarks()
	f.setBound()
	// A base can be a whole country's roads.
	for _, road := range f.shapes(s.Base) {
		if len(road.lines) > 0 && orb.MultiLineString(road.lines).Bound().Intersects(f.bound) {
			f.base = append(f.base, shape{lines: road.lines, style: style{baseColour, 2}})
		}
	}
	return f
}

func (f *figure) shapes(layer *geo.Layer) []shape {
	if layer == nil {
		return nil
	}
	shapes, colour := make([]shape, len(layer.Features)), networkColour
	if f.Plain && f.WidthBy == "" {
		colour = plainColour
	}
	for i := range shapes {
		feature := &layer.Features[i]
		shapes[i] = shape{feature, f.lines(&feature.Geometry), i, Name(feature.Properties), -1, style{colour, 1}}
	}
	return shapes
}

func (f *figure) lines(g *geo.Geometry) (lines []orb.LineString) {
	eachLeaf(g, func(leaf *geo.Geometry) { lines = f.appendLines(lines, leaf) })
	return lines
}

// eachLeaf visits the points, lines and rings of g that are not empty.
func eachLeaf(g *geo.Geometry, visit func(*geo.Geometry)) {
	if len(g.Coords) > 0 {
		visit(g)
	}
	for i := range g.Parts {
		eachLeaf(&g.Parts[i], visit)
	}
}

func (f *figure) setBound() {
	b := orb.Bound{Min: orb.Point{math.Inf(1), math.Inf(1)}, Max: orb.Point{math.Inf(-1), math.Inf(-1)}}
	for _, shapes := range f.layers {
		for i := range shapes {
			for _, line := range shapes[i].lines {
				b = b.Union(line.Bound())
			}
		}
	}
	for _, m := range f.marks {
		b = b.Extend(m.at[0])
	}
	if b.IsEmpty() {
		b = orb.Bound{}
	}
	// Anything smaller would be lost in the rounding of its coordinates.
	least := max(1e-12*max(math.Abs(b.Min[0]), math.Abs(b.Min[1])), 1e-100)
	if size := max(b.Right()-b.Left(), b.Top()-b.Bottom()); size > least {
		f.bound = b.Pad(size / 25)
	} else {
		f.bound = b.Pad(max(least, 50/f.ground(b.Min)))
	}
}

// gapAt returns the distance between lanes near p, in projected units.
func (f *figure) gapAt(p orb.Point) float64 { return f.Gap / f.ground(p) }

// isDeadEnd reports whether a shape of nodes has only one line.
func (s *shape) isDeadEnd() bool { return s.Properties.Get("degree") == "1" }
