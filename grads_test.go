package unlap_test

import (
	"math"
	"reflect"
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
