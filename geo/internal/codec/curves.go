package codec

import (
	"fmt"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/wellformed"
)

// CurveAdvice ends the message about a geometry that is not made of straight segments.
const CurveAdvice = "; unlap reads points, lines and polygons, which ogr2ogr -nlt CONVERT_TO_LINEAR makes from curves"

// The types in WKB and FlatGeobuf that allow arcs, but need not hold any.
const (
	CompoundCurve geo.Type = 9 + iota
	CurvePolygon
	MultiCurve
	MultiSurface
)

// Plain returns the type that a geometry of type t has if it holds no arc, or None.
func Plain(t geo.Type) geo.Type {
	switch {
	case t <= geo.GeometryCollection:
		return t
	case t < CompoundCurve || t > MultiSurface:
		return geo.None
	}
	return [...]geo.Type{geo.LineString, geo.Polygon, geo.MultiLineString, geo.MultiPolygon}[t-CompoundCurve]
}

// Straighten gives its plain type to a geometry whose parts have been read, and
// joins those of a CompoundCurve.
func Straighten(g *geo.Geometry) error {
	kind := g.Type
	if g.Type = Plain(kind); g.Type == geo.GeometryCollection {
		return nil
	}
	due := wellformed.PartType(g.Type)
	if kind == CompoundCurve {
		due = geo.LineString
	}
	for i := range g.Parts {
		if g.Parts[i].Type != due {
			return fmt.Errorf("the geometry is damaged: a %s holds a %s", g.Type, g.Parts[i].Type)
		}
	}
	if kind == CompoundCurve {
		*g = joined(g)
	}
	return nil
}

// joined returns the parts of g as one line. Each starts where the last one ended.
func joined(g *geo.Geometry) geo.Geometry {
	line := geo.Geometry{Type: geo.LineString, Layout: geo.XYZM}
	for k := range g.Parts {
		part := &g.Parts[k]
		for i := range part.Len() {
			if p := part.At(i); i > 0 || line.Len() == 0 || p != line.At(line.Len()-1) {
				z, m := part.ZM(i)
				line.Coords = append(line.Coords, p[0], p[1], z, m)
			}
		}
	}
	if Narrow(&line); line.Len() == 0 {
		line.Layout = g.Layout
	}
	return line
}
