package geo

import (
	"iter"
	"math"

	"github.com/paulmach/orb"
)

// Type is the kind of a geometry. Its values are those of WKB.
type Type uint8

// The kinds of geometry. None is a feature's missing geometry.
const (
	None Type = iota
	Point
	LineString
	Polygon
	MultiPoint
	MultiLineString
	MultiPolygon
	GeometryCollection
)

var typeNames = [...]string{"None", "Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection"}

// String returns the name that GeoJSON gives t.
func (t Type) String() string {
	if int(t) >= len(typeNames) {
		return "Unknown"
	}
	return typeNames[t]
}

// Layout says which numbers make up one position.
type Layout uint8

// The layouts. XYZ and XYM are also the bits that say whether a layout has Z and M.
const (
	XY Layout = iota
	XYZ
	XYM
	XYZM
)

// Stride returns how many numbers make up one position.
func (l Layout) Stride() int {
	switch l {
	case XY:
		return 2
	case XYZM:
		return 4
	}
	return 3
}

// A Geometry is a tree whose leaves are points and line strings. Each leaf has
// a layout of its own, since files mix parts with and without heights.
type Geometry struct {
	Type   Type
	Layout Layout
	// Coords holds the positions of a Point or LineString, one after another.
	// A Z or M that a position lacks is NaN.
	Coords []float64
	// Parts holds the rings of a Polygon, as LineStrings, or the members of a
	// multi-geometry or collection.
	Parts []Geometry
	// Members is an object of the geometry's foreign members in GeoJSON.
	Members Value
}

// Len returns the number of positions in Coords.
func (g *Geometry) Len() int { return len(g.Coords) / g.Layout.Stride() }

// At returns the x and y of position i in Coords.
func (g *Geometry) At(i int) orb.Point {
	i *= g.Layout.Stride()
	return orb.Point{g.Coords[i], g.Coords[i+1]}
}

// ZM returns the z and m of position i in Coords, NaN for one that it lacks.
func (g *Geometry) ZM(i int) (z, m float64) {
	z, m = math.NaN(), math.NaN()
	stride := g.Layout.Stride()
	if g.Layout&XYZ != 0 {
		z = g.Coords[i*stride+2]
	}
	if g.Layout&XYM != 0 {
		m = g.Coords[i*stride+stride-1]
	}
	return z, m
}

// Lines yields the line strings of g in order, with the rings of its polygons
// if rings is set.
func (g *Geometry) Lines(rings bool) iter.Seq[*Geometry] {
	return func(yield func(*Geometry) bool) { g.walkLines(rings, yield) }
}

func (g *Geometry) walkLines(rings bool, yield func(*Geometry) bool) bool {
	if g.Type == LineString {
		return yield(g)
	}
	if g.Type == Polygon && !rings {
		return true
	}
	for i := range g.Parts {
		if !g.Parts[i].walkLines(rings, yield) {
			return false
		}
	}
	return true
}
