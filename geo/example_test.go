package geo_test

import (
	"fmt"

	"github.com/paulmach/orb"
	"github.com/twpayne/go-geom"

	"github.com/unlap/unlap/geo"
)

// A layer can be built from orb values, and its geometries turned back into them.
func Example() {
	layer := geo.Layer{Features: []geo.Feature{{
		Properties: `{"route":"7","fare":2.50}`,
		Geometry:   geo.FromOrb(orb.LineString{{13.4, 52.5}, {13.41, 52.5}}),
	}}}
	for _, f := range layer.Features {
		fmt.Println(f.Properties.Get("route").Text(), f.Properties.Get("fare"), f.Geometry.Orb())
	}
	// Output: 7 2.50 [[13.4 52.5] [13.41 52.5]]
}

// Unlike orb, go-geom has heights and measures.
func ExampleFromGeom() {
	g := geo.FromGeom(geom.NewLineStringFlat(geom.XYZ, []float64{7.86, 45.94, 1200, 7.87, 45.94, 1280}))
	z, _ := g.ZM(1)
	fmt.Println(g.Type, g.At(1), z, g.Geom().FlatCoords())
	// Output: LineString [7.87 45.94] 1280 [7.86 45.94 1200 7.87 45.94 1280]
}
