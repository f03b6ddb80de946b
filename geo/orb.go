package geo

import "github.com/paulmach/orb"

// FromOrb returns a copy of an orb value. A nil one has the Type None; a Ring or
// a Bound becomes a Polygon.
func FromOrb(o orb.Geometry) Geometry {
	switch o := o.(type) {
	case orb.Point:
		return Geometry{Type: Point, Coords: o[:]}
	case orb.LineString:
		coords := make([]float64, 0, 2*len(o))
		for _, p := range o {
			coords = append(coords, p[0], p[1])
		}
		return Geometry{Type: LineString, Coords: coords}
	case orb.Ring:
		return FromOrb(orb.Polygon{o})
	case orb.Bound:
		return FromOrb(o.ToPolygon())
	case orb.Polygon:
		rings := make([]orb.LineString, len(o))
		for i, ring := range o {
			rings[i] = orb.LineString(ring)
		}
		return partsFromOrb(Polygon, rings)
	case orb.MultiPoint:
		return partsFromOrb(MultiPoint, o)
	case orb.MultiLineString:
		return partsFromOrb(MultiLineString, o)
	case orb.MultiPolygon:
		return partsFromOrb(MultiPolygon, o)
	case orb.Collection:
		return partsFromOrb(GeometryCollection, o)
	}
	return Geometry{}
}

func partsFromOrb[T orb.Geometry](kind Type, parts []T) Geometry {
	g := Geometry{Type: kind, Parts: make([]Geometry, 0, len(parts))}
	for _, o := range parts {
		if part := FromOrb(o); part.Type != None {
			g.Parts = append(g.Parts, part)
		}
	}
	return g
}

// Orb returns a copy of g as an orb value. orb has no Z or M, which are left
// out, and no empty point, which like the Type None gives nil.
func (g *Geometry) Orb() orb.Geometry {
	switch g.Type {
	case Point:
		if g.Len() > 0 {
			return g.At(0)
		}
	case LineString:
		line := make(orb.LineString, g.Len())
		for i := range line {
			line[i] = g.At(i)
		}
		return line
	case Polygon:
		polygon := orb.Polygon{}
		for _, ring := range orbParts[orb.LineString](g) {
			polygon = append(polygon, orb.Ring(ring))
		}
		return polygon
	case MultiPoint:
		return orb.MultiPoint(orbParts[orb.Point](g))
	case MultiLineString:
		return orb.MultiLineString(orbParts[orb.LineString](g))
	case MultiPolygon:
		return orb.MultiPolygon(orbParts[orb.Polygon](g))
	case GeometryCollection:
		return orb.Collection(orbParts[orb.Geometry](g))
	}
	return nil
}

func orbParts[T orb.Geometry](g *Geometry) []T {
	parts := make([]T, 0, len(g.Parts))
	for i := range g.Parts {
		if part, ok := g.Parts[i].Orb().(T); ok {
			parts = append(parts, part)
		}
	}
	return parts
}
