package reduce_test

import (
	"strings"
	"testing"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/reduce"
)

func TestMessagesNumberFeaturesAsTheirFileDoes(t *testing.T) {
	line := geo.Geometry{Type: geo.LineString, Coords: []float64{0, 0, 1, 0}}
	layer := &geo.Layer{Features: []geo.Feature{{Properties: `{"u":1,"v":null}`, Geometry: line}}, Numbers: []int{41}}
	_, err := reduce.Reduce(t.Context(), layer, reduce.Options{JoinBy: [2]string{"u", "v"}})
	if err == nil || !strings.Contains(err.Error(), "feature 41 ") {
		t.Errorf("got %v", err)
	}
}
