package unlap_test

import (
	"math/rand/v2"
	"reflect"
	"runtime"
	"strconv"
	"testing"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/sketch"
)

// twoWayStreets returns a rough grid of streets, each drawn once in each direction.
func twoWayStreets(side int) *geo.Layer {
	random, layer := rand.New(rand.NewPCG(1, 2)), &geo.Layer{}
	for i := range 2 * side * side {
		x, y, east := float64(100*(i/2%side)), float64(100*(i/2/side)), float64(i%2)
		endX, endY := x+100*east, y+100*(1-east)
		bendX, bendY := (x+endX)/2+10*random.Float64(), (y+endY)/2+10*random.Float64()
		for _, coords := range [][]float64{{x, y, bendX, bendY, endX, endY}, {endX, endY, bendX + 0.02, bendY, x, y}} {
			layer.Features = append(layer.Features, geo.Feature{
				Properties: geo.Value(`{"trips":` + strconv.Itoa(i) + `}`),
				Geometry:   geo.Geometry{Type: geo.LineString, Coords: coords},
			})
		}
	}
	return layer
}

// The grid is large enough for the stages to share out their work, so this is
// also where the race detector sees them do it.
func TestOperationsOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	layer, planar := twoWayStreets(33), unlap.Options{Units: unlap.Planar}
	town := sketch.RandomTown(1, 14).Layer
	for name, operate := range map[string]func() (*unlap.Result, error){
		"separate": func() (*unlap.Result, error) {
			return unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Options: planar})
		},
		"clean --width": func() (*unlap.Result, error) {
			return unlap.Clean(t.Context(), town, unlap.CleanOptions{MergeOptions: unlap.MergeOptions{Options: wide}})
		},
		"merge": func() (*unlap.Result, error) {
			return unlap.Merge(t.Context(), layer, unlap.MergeOptions{Options: planar, Sum: []string{"trips"}})
		},
	} {
		var outputs []*geo.Layer
		for _, cores := range []int{1, 4} {
			runtime.GOMAXPROCS(cores)
			result, err := operate()
			if err != nil {
				t.Fatal(name, err)
			}
			outputs = append(outputs, result.Layer)
		}
		if !reflect.DeepEqual(outputs[0], outputs[1]) {
			t.Errorf("%s gives other lines on 4 cores than on 1", name)
		}
	}
}
