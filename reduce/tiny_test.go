package reduce_test

import (
	"testing"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/sketch"
	"github.com/unlap/unlap/reduce"
)

func TestTinyCoordinatesGetTheVerdictOfLargeOnes(t *testing.T) {
	for _, unit := range []float64{1, 1e-80, 1e-160, 1e-198, 1e-300} {
		layer := sketch.Layer("0 0,2 0", "1 1,0 0,1 0,2 0,1 1", "1.5 -1,1.5 0.25")
		for _, f := range layer.Features {
			for i := range f.Geometry.Coords {
				f.Geometry.Coords[i] *= unit
			}
		}
		d := drawAll(t, layer, reduce.Options{Snap: unit / 1000})[0]
		v, err := cpipe.Decide(t.Context(), &d.Instance, nil)
		if err != nil || v.Bridges != 2 || d.Clusters != 7 || d.Points[1][0] != unit {
			t.Errorf("in units of %g: the clusters %v give %+v, %v", unit, d.Points, v, err)
		}
	}
}
