package unlap_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/sketch"
)

func warns(r unlap.Report, word string) bool {
	return slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, word) })
}

// Tracks that wander about one road cross each other at shallow angles, and lie
// too far apart for all of them to be snapped together.
func TestMergeLeavesNoOverlapInSilence(t *testing.T) {
	opts, left := unlap.Options{Units: unlap.Planar, Snap: 1}, 0
	for seed := range *seeds {
		r, layer := rand.New(rand.NewPCG(uint64(seed), 7)), &geo.Layer{}
		for range 8 {
			var track orb.LineString
			for x := range 5 {
				track = append(track, orb.Point{30*float64(x) + 9*r.Float64(), 9 * r.Float64()})
			}
			layer.Features = append(layer.Features, geo.Feature{Geometry: geo.FromOrb(track)})
		}
		merged := must(unlap.Merge(t.Context(), layer, unlap.MergeOptions{Options: opts}))
		gate := must(unlap.Check(t.Context(), merged.Layer, unlap.CheckOptions{Options: opts, Overlaps: true}))
		if gate.OK == warns(merged.Report, "still overlap") {
			t.Errorf("seed %d: %g of overlap is left, with the warnings %q", seed, gate.Report.OverlapLength, merged.Report.Warnings)
		}
		if !gate.OK {
			left++
		}
	}
	if left > *seeds/10 {
		t.Errorf("%d of %d results still overlap", left, *seeds)
	}
}

func TestMergeCountsTheJunctionsThatSnappingMakes(t *testing.T) {
	for name, c := range map[string]struct {
		lines []string
		want  int
	}{
		"a bridge with a vertex near the road's": {[]string{"0 0,199 0,400 0", "200 -200,200 1,200 200"}, 1},
		"two roads, each cut at the bridge":      {[]string{"0 0,200 0", "200 0,400 0", "200 -200,200.5 0.5", "200.5 0.5,200 200"}, 1},
		"two such bridges":                       {[]string{"0 0,99 0,299 0,400 0", "100 -90,100 1,100 90", "300 -90,300 1,300 90"}, 2},
		"a bridge at a shallow angle":            {[]string{"0 0,190 0,210 0,400 0", "0 -20,190 -1,210 1,400 20"}, 1},
		"a bridge with no vertex":                {[]string{"0 0,400 0", "200 -200,200 200"}, 0},
		"a crossroads":                           {[]string{"0 0,200 0,400 0", "200 -200,200 0,200 200"}, 0},
		"a dead end that lands":                  {[]string{"0 0,400 0", "200 1,200 200"}, 0},
	} {
		got := must(unlap.Merge(t.Context(), sketch.Layer(c.lines...), unlap.MergeOptions{Options: unlap.Options{Units: unlap.Planar, Snap: 2}})).Report
		if got.NewJunctions != c.want || warns(got, "--group-by") != (c.want > 0) {
			t.Errorf("%s: %d new junctions, want %d; the warnings are %q", name, got.NewJunctions, c.want, got.Warnings)
		}
	}
}

func TestOneNumberSpelledTwoWaysIsOneGroup(t *testing.T) {
	opts := exact
	opts.GroupBy = []string{"level"}
	layer := sketch.Layer(`0 0,9 0 {"level":2.5}`, `0 0,9 0 {"level":2.50}`)
	wantLayer(t, must(unlap.Merge(t.Context(), layer, unlap.MergeOptions{Options: opts})).Layer, `0 0,9 0 {"level":2.5,"count":2,"sources":[0,1]}`)
}

func TestMergeDoesNotCutWhereOnlyThePassesChange(t *testing.T) {
	layer := sketch.Layer(`90 0,0 0,50 0 {"n":1}`, `0 0,90 0,50 0 {"n":2}`)
	wantLayer(t, must(unlap.Merge(t.Context(), layer, unlap.MergeOptions{Options: exact})).Layer,
		`90 0,50 0,0 0 {"n":null,"count":3,"sources":[0,1]}`)
	wantLayer(t, must(unlap.Merge(t.Context(), layer, unlap.MergeOptions{Options: exact, Sum: []string{"n"}})).Layer,
		`90 0,50 0 {"n":5,"count":3,"sources":[0,1]}`, `50 0,0 0 {"n":4,"count":3,"sources":[0,1]}`)
}

func TestLaneByTakesAList(t *testing.T) {
	layer := sketch.Layer(`0 0,9 0 {"mode":"tram","n":4,"a,b":1}`, `0 0,9 0 {"mode":"bus","n":4,"a,b":1}`,
		`0 0,9 0 {"mode":"bus","n":4,"a,b":2}`, `0 0,9 0 {"mode":"bus","a,b":2}`)
	for list, want := range map[string]int{"n": 2, "mode,n": 3, "mode, n": 3, "a,b": 2, "a,b,mode": 3, "n,a,b,mode": 4} {
		if got := must(unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Options: exact, LaneBy: list})).Report.Widest; got != want {
			t.Errorf("%q gives %d lanes, want %d", list, got, want)
		}
	}
}
