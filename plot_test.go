package unlap

import (
	"io"
	"reflect"
	"testing"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/plot"
)

func sceneOf(t *testing.T) func(*Result, error) *plot.Scene {
	return func(result *Result, err error) (scene *plot.Scene) {
		t.Helper()
		if err == nil {
			err = result.plot(func(_ io.Writer, s *plot.Scene) error { scene = s; return nil }, nil, "")
		}
		if err != nil {
			t.Fatal(err)
		}
		return scene
	}
}

func TestAPlotKnowsTheSourcesOfEachLine(t *testing.T) {
	street := func(route string, from, to float64) geo.Feature {
		return geo.Feature{Properties: `{"route":` + geo.String(route) + `}`, Geometry: geo.Geometry{Type: geo.LineString, Coords: []float64{from, 0, to, 0}}}
	}
	stop := geo.Feature{Geometry: geo.Geometry{Type: geo.Point, Coords: []float64{5, 5}}}
	// A filter has left out some of the file's features.
	layer := &geo.Layer{Numbers: []int{2, 3, 5, 8}, Features: []geo.Feature{street("A", 0, 100), stop, street("A", 100, 200), street("B", 150, 200)}}
	scene, planar := sceneOf(t), Options{Units: Planar}
	for name, c := range map[string]struct {
		scene *plot.Scene
		want  [][]int
	}{
		"lanes":   {scene(Separate(t.Context(), layer, SeparateOptions{Options: planar})), nil},
		"routes":  {scene(Separate(t.Context(), layer, SeparateOptions{Options: planar, LaneBy: "route"})), [][]int{{0, 2}, {1}, {3}}},
		"offsets": {scene(Separate(t.Context(), layer, SeparateOptions{Options: planar, Offsets: true})), [][]int{{0}, {1}, {2}, {2}, {3}}},
		"merged":  {scene(Merge(t.Context(), layer, MergeOptions{Options: planar})), [][]int{{0}, nil, {2}, {2, 3}}},
	} {
		if !reflect.DeepEqual(c.scene.Sources, c.want) {
			t.Errorf("%s: got %v, want %v", name, c.scene.Sources, c.want)
		}
	}
}
