package geo

import (
	"reflect"

	"github.com/twpayne/go-geom"
)

var geomLayouts = [...]geom.Layout{XY: geom.XY, XYZ: geom.XYZ, XYM: geom.XYM, XYZM: geom.XYZM}

// FromGeom returns a copy of a go-geom value. A nil one has the Type None, and a
// LinearRing becomes a LineString.
func FromGeom(t geom.T) Geometry {
	if v := reflect.ValueOf(t); v.Kind() == reflect.Pointer && v.IsNil() {
		return Geometry{}
	}
	switch t := t.(type) {
	case *geom.Point:
		return leafFromGeom(Point, t)
	case *geom.LineString, *geom.LinearRing:
		return leafFromGeom(LineString, t)
	case *geom.Polygon:
		return partsFromGeom(Polygon, t, t.NumLinearRings(), t.LinearRing)
	case *geom.MultiPoint:
		return partsFromGeom(MultiPoint, t, t.NumPoints(), t.Point)
	case *geom.MultiLineString:
		return partsFromGeom(MultiLineString, t, t.NumLineStrings(), t.LineString)
	case *geom.MultiPolygon:
		return partsFromGeom(MultiPolygon, t, t.NumPolygons(), t.Polygon)
	case *geom.GeometryCollection:
		return partsFromGeom(GeometryCollection, t, t.NumGeoms(), t.Geom)
	}
	return Geometry{}
}

func layoutFromGeom(l geom.Layout) (layout Layout) {
	if l.ZIndex() >= 0 {
		layout |= XYZ
	}
	if l.MIndex() >= 0 {
		layout |= XYM
	}
	return layout
}

func leafFromGeom(kind Type, t geom.T) Geometry {
	g := Geometry{Type: kind, Layout: layoutFromGeom(t.Layout())}
	flat := t.FlatCoords()
	if len(flat) > 0 {
		g.Coords = make([]float64, 0, len(flat))
	}
	for i := 0; i < len(flat); i += t.Stride() {
		g.Coords = append(g.Coords, flat[i:i+g.Layout.Stride()]...)
	}
	return g
}

func partsFromGeom[T geom.T](kind Type, t geom.T, n int, part func(int) T) Geometry {
	if n == 0 {
		return Geometry{Type: kind, Layout: layoutFromGeom(t.Layout())}
	}
	g := Geometry{Type: kind, Parts: make([]Geometry, n)}
	for i := range g.Parts {
		g.Parts[i] = FromGeom(part(i))
	}
	return g
}

// Geom returns a copy of g as a go-geom value, or nil if its Type is None. All
// parts get the same layout there, with NaN for a Z or M that one lacks.
func (g *Geometry) Geom() geom.T { return g.geom(g.widest()) }

func (g *Geometry) widest() Layout {
	layout := g.Layout
	for i := range g.Parts {
		layout |= g.Parts[i].widest()
	}
	return layout
}

func (g *Geometry) geom(layout Layout) geom.T {
	l := geomLayouts[layout&XYZM]
	switch g.Type {
	case Point:
		return geom.NewPointFlat(l, g.appendCoords(nil, layout))
	case LineString:
		return geom.NewLineStringFlat(l, g.appendCoords(nil, layout))
	case Polygon:
		flat, ends := g.appendParts(nil, layout)
		return geom.NewPolygonFlat(l, flat, ends)
	case MultiPoint:
		flat, ends := g.appendParts(nil, layout)
		return geom.NewMultiPointFlat(l, flat, geom.NewMultiPointFlatOptionWithEnds(ends))
	case MultiLineString:
		flat, ends := g.appendParts(nil, layout)
		return geom.NewMultiLineStringFlat(l, flat, ends)
	case MultiPolygon:
		var flat []float64
		ends := make([][]int, len(g.Parts))
		for i := range g.Parts {
			flat, ends[i] = g.Parts[i].appendParts(flat, layout)
		}
		return geom.NewMultiPolygonFlat(l, flat, ends)
	case GeometryCollection:
		collection := geom.NewGeometryCollection().MustSetLayout(l)
		for i := range g.Parts {
			if part := g.Parts[i].geom(layout); part != nil {
				collection.MustPush(part)
			}
		}
		return collection
	}
	return nil
}

func (g *Geometry) appendParts(flat []float64, layout Layout) (_ []float64, ends []int) {
	for i := range g.Parts {
		flat = g.Parts[i].appendCoords(flat, layout)
		ends = append(ends, len(flat))
	}
	return flat, ends
}

func (g *Geometry) appendCoords(flat []float64, layout Layout) []float64 {
	if layout == g.Layout {
		return append(flat, g.Coords...)
	}
	for i := range g.Len() {
		p := g.At(i)
		z, m := g.ZM(i)
		flat = append(flat, p[0], p[1])
		if layout&XYZ != 0 {
			flat = append(flat, z)
		}
		if layout&XYM != 0 {
			flat = append(flat, m)
		}
	}
	return flat
}
