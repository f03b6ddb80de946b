// Package plot draws lines before and after a run, with the conflicts marked,
// as an SVG picture or as one HTML page that needs no network.
package plot

import (
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
)

// A Scene is what a plot shows.
type Scene struct {
	Title string
	// LonLat says that coordinates are degrees.
	LonLat bool
	// Before is the input. After is the output, or nil if there is none.
	Before, After *geo.Layer
	// Gap is the distance between the lanes of After, in metres if LonLat is
	// set, or 0 if it has none. Lines are drawn thin enough to tell lanes apart.
	Gap float64
	// WidthBy names a numeric property of After that sets the width of its
	// lines, or is empty.
	WidthBy   string
	Conflicts []Conflict
}

// A Conflict is a place to mark.
type Conflict struct {
	At orb.Point
	// Features are numbers of features in Before.
	Features     []int
	Kind, Reason string
}

// A figure is a scene that is projected and styled, ready for either output.
type figure struct {
	*Scene
	projection
	// layers has a shape for each feature of Before, and then of After if any.
	layers [][]shape
	marks  []orb.Point // one for each conflict
	bound  orb.Bound   // of all of them, and never without area
	most   float64     // the greatest value of WidthBy
}

// A shape is how one feature is drawn.
type shape struct {
	// lines has its lines and rings, and each of its points as a line of one.
	lines      []orb.LineString
	name       string
	properties geo.Value
	style
}

type style struct {
	colour string
	width  float64 // as a multiple of the usual one
}

func newFigure(s *Scene) *figure {
	f := &figure{Scene: s, projection: newProjection(s)}
	var colours palette
	for _, layer := range s.layers() {
		shapes := make([]shape, len(layer.Features))
		for i := range shapes {
			feature := &layer.Features[i]
			shapes[i] = shape{style: style{width: 1}, name: Name(feature.Properties), properties: feature.Properties}
			eachLeaf(&feature.Geometry, func(g *geo.Geometry) { shapes[i].lines = f.appendLines(shapes[i].lines, g) })
			switch shapes[i].colour = ownColour(feature.Properties); {
			case shapes[i].colour != "":
			case layer == s.After && s.WidthBy != "":
				shapes[i].colour = networkColour
			default:
				shapes[i].colour = colours.pick(feature.Properties, i)
			}
		}
		f.layers = append(f.layers, shapes)
	}
	for _, c := range s.Conflicts {
		f.marks = append(f.marks, f.project(c.At))
	}
	if s.After != nil && s.WidthBy != "" {
		f.setWidths(f.layers[1])
	}
	f.setBound()
	return f
}

func (s *Scene) layers() []*geo.Layer {
	if s.After == nil {
		return []*geo.Layer{s.Before}
	}
	return []*geo.Layer{s.Before, s.After}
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

// Name returns what a person would call a feature, or "".
func Name(properties geo.Value) string {
	return firstOf(properties, strings.TrimSpace, "name", "fullname", "ref", "route", "id")
}

// parties names the first few features of a conflict.
func (f *figure) parties(c Conflict) string {
	const named = 3
	var names []string
	for _, i := range c.Features[:min(named, len(c.Features))] {
		name := "#" + strconv.Itoa(i)
		if i >= 0 && i < len(f.layers[0]) && f.layers[0][i].name != "" {
			name += " “" + f.layers[0][i].name + "”"
		}
		names = append(names, name)
	}
	if len(c.Features) > named {
		names = append(names, strconv.Itoa(len(c.Features)-named)+" more")
	}
	return strings.Join(names, ", ")
}

// widest is the most that WidthBy multiplies the width of a line by.
const widest = 6

// setWidths makes widths proportional to WidthBy, or to a root of it if they
// would get too wide.
func (f *figure) setWidths(shapes []shape) {
	f.most = 1
	for i := range shapes {
		value, err := strconv.ParseFloat(shapes[i].properties.Get(f.WidthBy).Text(), 64)
		if err == nil && value > 1 && !math.IsInf(value, 0) {
			shapes[i].width, f.most = value, max(f.most, value)
		}
	}
	if f.most > widest {
		power := math.Log(widest) / math.Log(f.most)
		for i := range shapes {
			shapes[i].width = math.Round(10*math.Pow(shapes[i].width, power)) / 10
		}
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
	for _, p := range f.marks {
		b = b.Extend(p)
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
