package reduce_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/sketch"
	"github.com/unlap/unlap/reduce"
)

func drawAll(t testing.TB, layer *geo.Layer, opts reduce.Options) []*reduce.Drawing {
	t.Helper()
	drawings, err := reduce.Reduce(t.Context(), layer, opts)
	if err != nil {
		t.Fatal(err)
	}
	return drawings
}

// joins lists, for each vertex of G₀ with several passes, their lines.
func joins(d *reduce.Drawing) string {
	lines := make([][]int, len(d.VertexCluster))
	for i, line := range d.Lines {
		for dart := 2 * line.First; dart < 2*line.End; dart++ {
			if dart%2 == 1 || dart == 2*line.First {
				lines[d.DartVertex[dart]] = append(lines[d.DartVertex[dart]], i)
			}
		}
	}
	return fmt.Sprint(slices.DeleteFunc(lines, func(passes []int) bool { return len(passes) < 2 }))
}

func TestJoinRules(t *testing.T) {
	const street = "0 0, 50 0, 100 0"
	for _, c := range []struct {
		name            string
		features        []string
		none, ends, all string
	}{
		{"ends meet", []string{"0 0, 50 0", "50.5 0, 90 9"}, "[]", "[[0 1]]", "[[0 1]]"},
		{"parts of a feature", []string{"0 0, 50 0; 50 0, 90 9"}, "[[0 1]]", "[[0 1]]", "[[0 1]]"},
		{"an arm on its feature's ring", []string{"0 0, 40 0; 50 -9, 60 0, 50 9, 40 0, 50 -9"}, "[[0 1] [1 1]]", "[[0 1] [1 1]]", "[[0 1] [1 1]]"},
		{"an arm that reaches it through a short part", []string{street + "; 50 50, 50 0.5; 50 0.5, 50 0"}, "[[0 1]]", "[[0 1]]", "[[0 1]]"},
		{"a part that closes a loop", []string{street + "; 0 0, 50 50, 50 0"}, "[[0 1] [0 1]]", "[[0 1] [0 1]]", "[[0 1] [0 1]]"},
		{"parts that touch at a vertex", []string{street + "; 20 30, 50 0, 80 30"}, "[[0 1]]", "[[0 1]]", "[[0 1]]"},
		{"a part that lies along another", []string{street + "; 20 0, 40 0"}, "[]", "[]", "[]"},
		{"the same, from a shared vertex", []string{street + "; 50 0, 70 0"}, "[[0 1]]", "[[0 1]]", "[[0 1]]"},
		{"rings that touch", []string{"0 0, 50 0, 0 50, 0 0; 90 0, 90 50, 50 0, 90 0"}, "[[0 0] [1 1]]", "[[0 0] [1 1]]", "[[0 0] [0 1] [1 1]]"},
		{"a ring", []string{"0 0, 50 0, 50 50, 0 0"}, "[[0 0]]", "[[0 0]]", "[[0 0]]"},
		{"a lasso", []string{"0 0, 90 0, 50 50, 50 0"}, "[]", "[[0 0]]", "[[0 0]]"},
		{"an end on a vertex", []string{street, "50 50, 50 0"}, "[]", "[[0 1]]", "[[0 1]]"},
		{"a dead end near a segment", []string{street, "20 50, 20 0.8"}, "[]", "[[0 1]]", "[[0 1]]"},
		{"a two-way dead end", []string{street, "20 50, 20 0.8", "20 0.8, 20 50"}, "[]", "[[0 1 2] [1 2]]", "[[0 1 2] [1 2]]"},
		{"a street cut under a viaduct", []string{street, "20 50, 20 0", "20 0, 20 -50"}, "[]", "[[1 2]]", "[[1 2]]"},
		{"the same, rounded", []string{street, "20 50, 20 0.1", "20 0.10001, 20 -50"}, "[]", "[[1 2]]", "[[1 2]]"},
		{"a bridge over a vertex", []string{street, "50 50, 50 -50"}, "[]", "[]", "[]"},
		{"a crossroads", []string{street, "50 50, 50 0.5, 50 -50"}, "[]", "[]", "[[0 1]]"},
		{"a fork just past another vertex", []string{"-50 0, -0.7 0.4, 0 0, 200 0", "-50 0, 0 0, 200 10"}, "[]", "[[0 1]]", "[[0 1] [0 1]]"},
		{"side by side", []string{street, "100 0, 50 0, 0 0"}, "[]", "[[0 1] [0 1]]", "[[0 1] [0 1]]"},
		{"arriving along", []string{street, "20 30, 20 0, 50 0"}, "[]", "[]", "[[0 1]]"},
		{"arriving along, and a third end", []string{street, "20 30, 20 0, 50 0", "50 -30, 50 0"}, "[]", "[[0 1 2]]", "[[0 1 2]]"},
		{"a slip road that is snapped to the street first", []string{"0 0, 100 0", "90 8, 10 0.5", "14 -9, 14 0.4"}, "[]", "[[0 1] [0 1 2]]", "[[0 1] [0 1 2]]"},
	} {
		for rule, want := range map[reduce.Join]string{reduce.JoinNone: c.none, reduce.JoinEnds: c.ends, reduce.JoinAll: c.all} {
			if got := joins(drawAll(t, sketch.Layer(c.features...), reduce.Options{Snap: 1, Join: rule})[0]); got != want {
				t.Errorf("%s, rule %d: joined %s, want %s", c.name, rule, got, want)
			}
		}
	}
}

var byName = [2]string{"u", "v"}

func TestJoinBy(t *testing.T) {
	d := drawAll(t, sketch.Layer(
		`0 0, 50 0 {"u":1,"v":2}`, `50.5 0, 90 0 {"u":"2","v":3}`, `0 0, 0 50 {"u":4,"v":5}`,
		`90 0, 90 0 {"u":3.0,"v":6}`, `20 0, 20 0 {"u":7,"v":7}`, `70 70 {"u":8,"v":9}`, `{}`,
	), reduce.Options{Snap: 1, JoinBy: byName})[0]
	if got, want := joins(d), "[[0 1] [1 3] [4 4]]"; got != want {
		t.Errorf("joined %s, want %s", got, want)
	}
	var edges []int
	for _, line := range d.Lines {
		edges = append(edges, int(line.End-line.First))
	}
	if want := []int{2, 1, 1, 1, 1, 1, 0}; !slices.Equal(edges, want) || d.Clusters != 6 {
		t.Errorf("the lines have %v edges on %d clusters, want %v on 6", edges, d.Clusters, want)
	}
}

func TestPins(t *testing.T) {
	for _, c := range []struct {
		name  string
		opts  reduce.Options
		other string
		want  string
	}{
		{"an end", reduce.Options{}, `50 0, 100 0`, "[[50 0] [100 0] [50 0] [100 0]]"},
		{"an end nearby", reduce.Options{Snap: 1}, `50 0.5, 50 50`, "[[50 0.5] [50 0.5]]"},
		{"a street cut under a vertex", reduce.Options{Snap: 1}, `50 -50, 50 0.5; 50 0.5, 50 50`, "[]"},
		{"no joins", reduce.Options{Join: reduce.JoinNone}, `50 0, 100 0`, "[]"},
		{"a crossroads", reduce.Options{}, `50 -50, 50 0, 50 50`, "[]"},
		{"a joined crossroads", reduce.Options{Join: reduce.JoinAll}, `50 -50, 50 0, 50 50`, "[[50 0] [50 0]]"},
		{"side by side", reduce.Options{Join: reduce.JoinAll}, `0 0, 50 0, 100 0`, "[[0 0] [100 0] [0 0] [100 0]]"},
		{"a name", reduce.Options{JoinBy: byName}, `100 0, 0 0`, "[[100 0] [100 0]]"},
	} {
		c.opts.GroupBy = []string{"layer"}
		var pins []orb.Point
		for _, d := range drawAll(t, sketch.Layer(`0 0, 50 0, 100 0 {"u":1,"v":2}`, c.other+`{"layer":1,"u":2,"v":3}`), c.opts) {
			for _, v := range d.Pins {
				pins = append(pins, d.Points[d.VertexCluster[v]])
			}
		}
		if got := fmt.Sprint(pins); got != c.want {
			t.Errorf("%s: pins at %s, want %s", c.name, got, c.want)
		}
	}
}

func TestALineThatGoesOnInAnotherGroupIsNoDeadEnd(t *testing.T) {
	for _, motorway := range []string{"0 0, 400 0", "0 0, 201 0, 400 0"} {
		layer := sketch.Layer(motorway+` {"level":0}`, `200 -200, 200 -4 {"level":0}`, `200 -4, 200 4 {"level":1}`, `200 4, 200 200 {"level":0}`)
		d := drawAll(t, layer, reduce.Options{Snap: 5, Join: reduce.JoinAll, GroupBy: []string{"level"}})[0]
		if joins(d) != "[]" || int(d.Lines[0].End) != d.Lines[0].Source.Len()-1 || len(d.Pins) != 2 {
			t.Errorf("%s: the clusters are %v, joined as %s", motorway, d.Points, joins(d))
		}
	}
}

func TestGroupsComeInOrderOfAppearance(t *testing.T) {
	layer := sketch.Layer(`0 0, 9 0 {"a":"x","b":1}`, `0 0, 9 0; 0 5, 9 5 {"a":"x"}`, `0 0, 9 0 {"b":1,"a":"x"}`, `0 0, 9 0 {"a":"x","b":null}`,
		`0 0, 9 0 {"b":2.5}`, `0 0, 9 0 {"b":2.50}`)
	var got [][]int32
	for _, d := range drawAll(t, layer, reduce.Options{GroupBy: []string{"a", "b"}}) {
		got = append(got, nil)
		for _, line := range d.Lines {
			got[len(got)-1] = append(got[len(got)-1], line.Feature)
		}
	}
	if want := "[[0 2] [1 1 3] [4 5]]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestSnapIsInMetresAtEveryLatitude(t *testing.T) {
	// A hundred-thousandth of a degree of longitude is 1.1 m at the equator and 0.19 m at 80°.
	layer := sketch.Layer("10 0, 10 1", "10.00001 0, 10.00001 1", "10 80, 10 81", "10.00001 80, 10.00001 81")
	if d := drawAll(t, layer, reduce.Options{LonLat: true, Snap: 0.5})[0]; len(d.PortCluster)/2 != 3 {
		t.Errorf("%d pipes, want 3", len(d.PortCluster)/2)
	}
}

func TestLongitude180(t *testing.T) {
	layer := sketch.Layer("179.9 5, -179.9 5", "179.9 5, 180 5; -180 5, -179.9 5")
	d := drawAll(t, layer, reduce.Options{LonLat: true, Snap: 0.1, Join: reduce.JoinNone})[0]
	if !d.Wrapped || d.Clusters != 3 || joins(d) != "[[1 2]]" {
		t.Fatalf("the clusters are %v, joined as %s", d.Points, joins(d))
	}
	east := d.Points[2]
	got := d.Course(2, []orb.Point{{180, 5}, {180.0625, 6}, east}, []float64{0, 0.5, 1}).Coords
	if want := []float64{-180, 5, -179.9375, 6, -179.9, 5}; !slices.Equal(got, want) || d.Unwrap(east)[0] != -179.9 {
		t.Errorf("got %v and %v, want %v", got, d.Unwrap(east), want)
	}
	world := sketch.Layer("-180 -80, -60 -70, 60 -70, 180 -80, 180 -90, -180 -90, -180 -80")
	if drawAll(t, world, reduce.Options{LonLat: true})[0].Wrapped {
		t.Error("a map that is cut at 180 and covers every meridian was wrapped")
	}
}

func TestCourse(t *testing.T) {
	source := geo.Geometry{Type: geo.LineString, Layout: geo.XYZM, Coords: []float64{0, 0, 10, 1, 0, 0, 10, 1, 8, 0, 30, 2, 9, 9, math.NaN(), 3}}
	d := drawAll(t, &geo.Layer{Features: []geo.Feature{{Geometry: source}}}, reduce.Options{})[0]
	if got := d.Course(0, d.Points, []float64{0, 2, 3}); got.Len() != 4 {
		t.Errorf("an unmoved line became %v", got.Coords)
	}
	got := d.Course(0, []orb.Point{{0, 1}, {2, 1}, {8, 1}}, []float64{0, 1.25, 2})
	if want := []float64{0, 1, 10, 1, 2, 1, 15, 1.25, 8, 1, 30, 2}; !slices.Equal(got.Coords, want) || got.Layout != geo.XYZM {
		t.Errorf("got %v, want %v", got.Coords, want)
	}
}

// nested returns lines that each lie inside the last, and so make n² strands.
func nested(n int) *geo.Layer {
	features := make([]string, n)
	for i := range features {
		features[i] = fmt.Sprintf("%d 0, %d 0", 10*i, 20*n-10*i)
	}
	return sketch.Layer(features...)
}

func TestErrors(t *testing.T) {
	for _, c := range []struct {
		layer *geo.Layer
		opts  reduce.Options
		want  string
	}{
		{sketch.Layer(`0 0, 1 1 {"layer":1}`), reduce.Options{GroupBy: []string{"Layer"}}, `did you mean "layer"`},
		{sketch.Layer(`0 0, 1 1 {"u":1}`), reduce.Options{JoinBy: byName}, `--join-by: no feature has the property "v"`},
		{sketch.Layer(`0 0, 1 1 {"u":1,"v":2}`, `0 0, 1 1 {"u":1}`), reduce.Options{JoinBy: byName}, `feature 1 has no value for "v"`},
		{sketch.Layer(`0 0, 9 0 {"u":1,"v":1}`), reduce.Options{JoinBy: byName, Snap: 1}, `"1" names two places 9 apart`},
		{nil, reduce.Options{}, "nil"},
		{sketch.Layer("0 0, NaN 1"), reduce.Options{}, "not finite"},
		{sketch.Layer("0 0, 1 100"), reduce.Options{LonLat: true}, "--crs planar"},
		{sketch.Layer("0 0, 1 1"), reduce.Options{Snap: -1}, "--snap"},
		{sketch.Layer("0 0, 120 0, -120 0, 0 1"), reduce.Options{LonLat: true}, "cut them at 180"},
		{nested(10), reduce.Options{MaxStrands: 99}, "--max-strands"},
		{nested(2100), reduce.Options{MaxStrands: 1e6}, "--max-strands"},
		{nested(2100), reduce.Options{MaxStrands: 1e6, Snap: 1}, "--max-strands"},
		{sketch.Layer(`0 0, 9 0 {"g":1}`, `0 0, 9 0 {"g":2}`), reduce.Options{MaxStrands: 1, GroupBy: []string{"g"}}, "--max-strands"},
	} {
		if _, err := reduce.Reduce(t.Context(), c.layer, c.opts); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	// This many cuts are sampled before they are counted, and must still be let through.
	if d := drawAll(t, nested(500), reduce.Options{MaxStrands: 250000})[0]; len(d.DartPort)/2 != 250000 {
		t.Errorf("%d strands, want 250000", len(d.DartPort)/2)
	}
	if d := drawAll(t, nested(10), reduce.Options{MaxStrands: 100})[0]; len(d.DartPort)/2 != 100 {
		t.Errorf("%d strands, want 100", len(d.DartPort)/2)
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := reduce.Reduce(ctx, nested(10), reduce.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// town returns a grid of two-way streets, each with one bend.
func town(side int) *geo.Layer {
	layer := &geo.Layer{}
	for i := range side * side {
		x, y := float64(100*(i%side)), float64(100*(i/side))
		for _, coords := range [][]float64{
			{x, y, x + 50, y + 5, x + 100, y}, {x + 100, y, x + 50, y + 5, x, y},
			{x, y, x + 5, y + 50, x, y + 100}, {x, y + 100, x + 5, y + 50, x, y},
		} {
			layer.Features = append(layer.Features, geo.Feature{Geometry: geo.Geometry{Type: geo.LineString, Coords: coords}})
		}
	}
	return layer
}

func BenchmarkReduce(b *testing.B) {
	for name, layer := range map[string]*geo.Layer{"town": town(200), "nested": nested(1000)} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				drawAll(b, layer, reduce.Options{Snap: 0.1})
			}
		})
	}
}
