package unlap_test

import (
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/sketch"
)

func TestEachMakesWeaklySimplePolygonsValid(t *testing.T) {
	layer := &geo.Layer{}
	for _, rings := range []string{
		"0 0,40 0,40 40,20 40,30 20,10 20,20 40,0 40,0 0",       // it touches itself
		"20 40,30 20,10 20,20 40,0 40,0 0,40 0,40 40,20 40",     // and starts there
		"0 0,40 0,40 20,80 20,40 20,40 40,0 40,0 0",             // a spike
		"0 0,40 0,40 40,0 40,0 0;10 0,20 20,30 0,10 0",          // a hole on the shell's side
		"0 0,40 0,40 0.01,40 40,0 40,0 0;20 0,10 20,30 20,20 0", // valid, with a hole that touches
		"0 0,40 40,40 0,0 40,0 0",                               // it crosses itself
	} {
		polygon := geo.Geometry{Type: geo.Polygon}
		for ring := range strings.SplitSeq(rings, ";") {
			polygon.Parts = append(polygon.Parts, sketch.Line(ring))
		}
		layer.Features = append(layer.Features, geo.Feature{Geometry: polygon, Properties: `{"n":1}`})
	}
	opts := unlap.SeparateOptions{Options: unlap.Options{Units: unlap.Planar, Rings: true, Snap: 0.02}, Each: true, Gap: 0.1}
	result := must(unlap.Separate(t.Context(), layer, opts))
	_, invalid, _ := features.Polygons(t.Context(), result.Layer)
	if len(invalid) != 1 || !strings.Contains(strings.Join(result.Report.Warnings, ""), "still invalid (feature 5)") {
		t.Errorf("%v are invalid, with the warnings %q", invalid, result.Report.Warnings)
	}
	for i, f := range result.Layer.Features[:5] {
		before, after := layer.Features[i].Geometry.Orb().(orb.Polygon), f.Geometry.Orb().(orb.Polygon)
		if change := planar.Area(after) - planar.Area(before); change > 10 || change < -10 || (i == 4) != after.Equal(before) || f.Properties != `{"n":1}` {
			t.Errorf("polygon %d became %v %s", i, after, f.Properties)
		}
	}
}
