package unlap_test

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/geofile"
	"github.com/unlap/unlap/internal/sketch"
)

// piecesOf counts, for each feature, the sets of its lines that share no vertex.
func piecesOf(layer *geo.Layer) []int {
	counts := make([]int, len(layer.Features))
	for i := range counts {
		sets := components{}
		paths := pathsOf(&geo.Layer{Features: layer.Features[i : i+1]})
		for _, p := range paths {
			for _, point := range p.points {
				if a, b := sets.root(p.points[0]), sets.root(point); a != b {
					sets[a] = b
				}
			}
		}
		roots := map[orb.Point]bool{}
		for _, p := range paths {
			roots[sets.root(p.points[0])] = true
		}
		counts[i] = len(roots)
	}
	return counts
}

// The streets of a random layer are 20 apart, so these scales collapse little, some and nearly all.
func TestMapsKeepThePromises(t *testing.T) {
	for _, scale := range []float64{400, 2000, 9000} {
		for _, laneBy := range []string{"", "r"} {
			t.Run(fmt.Sprint(scale, laneBy), func(t *testing.T) {
				for seed := range *seeds {
					layer := randomLayer(seed, 0.01)
					input := textOf(layer)
					result, err := unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Options: unlap.Options{Units: unlap.Planar}, Scale: scale, LaneBy: laneBy})
					if err == nil {
						err = auditMap(layer, result, laneBy)
					}
					if err != nil || textOf(layer) != input {
						t.Fatalf("seed %d: %v\n%s", seed, err, input)
					}
				}
			})
		}
	}
}

func auditMap(input *geo.Layer, result *unlap.Result, laneBy string) error {
	c := findContacts(pathsOf(result.Layer))
	if len(c.overlaps) > 0 {
		return fmt.Errorf("an overlap at %v", c.overlaps[0])
	}
	if r := result.Report; c.crossings > r.Crossings || r.Separable && r.Crossings > 0 {
		return fmt.Errorf("%d crossings, but the report has %d and separable %v", c.crossings, r.Crossings, r.Separable)
	}
	for i, pieces := range piecesOf(result.Layer) {
		f, members := result.Layer.Features[i], 0
		for k, source := range input.Features {
			if laneBy == "" && k == i || laneBy != "" && source.Properties.Get(laneBy) == f.Properties.Get(laneBy) {
				members++
			}
		}
		if pieces < 1 || pieces > members || laneBy == "" && (f.Properties != input.Features[i].Properties || f.Geometry.Type != geo.LineString) {
			return fmt.Errorf("feature %d of %d lines is a %v in %d pieces, with %s", i, members, f.Geometry.Type, pieces, f.Properties)
		}
	}
	return nil
}

// Route x joins from the west, has a branch to each side, and leaves to the east. To change
// sides at its branches would cost no more crossings, but put them all in one knot.
func TestAForkCrossesNoLaneTwice(t *testing.T) {
	const street = "0 900,0 400,0 0,0 -400,0 -900"
	layer := sketch.Layer(street+`{"r":"a"}`, street+`{"r":"b"}`,
		`-30 700,0 400,0 0,0 -400,30 -700;-300 0,0 0,300 0 {"r":"x"}`, `0 900,0 400,0 0 {"r":"c"}`)
	result := must(unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Options: unlap.Options{Units: unlap.Planar}, Scale: 10000, LaneBy: "r"}))
	var junction []path
	for _, p := range pathsOf(result.Layer) {
		for i := 1; i < len(p.points); i++ {
			if a, b := p.points[i-1], p.points[i]; p.feature < 2 || max(math.Abs(a[1]), math.Abs(b[1])) < 100 {
				junction = append(junction, path{feature: p.feature, points: []orb.Point{a, b}})
			}
		}
	}
	if there := findContacts(junction).crossings; result.Report.Crossings != 4 || there != 2 {
		t.Errorf("%d crossings, and %d of them at the branches; want 4 and 2", result.Report.Crossings, there)
	}
}

func sampleFeed(t testing.TB) (routes, stops *geo.Layer) {
	routes, _, err1 := geofile.Read(t.Context(), []string{"samples/gtfs"}, geofile.Options{})
	stops, _, err2 := geofile.Read(t.Context(), []string{"samples/gtfs"}, geofile.Options{Layer: "stops"})
	if err := errors.Join(err1, err2); err != nil {
		t.Fatal(err)
	}
	return routes, stops
}

func TestAFeedBecomesAMap(t *testing.T) {
	routes, stops := sampleFeed(t)
	result := must(unlap.Separate(t.Context(), routes, unlap.SeparateOptions{Scale: 20000, Stops: stops}))
	if r := result.Report; r.Gap != 20 || r.Clear < 0.98 || r.LargestShift > 6*r.Gap || len(r.Warnings) > 0 {
		t.Errorf("gap %g, clear %g, largest shift %g, warnings %q", r.Gap, r.Clear, r.LargestShift, r.Warnings)
	}
	// Both directions, the divided road and the roundabout are all one line.
	first := result.Layer.Features[0]
	if len(result.Layer.Features) != 7 || len(first.Geometry.Parts) != 1 || first.Properties.Get("trips") != "192" {
		t.Errorf("%d routes, the first with %d parts and %s", len(result.Layer.Features), len(first.Geometry.Parts), first.Properties)
	}
	i := slices.IndexFunc(result.Stops.Features, func(f geo.Feature) bool { return f.Properties.Get("name").Text() == "Stadium" })
	if mark := result.Stops.Features[i]; mark.Properties != `{"name":"Stadium","routes":["1","2","3","5"],"stop_ids":["stadium-a","stadium-b"]}` || mark.Geometry.Len() != 4 {
		t.Errorf("a mark of %d points, with %s", mark.Geometry.Len(), mark.Properties)
	}
}

func TestTheFinishedMap(t *testing.T) {
	routes, stops := sampleFeed(t)
	var svg bytes.Buffer
	if err := must(unlap.Separate(t.Context(), routes, unlap.SeparateOptions{Scale: 20000, Stops: stops})).WriteSVG(&svg, "Fish & <Ships>"); err != nil {
		t.Fatal(err)
	}
	var width, height float64
	// The town is 3.6 by 2 km, and its legend stands beside it.
	if _, err := fmt.Sscanf(svg.String(), `<svg xmlns="http://www.w3.org/2000/svg" width="%fmm" height="%fmm"`, &width, &height); err != nil || width < 200 || width > 320 || height < 120 || height > 200 {
		t.Errorf("the page is %g by %g mm (%v)", width, height, err)
	}
	for _, want := range []string{`<g id="route-T">`, `class="casing"`, ">Old Mill<", "Town Circle", ">500 m<", ">1:20,000<", "Fish &amp; &lt;Ships&gt;"} {
		if !strings.Contains(svg.String(), want) {
			t.Errorf("the map lacks %s", want)
		}
	}
	for decoder := xml.NewDecoder(&svg); ; {
		if _, err := decoder.Token(); err == io.EOF {
			return
		} else if err != nil {
			t.Fatal(err)
		}
	}
}

func TestLanesAtAScaleAreConcentric(t *testing.T) {
	layer := sketch.Layer("0 0,100 0,100 100", "0 0,100 0,100 100", "0 0,100 0,100 100", "0 300,100 300")
	lanes := pathsOf(must(unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Options: unlap.Options{Units: unlap.Planar}, Scale: 1000, Join: unlap.JoinNone})).Layer)
	for i, lane := range lanes[:3] {
		for k, p := range lane.points {
			if apart := min(distanceTo(lanes[(i+1)%3], p), distanceTo(lanes[(i+2)%3], p)); math.Abs(apart-1) > 0.03 {
				t.Errorf("lane %d is %g from the next at %v", i, apart, p)
			}
			if k >= 2 {
				a, b := lane.points[k-2], lane.points[k-1]
				if turn := math.Remainder(math.Atan2(p[1]-b[1], p[0]-b[0])-math.Atan2(b[1]-a[1], b[0]-a[0]), 2*math.Pi); math.Abs(turn) > 0.25 {
					t.Errorf("lane %d has a corner of %g at %v", i, turn, b)
				}
			}
		}
	}
	if got := fmt.Sprint(lanes[3].points); got != "[[0 300] [100 300]]" {
		t.Errorf("the lone line became %s", got)
	}
}

func TestOneColourForManyRoutes(t *testing.T) {
	var lines []string
	for i := range 5 {
		lines = append(lines, fmt.Sprintf(`0 0,100 0 {"route":"%d","color":"#7BC142"}`, i))
	}
	opts := unlap.SeparateOptions{Options: unlap.Options{Units: unlap.Planar}, Scale: 1000, LaneBy: "route"}
	if w := must(unlap.Separate(t.Context(), sketch.Layer(lines...), opts)).Report.Warnings; len(w) != 1 || !strings.Contains(w[0], "5 of the 5 routes have the colour #7BC142; --palette") {
		t.Errorf("the warnings are %q", w)
	}
	opts.Palette = true
	colours := map[geo.Value]bool{}
	for _, f := range must(unlap.Separate(t.Context(), sketch.Layer(lines...), opts)).Layer.Features {
		colours[f.Properties.Get("color")] = true
	}
	if len(colours) != 5 {
		t.Errorf("the palette gives %v", colours)
	}
}

func TestScaleInFeetAndAcrossLongitude180(t *testing.T) {
	feet := sketch.Layer("0 0,9000 0", "0 0,9000 0")
	feet.CRS.WKT = `PROJCS["x",GEOGCS["g",UNIT["degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],UNIT["foot",0.3048]]`
	if gap := must(unlap.Separate(t.Context(), feet, unlap.SeparateOptions{Scale: 3048})).Report.Gap; math.Abs(gap-10) > 1e-9 {
		t.Errorf("a millimetre at 1:3048 is %g feet", gap)
	}
	ferry := sketch.Layer(`179.99 -17,-179.99 -17,-179.99 -16.99 {"route":"a"}`, `179.99 -17,-179.99 -17 {"route":"b"}`)
	result := must(unlap.Separate(t.Context(), ferry, unlap.SeparateOptions{Scale: 10000, LaneBy: "route"}))
	for _, p := range pathsOf(result.Layer) {
		for _, point := range p.points {
			if x := math.Abs(point[0]); x < 179.98 || x > 180 || result.Report.LargestShift > 30 {
				t.Fatalf("a lane is at %v, and one has moved %g m", point, result.Report.LargestShift)
			}
		}
	}
}

func TestTilesOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	routes, stops := sampleFeed(t)
	var archives [2]bytes.Buffer
	for i, cores := range []int{1, 4} {
		runtime.GOMAXPROCS(cores)
		result := must(unlap.SeparateTiles(t.Context(), routes, unlap.TileOptions{SeparateOptions: unlap.SeparateOptions{Stops: stops}}))
		if zooms := result.Report.Zooms; len(zooms) != 4 || zooms[3].Zoom != 16 || zooms[0].Gap != 5 || result.WritePMTiles(&archives[i], "Town") != nil {
			t.Fatalf("the zooms are %v", zooms)
		}
	}
	if !bytes.Equal(archives[0].Bytes(), archives[1].Bytes()) {
		t.Error("the archives differ")
	}
}

func TestLanesNarrowWhereBundlesWouldNotFit(t *testing.T) {
	var lines []string
	for i := range 30 {
		lines = append(lines, fmt.Sprintf(`8 47,8.5 47 {"route":"%d"}`, i))
	}
	result := must(unlap.SeparateTiles(t.Context(), sketch.Layer(lines...), unlap.TileOptions{SeparateOptions: unlap.SeparateOptions{LaneBy: "route"}, MinZoom: 10, MaxZoom: 15}))
	if zooms := result.Report.Zooms; zooms[0].Gap != 1.5 || zooms[5].Gap != 5 {
		t.Errorf("the zooms are %v", zooms)
	}
}

func BenchmarkScale(b *testing.B) {
	layer := routes(30, 60)
	for _, scale := range []float64{2500, 10000} {
		b.Run(fmt.Sprint(scale), func(b *testing.B) {
			for b.Loop() {
				must(unlap.Separate(b.Context(), layer, unlap.SeparateOptions{Scale: scale, LaneBy: "route"}))
			}
		})
	}
}

func BenchmarkTiles(b *testing.B) {
	routes, stops := sampleFeed(b)
	for b.Loop() {
		must(unlap.SeparateTiles(b.Context(), routes, unlap.TileOptions{SeparateOptions: unlap.SeparateOptions{Stops: stops}, MinZoom: 10, MaxZoom: 16}))
	}
}

func TestTheForksOfARouteAreNoOverlap(t *testing.T) {
	fork := `0 0,1000 0,3000 0;1000 0,2000 60,3000 600 {"r":"A"}`
	for _, layer := range []*geo.Layer{sketch.Layer(fork), sketch.Layer(fork, `0 0,300 0,300 900 {"r":"B"}`)} {
		r := must(unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Options: inUnits, Scale: 20000, LaneBy: "r"})).Report
		if r.Clear != 1 || len(r.Warnings) > 0 {
			t.Errorf("with %d routes, %g is clear, and the warnings are %q", len(layer.Features), r.Clear, r.Warnings)
		}
	}
}

func ExampleSeparateTiles() {
	street := geo.Geometry{Type: geo.LineString, Coords: []float64{8.5, 47.1, 8.52, 47.11}}
	routes := &geo.Layer{Features: []geo.Feature{{Geometry: street}, {Geometry: street}}}
	result, err := unlap.SeparateTiles(context.Background(), routes, unlap.TileOptions{MinZoom: 15})
	if err != nil {
		panic(err)
	}
	var archive bytes.Buffer
	if err := result.WritePMTiles(&archive, "Two routes"); err != nil {
		panic(err)
	}
	fmt.Printf("%s %+v\n", archive.Next(7), result.Report.Zooms)
	// Output: PMTiles [{Zoom:15 Gap:5 Crossings:0} {Zoom:16 Gap:5 Crossings:0}]
}
