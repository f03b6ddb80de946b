package unlap_test

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
)

// A hundredth of a grad of latitude is a kilometre, by the metre's first definition.
func TestGradsAreMeasuredInMetresAndWrittenAsGrads(t *testing.T) {
	line := func(coords ...float64) geo.Feature {
		return geo.Feature{Geometry: geo.Geometry{Type: geo.LineString, Coords: coords}}
	}
	street, across := line(0.1234567, 54.3, 0.1234567, 54.31), line(0.12, 54.305, 0.13, 54.305)
	layer := &geo.Layer{CRS: geo.CRS{EPSG: 4807}, Features: []geo.Feature{street, street}}

	merged := must(unlap.Merge(t.Context(), layer, unlap.MergeOptions{}))
	if got := merged.Layer; math.Abs(merged.Report.LengthOut-1000) > 1 || got.CRS != layer.CRS || !reflect.DeepEqual(got.Features[0].Geometry, street.Geometry) {
		t.Errorf("%v m of %v", merged.Report.LengthOut, got)
	}
	lanes := must(unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Join: unlap.JoinNone, Gap: 5})).Layer.Features
	if gap := math.Abs(lanes[0].Geometry.Coords[0]-lanes[1].Geometry.Coords[0]) * 100_000 * math.Cos(54.3*math.Pi/200); math.Abs(gap-5) > 0.1 {
		t.Errorf("the lanes are %v m apart", gap)
	}
	cleaned := must(unlap.Clean(t.Context(), layer, unlap.CleanOptions{Nodes: true, Changes: true}))
	if node := cleaned.Nodes.Features[0].Geometry.At(0); node != street.Geometry.At(0) || cleaned.Nodes.CRS != layer.CRS {
		t.Errorf("the first node is at %v", node)
	}
	layer.Features[1] = across
	checked := must(unlap.Check(t.Context(), layer, unlap.CheckOptions{}))
	if at := checked.Report.Conflicts[0].At; math.Abs(at[1]-54.305) > 1e-9 || checked.Conflicts.Features[0].Geometry.At(0) != at {
		t.Errorf("the crossing is at %v", at)
	}
}

func TestOntoABaseInGrads(t *testing.T) {
	line := func(system geo.CRS, coords ...float64) *geo.Layer {
		return &geo.Layer{CRS: system, Features: []geo.Feature{{Geometry: geo.Geometry{Type: geo.LineString, Coords: coords}}}}
	}
	grads := geo.CRS{EPSG: 4807}
	// The second x does not survive a round trip through degrees.
	base := line(grads, 0.015, 54.3, 0.020548431351143183, 54.3)
	opts := unlap.MatchOptions{Onto: unlap.Onto{Base: base}}
	matched := must(unlap.Match(t.Context(), line(grads, 0.015, 54.30003, 0.02055, 54.30003), opts))
	if !reflect.DeepEqual(matched.Layer.Features, base.Features) {
		t.Errorf("the route is %v", matched.Layer.Features)
	}
	for _, degrees := range []geo.CRS{{}, {EPSG: 4326}, {EPSG: 4326, Assumed: true}} {
		_, err := unlap.Match(t.Context(), line(degrees, 2.35, 48.87, 2.355, 48.87), opts)
		if err == nil || !strings.Contains(err.Error(), "it is in EPSG:4807 and the lines are in EPSG:4326") {
			t.Errorf("lines in %v: %v", degrees, err)
		}
	}
}
