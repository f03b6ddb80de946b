package unlap_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/sketch"
)

var inUnits = unlap.Options{Units: unlap.Planar}

// tee is a through road with a side street.
func tee() unlap.Onto {
	return unlap.Onto{Base: sketch.Layer(`0 0,100 0,300 0 {"road":"A"}`, `100 0,100 200 {"road":"B"}`)}
}

func ExampleMatch() {
	line := func(coords ...float64) geo.Feature {
		return geo.Feature{Geometry: geo.Geometry{Type: geo.LineString, Coords: coords}}
	}
	roads := &geo.Layer{Features: []geo.Feature{line(0, 0, 500, 0, 900, 0), line(500, 0, 500, 400)}}
	stops := &geo.Layer{Features: []geo.Feature{line(100, 8, 507, 300)}}
	result, err := unlap.Match(context.Background(), stops, unlap.MatchOptions{Onto: unlap.Onto{Base: roads}})
	if err != nil {
		panic(err)
	}
	fmt.Println(result.Layer.Features[0].Geometry.Coords, result.Report.Placed)
	// Output: [100 0 500 0 500 300] 1
}

func TestMatchKeepsFeaturesAndTellsWhatIsLeft(t *testing.T) {
	layer := sketch.Layer(`0 3,200 3;0 40,50 40 {"n":0}`, `300 -4,97 200 {"n":1}`)
	layer.Features = append(layer.Features, polygonOf("0 0,9 0,9 9,0 0"))
	before := textOf(layer)
	result, err := unlap.Match(t.Context(), layer, unlap.MatchOptions{Options: inUnits, Onto: tee()})
	if err != nil {
		t.Fatal(err)
	}
	wantLayer(t, result.Layer, `0 0,100 0,200 0;0 40,50 40 {"n":0}`, `300 0,100 0,100 200 {"n":1}`, "0 0,9 0,9 9,0 0")
	wantLayer(t, result.Unmatched, `0 40,50 40 {"n":0}`)
	wantLayer(t, layer, before)
	r := result.Report
	if r.Reach != 25 || math.Abs(r.UnmatchedLength-50) > 1e-9 || math.Abs(r.Placed-(1-50/r.Length)) > 1e-9 || r.Polygons != 1 {
		t.Errorf("the report is %+v", r)
	}
	if len(r.Hints) != 1 || !strings.Contains(r.Hints[0], "--reach 50") {
		t.Errorf("the hints are %q", r.Hints)
	}
}

func TestMatchedRingsStayClosed(t *testing.T) {
	layer := &geo.Layer{Features: []geo.Feature{polygonOf("2 2,198 3,197 202,-2 199")}}
	onto := unlap.Onto{Base: sketch.Layer("0 0,200 0,200 200,0 200,0 0")}
	result, err := unlap.Match(t.Context(), layer, unlap.MatchOptions{Options: unlap.Options{Rings: true}, Onto: onto})
	if err != nil {
		t.Fatal(err)
	}
	wantLayer(t, result.Layer, "0 0,200 0,200 200,0 200,0 0")
}

func TestMergeOnto(t *testing.T) {
	survey := sketch.Layer(`0 4,200 4 {"flow":10,"time":8}`, `300 4,200 4 {"flow":30,"time":5}`, `0 900,99 900 {"flow":1,"time":1}`)
	opts := unlap.MergeOptions{Options: inUnits, Onto: tee(), Sum: []string{"flow"}, Share: []string{"time"}}
	result, err := unlap.Merge(t.Context(), survey, opts)
	if err != nil {
		t.Fatal(err)
	}
	wantLayer(t, result.Layer,
		`0 0,100 0 {"road":"A","base":0,"flow":10,"time":4.0,"count":1,"sources":[0]}`,
		`100 0,300 0 {"road":"A","base":0,"flow":20,"time":9.0,"count":1,"sources":[0,1]}`,
		`100 0,100 200 {"road":"B","base":1,"flow":null,"time":null,"count":0,"sources":[]}`)
	wantLayer(t, result.Unmatched, `0 900,99 900 {"flow":1,"time":1}`)

	opts.Share, opts.ByDirection = nil, true
	if result, err = unlap.Merge(t.Context(), survey, opts); err != nil {
		t.Fatal(err)
	}
	want := `"flow":20,"flow_forward":5,"flow_backward":15,"count_forward":0.5,"count_backward":0.5`
	if got := result.Layer.Features[1].Properties; !strings.Contains(string(got), want) {
		t.Errorf("got %s, want %s in it", got, want)
	}
}

func TestMergeBatchesIsMergeOnto(t *testing.T) {
	layer := sketch.Layer(`0 3,200 3;0 40,50 40 {"n":1}`, `300 -4,97 200 {"n":2}`, `0 90,50 90 {"n":4}`, `300 2,0 2 {"n":8}`)
	opts := unlap.MergeOptions{Options: inUnits, Onto: tee(), Sum: []string{"n"}, ByDirection: true}
	want := must(unlap.Merge(t.Context(), layer, opts))
	got := must(unlap.MergeBatches(t.Context(), func(add func(*geo.Layer) error) error {
		return errors.Join(add(&geo.Layer{Features: layer.Features[:2]}), add(&geo.Layer{Features: layer.Features[2:]}), add(&geo.Layer{}))
	}, opts))
	if !reflect.DeepEqual(got.Layer, want.Layer) || !reflect.DeepEqual(got.Unmatched, want.Unmatched) || !reflect.DeepEqual(got.Report, want.Report) {
		t.Errorf("in batches: %v\n%v\n%+v\nwhole: %v\n%v\n%+v", got.Layer, got.Unmatched, got.Report, want.Layer, want.Unmatched, want.Report)
	}
	if err := got.WriteHTML(io.Discard, "batches"); err != nil {
		t.Error(err)
	}
}

func TestCheckAndSeparateOnto(t *testing.T) {
	braid := sketch.Layer("0 3,100 -3,200 3,300 -3", "0 -3,100 3,200 -3,300 3")
	for _, onto := range []unlap.Onto{{}, tee()} {
		checked, err := unlap.Check(t.Context(), braid, unlap.CheckOptions{Options: inUnits, Join: unlap.JoinNone, Onto: onto})
		if err != nil || checked.OK != (onto.Base != nil) {
			t.Fatalf("onto %v: %+v, %v", onto.Base, checked, err)
		}
	}
	lanes, err := unlap.Separate(t.Context(), braid, unlap.SeparateOptions{Options: inUnits, Join: unlap.JoinNone, Onto: tee()})
	if err != nil || lanes.Report.Crossings != 0 || lanes.Report.OverlapLength != 300 || lanes.Report.Placed != 1 {
		t.Errorf("%+v, %v", lanes, err)
	}
}

func TestOntoErrors(t *testing.T) {
	labelled := func(epsg int, text string) *geo.Layer {
		layer := sketch.Layer(text)
		layer.CRS.EPSG = epsg
		return layer
	}
	const metres, degrees = "500000 5000000,500100 5000000", "15 45.1,15.001 45.1"
	for _, c := range []struct {
		lines *geo.Layer
		onto  unlap.Onto
		want  string
	}{
		{labelled(25833, metres), unlap.Onto{Base: labelled(25832, metres), File: "a.fgb"}, "ogr2ogr -t_srs EPSG:25833 "},
		{labelled(0, degrees), unlap.Onto{Base: labelled(25832, metres), File: "a.fgb"}, "ogr2ogr -t_srs EPSG:4326 "},
		{labelled(0, degrees), unlap.Onto{Base: labelled(0, metres)}, "ogr2ogr -s_srs "},
		{labelled(0, metres), unlap.Onto{Base: labelled(0, degrees)}, "--crs planar"},
		{labelled(0, "35.6 139.7,35.61 139.71"), unlap.Onto{Base: labelled(4326, "139.7 35.6,139.71 35.61")}, "latitude first"},
		{labelled(0, metres), unlap.Onto{Base: &geo.Layer{}}, "no lines"},
		{labelled(0, metres), unlap.Onto{Reach: 5}, "needs --onto"},
		{labelled(0, metres), unlap.Onto{Base: tee().Base, Reach: math.NaN()}, "--reach"},
		{labelled(0, metres), unlap.Onto{Base: tee().Base, Oneway: "raod"}, `"road"`},
	} {
		_, err := unlap.Merge(t.Context(), c.lines, unlap.MergeOptions{Onto: c.onto})
		wantError(t, err, c.want)
	}
	_, err := unlap.Merge(t.Context(), tee().Base, unlap.MergeOptions{Onto: tee(), Directed: true})
	wantError(t, err, "--directed", "--by-direction")
	_, err = unlap.Clean(t.Context(), tee().Base, unlap.CleanOptions{MergeOptions: unlap.MergeOptions{Onto: tee()}})
	wantError(t, err, "--onto")
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := unlap.Match(ended, tee().Base, unlap.MatchOptions{Onto: tee()}); !errors.Is(err, context.Canceled) {
		t.Errorf("with a context that has ended: %v", err)
	}
}

func TestLinesFarFromTheBaseAreLocated(t *testing.T) {
	opts := unlap.MatchOptions{Onto: unlap.Onto{Base: sketch.Layer("15 45,15.02 45")}}
	warnings := must(unlap.Match(t.Context(), sketch.Layer("45 15,45 15.02"), opts)).Report.Warnings
	if len(warnings) != 1 || !strings.Contains(warnings[0], "the lines lie round 45 15.01 and the base round 15.01 45") {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestMatchIsTheSameInBatchesAndOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	random, tracks := rand.New(rand.NewPCG(1, 2)), &geo.Layer{}
	for range 200 {
		coords := []float64{1000 * random.Float64(), 1000 * random.Float64()}
		for i := range 60 {
			coords = append(coords, coords[i]+40*random.NormFloat64())
		}
		tracks.Features = append(tracks.Features, geo.Feature{Geometry: geo.Geometry{Type: geo.LineString, Coords: coords}})
	}
	opts := unlap.MatchOptions{Options: inUnits, Onto: unlap.Onto{Base: twoWayStreets(10)}}
	whole, err := unlap.Match(t.Context(), tracks, opts)
	if err != nil {
		t.Fatal(err)
	}
	runtime.GOMAXPROCS(4)
	matcher, err := unlap.NewMatcher(t.Context(), opts)
	if err != nil {
		t.Fatal(err)
	}
	var last *unlap.Result
	var routes []geo.Feature
	for _, batch := range [][]geo.Feature{tracks.Features[:70], tracks.Features[70:], nil} {
		if last, err = matcher.Match(t.Context(), &geo.Layer{Features: batch}); err != nil {
			t.Fatal(err)
		}
		routes = append(routes, last.Layer.Features...)
	}
	if !reflect.DeepEqual(routes, whole.Layer.Features) || !reflect.DeepEqual(last.Report, whole.Report) {
		t.Errorf("batches on 4 cores differ from the whole on 1:\n%+v\n%+v", last.Report, whole.Report)
	}
}

func TestAZeroMatcherIsAnError(t *testing.T) {
	_, err := new(unlap.Matcher).Match(t.Context(), sketch.Layer("0 0,1 0"))
	wantError(t, err, "NewMatcher")
}
