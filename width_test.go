package unlap_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/sketch"
)

const width = 25

var wide = unlap.Options{Units: unlap.Planar, Width: width}

func cleanWide(t testing.TB, layer *geo.Layer, opts unlap.MergeOptions) *unlap.Result {
	t.Helper()
	return must(unlap.Clean(t.Context(), layer, unlap.CleanOptions{MergeOptions: opts, Nodes: true, Changes: true}))
}

func nearest(p orb.Point, points []orb.Point) float64 {
	least := math.Inf(1)
	for _, q := range points {
		least = min(least, planar.Distance(p, q))
	}
	return least
}

// The four promises, on towns whose centre lines are known.
func TestWidthFindsTheCentreLinesOfRandomTowns(t *testing.T) {
	for seed := range uint64(40) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			town := sketch.RandomTown(seed, 3)
			result := cleanWide(t, town.Layer, unlap.MergeOptions{Options: wide})
			// With no more lines and nodes than the plan has there is no ladder, stub or false junction.
			want := unlap.NetworkSize{Lines: town.Links, Junctions: len(town.Junctions), DeadEnds: len(town.DeadEnds), Components: 1}
			if *result.Report.After != want {
				t.Fatalf("got %+v, want %+v", *result.Report.After, want)
			}
			var nodes, vertices []orb.Point
			for _, line := range pathsOf(result.Layer) {
				ends := line.ends()
				nodes, vertices = append(nodes, ends[:]...), append(vertices, line.points...)
				for i := 2; i < len(line.points); i++ {
					if turn(line.points[i-2:i+1]) > 25 {
						t.Errorf("a zigzag at %v", line.points[i-1])
					}
				}
			}
			for _, p := range town.Junctions {
				if away := nearest(p, nodes); away > 3 {
					t.Errorf("the junction at %v is %.1f m off", p, away)
				}
			}
			for _, p := range town.Lone {
				if !slices.Contains(vertices, p) {
					t.Errorf("the vertex at %v has moved", p)
				}
			}
			wantEveryFeature(t, town.Layer, result)
			for _, f := range must(unlap.Merge(t.Context(), town.Layer, unlap.MergeOptions{Options: wide})).Layer.Features {
				count, sources := f.Properties.Get("count"), f.Properties.Get("sources")
				if string(count) != fmt.Sprint(1+strings.Count(string(sources), ",")) {
					t.Errorf("a pass counts twice in %s", f.Properties)
				}
			}
		})
	}
}

func TestWidthJoinsOnlyWhatWasJoined(t *testing.T) {
	const north, south = "0 0,50 6,950 6,1000 0", "1000 0,950 -6,50 -6,0 0"
	for name, c := range map[string]struct {
		layer  *geo.Layer
		groups []string
		want   unlap.NetworkSize
	}{
		"carriageways":     {sketch.Layer(north, south), nil, unlap.NetworkSize{Lines: 1, DeadEnds: 2, Components: 1}},
		"a road alongside": {sketch.Layer(north, south, "0 18,1000 18"), nil, unlap.NetworkSize{Lines: 2, DeadEnds: 4, Components: 2}},
		"a near dead end":  {sketch.Layer(north, south, "500 300,500 9"), nil, unlap.NetworkSize{Lines: 2, DeadEnds: 4, Components: 2}},
		"a bridge":         {sketch.Layer(north, south, "500 300,500 -300"), nil, unlap.NetworkSize{Lines: 2, DeadEnds: 4, Components: 2}},
		"a road cut off":   {sketch.Layer("300 0,230 0", "230 0,200 6,-200 6", "230 0,200 -6,-200 -6"), nil, unlap.NetworkSize{Lines: 1, DeadEnds: 2, Components: 1}},
		"two groups":       {sketch.Layer(north+`{"level":0}`, south+`{"level":1}`), []string{"level"}, unlap.NetworkSize{Lines: 2, Components: 1}},
	} {
		opts := wide
		opts.GroupBy = c.groups
		if got := *cleanWide(t, c.layer, unlap.MergeOptions{Options: opts}).Report.After; got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

func TestWidthAsLargeAsTheBlocks(t *testing.T) {
	layer := twoWayStreets(12) // 100 m apart
	for width, warns := range map[float64]bool{25: false, 120: true, 5000: true} {
		result := cleanWide(t, layer, unlap.MergeOptions{Options: unlap.Options{Units: unlap.Planar, Width: width}})
		warned := slices.ContainsFunc(result.Report.Warnings, func(w string) bool { return strings.Contains(w, "as large as the blocks") })
		if warned != warns || result.Report.After.Components != 1 {
			t.Errorf("at %g m: %+v, with the warnings %q", width, *result.Report.After, result.Report.Warnings)
		}
		lanes := must(unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Options: unlap.Options{Units: unlap.Planar, Width: width}}))
		if strings.Contains(strings.Join(lanes.Report.Warnings, " "), "as large as the blocks") != warns {
			t.Errorf("at %g m, separate has the warnings %q", width, lanes.Report.Warnings)
		}
		wantEveryFeature(t, layer, result)
	}
}

func BenchmarkWidth(b *testing.B) {
	town := sketch.RandomTown(1, 30).Layer
	for name, width := range map[string]float64{"roads": width, "blocks": 500} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				cleanWide(b, town, unlap.MergeOptions{Options: unlap.Options{Units: unlap.Planar, Width: width}})
			}
		})
	}
}

// turn returns the angle at the second of three points, in degrees.
func turn(p []orb.Point) float64 {
	angle := math.Atan2(p[2][1]-p[1][1], p[2][0]-p[1][0]) - math.Atan2(p[1][1]-p[0][1], p[1][0]-p[0][0])
	return math.Abs(math.Remainder(angle, 2*math.Pi)) * 180 / math.Pi
}

func wantEveryFeature(t *testing.T, input *geo.Layer, result *unlap.Result) {
	t.Helper()
	found := map[int]bool{}
	for _, f := range slices.Concat(result.Layer.Features, result.Changes.Features) {
		var named struct {
			Kind              string
			Sources, Features []int
		}
		if err := json.Unmarshal([]byte(f.Properties), &named); err != nil {
			t.Fatal(err)
		}
		if named.Kind == "" || named.Kind == "shrunk" || named.Kind == "dropped" {
			for _, i := range slices.Concat(named.Sources, named.Features) {
				found[i] = true
			}
		}
	}
	if len(found) != len(input.Features) {
		t.Errorf("%d of %d features are in a line or the log", len(found), len(input.Features))
	}
}

// divided is a road with a median 12 wide from x = -200 to 200.
var divided = []string{"-300 0,-250 0", "-250 0,-200 -6,200 -6,250 0", "250 0,200 6,-200 6,-250 0", "250 0,300 0"}

func TestASkewBridgeStaysABridge(t *testing.T) {
	for _, degrees := range []float64{11, 15, 20, 25, 60} {
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		bridge := fmt.Sprintf("300 0,300 250,%g %g,%g %g", 200*cos, 200*sin, -200*cos, -200*sin)
		r := cleanWide(t, sketch.Layer(append(divided, bridge)...), unlap.MergeOptions{Options: wide}).Report
		if want := (unlap.NetworkSize{Lines: 1, DeadEnds: 2, Components: 1}); *r.After != want || len(r.Warnings) > 0 {
			t.Errorf("at %g°: %+v, with the warnings %q", degrees, *r.After, r.Warnings)
		}
	}
}

func TestARampThatTakesABridgeWithItIsToldOf(t *testing.T) {
	layer := sketch.Layer(`-900 0,-300 0,300 0,900 0 {"highway":"motorway"}`, `0 -500,0 -14,0 14,0 500 {"highway":"primary"}`,
		`-300 0,-250 14,0 14,250 14,300 0 {"highway":"link"}`, `-300 0,-250 -14,0 -14,250 -14,300 0 {"highway":"link"}`)
	r := cleanWide(t, layer, unlap.MergeOptions{Options: wide}).Report
	if told := strings.Join(r.Warnings, " "); r.After.Junctions != 1 || !strings.Contains(told, "now meet, at 0 0") || !strings.Contains(told, "--group-by highway") {
		t.Errorf("%+v, with the warnings %q", *r.After, told)
	}
	grouped := wide
	grouped.GroupBy = []string{"highway"}
	if told := strings.Join(cleanWide(t, layer, unlap.MergeOptions{Options: grouped}).Report.Warnings, " "); strings.Contains(told, "now meet") {
		t.Errorf("with groups: %q", told)
	}
}

func TestSeparateLeavesNoRingOverItsJunction(t *testing.T) {
	layer := sketch.Layer(`10 0,0 10,-10 0,0 -10,10 0 {"n":0}`, "10 0,300 0", "0 10,0 300", "-10 0,-300 0", "0 -10,0 -300")
	for i, opts := range []unlap.SeparateOptions{{Options: wide}, {Options: wide, Offsets: true}, {Options: wide, Scale: 3000}} {
		result := must(unlap.Separate(t.Context(), layer, opts))
		if r := result.Report; r.Shrunk != 1 || r.Crossings != 0 {
			t.Errorf("options %d: %d shrunk and %d crossings, with the warnings %q", i, r.Shrunk, r.Crossings, r.Warnings)
		}
		ring := result.Layer.Features[0]
		if ring.Geometry.Len() != 0 || ring.Properties.Get("n") != "0" || len(result.Layer.Features) != 5 || layer.Features[0].Geometry.Len() != 5 {
			t.Errorf("options %d: got\n%s", i, textOf(result.Layer))
		}
	}
}

// Where two bundles are wider than the width, some points cannot reach a centre line.
func TestWidthLeavesNoKnotWhereWideBundlesCross(t *testing.T) {
	for seed := range uint64(4) {
		r, layer := rand.New(rand.NewPCG(seed, 1)), &geo.Layer{}
		for track := range 120 {
			line, aside := geo.Geometry{Type: geo.LineString}, 14*r.NormFloat64()
			for along := -90.0; along <= 90; along += 30 {
				p := [2]float64{along + 3*r.NormFloat64(), aside + 3*r.NormFloat64()}
				line.Coords = append(line.Coords, p[track%2], p[1-track%2])
			}
			layer.Features = append(layer.Features, geo.Feature{Geometry: line})
		}
		if size := cleanWide(t, layer, unlap.MergeOptions{Options: wide}).Report.After; size.Lines > len(layer.Features)/2 {
			t.Errorf("seed %d: %d tracks make %+v", seed, len(layer.Features), *size)
		}
	}
}

func TestTracksThatWeaveNeedCrossOtherTracksOnlyOnce(t *testing.T) {
	layer := sketch.Layer("0 -8,100 -4,200 -8,300 -4,400 -8", "0 -4,100 -8,200 -4,300 -8,340 -6,400 5",
		"0 4,100 8,200 4,300 8,400 4", "0 8,100 4,200 8,300 4,400 8")
	if got := *cleanWide(t, layer, unlap.MergeOptions{Options: wide}).Report.After; got != (unlap.NetworkSize{Lines: 1, DeadEnds: 2, Components: 1}) {
		t.Errorf("got %+v", got)
	}
}
