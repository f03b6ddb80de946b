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
