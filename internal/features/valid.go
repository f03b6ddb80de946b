package features

import (
	"context"

	"github.com/peterstace/simplefeatures/geom"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/par"
)

// validChunk is small, since one polygon may be a coastline.
const validChunk = 16

// Polygons returns the positions of the layer's polygons and multipolygons, by
// whether they are valid as the OGC defines it.
func Polygons(ctx context.Context, layer *geo.Layer) (valid, invalid []int, err error) {
	isValid := make([]bool, len(layer.Features))
	err = par.For(ctx, len(layer.Features), validChunk, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			switch g := &layer.Features[i].Geometry; g.Type {
			case geo.Polygon:
				isValid[i] = polygon(g).Validate() == nil
			case geo.MultiPolygon:
				parts := make([]geom.Polygon, len(g.Parts))
				for k := range parts {
					parts[k] = polygon(&g.Parts[k])
				}
				isValid[i] = geom.NewMultiPolygon(parts).Validate() == nil
			}
		}
	})
	for i, f := range layer.Features {
		if isValid[i] {
			valid = append(valid, i)
		} else if f.Geometry.Type == geo.Polygon || f.Geometry.Type == geo.MultiPolygon {
			invalid = append(invalid, i)
		}
	}
	return valid, invalid, err
}

func polygon(g *geo.Geometry) geom.Polygon {
	rings := make([]geom.LineString, len(g.Parts))
	for i := range rings {
		var coords []float64
		for k := range g.Parts[i].Len() {
			p := g.Parts[i].At(k)
			coords = append(coords, p[0], p[1])
		}
		rings[i] = geom.NewLineString(geom.NewSequence(coords, geom.DimXY))
	}
	return geom.NewPolygon(rings)
}
