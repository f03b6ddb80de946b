package unlap_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/sketch"
)

func TestStrictGivesNoLayerForANo(t *testing.T) {
	layer := sketch.Layer(swapping...)
	result := must(unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Options: exact, Strict: true}))
	if result.OK || result.Layer != nil || len(result.Report.Conflicts) != 1 {
		t.Errorf("got %+v", result)
	}
	result = must(unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Options: exact}))
	if err := auditLanes(layer, result); err != nil || !result.OK || result.Report.Crossings != 1 {
		t.Errorf("got %v and %+v, want one crossing", err, result)
	}
}

func TestLikeSettlesTheNesting(t *testing.T) {
	const ring, inner = "0 0,90 0,0 90,0 0", "9 9,50 9,9 50,9 9"
	opts := unlap.SeparateOptions{Options: exact, Join: unlap.JoinNone, Gap: 1}
	for outer, like := range []*geo.Layer{sketch.Layer(ring, inner), sketch.Layer(inner, ring)} {
		opts.Like = like
		lanes := pathsOf(must(unlap.Separate(t.Context(), sketch.Layer(ring, ring), opts)).Layer)
		if lanes[outer].length() <= lanes[1-outer].length() {
			t.Errorf("ring %d is not the outer one: %v", outer, lanes)
		}
	}
	opts.Like = sketch.Layer(ring, "100 0,190 0,100 90,100 0")
	if result := must(unlap.Separate(t.Context(), sketch.Layer(ring, ring), opts)); result.OK || result.Layer != nil {
		t.Error("equal rings were laid side by side")
	}
	opts.Like = sketch.Layer(ring, ring)
	_, err := unlap.Separate(t.Context(), sketch.Layer(ring, ring), opts)
	wantError(t, err, "--like")
}

func TestRingsStayPolygons(t *testing.T) {
	layer := &geo.Layer{Features: []geo.Feature{polygonOf("0 0,50 0,50 50,0 0"), polygonOf("0 0,50 50,0 50,0 0")}}
	opts := unlap.SeparateOptions{Options: exact, Join: unlap.JoinNone, Gap: 1}
	before := textOf(layer)
	wantLayer(t, must(unlap.Separate(t.Context(), layer, opts)).Layer, before)
	opts.Rings = true
	result := must(unlap.Separate(t.Context(), layer, opts))
	if err := auditLanes(layer, result); err != nil || result.Layer.Features[1].Geometry.Type != geo.Polygon {
		t.Errorf("got %v and %+v", err, result.Layer.Features)
	}
	wantLayer(t, layer, before)
}

func TestLinesWithNoLengthPassThrough(t *testing.T) {
	result := must(unlap.Separate(t.Context(), sketch.Layer("0 0,900 0", "5 0,5 0", "9 9,9.01 9"), unlap.SeparateOptions{}))
	wantLayer(t, result.Layer, "0 0,900 0", "5 0,5 0", "9 9,9.01 9")
	if w := result.Report.Warnings; len(w) != 1 || !strings.Contains(w[0], "features 1, 2") {
		t.Errorf("got the warnings %q", w)
	}
}

func TestOffsets(t *testing.T) {
	layer := sketch.Layer(parallel[0]+` {"lane_pos":"kerb"}`, "30 -9,20 0,10 0,0 -9")
	wantLayer(t, must(unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Options: exact, Offsets: true})).Layer,
		`0 9,10 0 {"lane_pos":"kerb","lane_count":1,"_lane_pos":0.0}`,
		`10 0,20 0 {"lane_pos":"kerb","lane_count":2,"_lane_pos":-0.5}`,
		`20 0,30 9 {"lane_pos":"kerb","lane_count":1,"_lane_pos":0.0}`,
		`30 -9,20 0 {"lane_count":1,"_lane_pos":0.0}`,
		`20 0,10 0 {"lane_count":2,"_lane_pos":-0.5}`,
		`10 0,0 -9 {"lane_count":1,"_lane_pos":0.0}`)
}

func TestLaneBy(t *testing.T) {
	layer := sketch.Layer(
		`0 0,20 0 {"route":"A","shape":1}`, `0 50,9 50 {"shape":2}`, `0 60,9 60 {"route":null}`,
		`10 9,10 0,0 0 {"route":"A","shape":3}`, `5 70,5 90 {"route":"B"}`, `0 80,9 80 {"route":"C"}`)
	result := must(unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Options: exact, LaneBy: "route"}))
	wantLayer(t, result.Layer,
		`0 0,10 0;10 0,20 0;10 9,10 0 {"route":"A","shape":null}`, `0 50,9 50 {"shape":2}`, `0 60,9 60 {"route":null}`,
		`5 70,5 90 {"route":"B"}`, `0 80,9 80 {"route":"C"}`)
	r := result.Report
	if r.Join != unlap.JoinNone || !slices.Equal(r.Disputed, []string{"shape"}) || !slices.Equal(r.Conflicts[0].Features, []int{4, 5}) {
		t.Errorf("got %+v", r)
	}
}

func TestLaneByJoinsARouteToItselfAndKeepsWhatHasNoLane(t *testing.T) {
	layer := sketch.Layer(`0 0,5 0,9 0 {"r":1}`, `5 -5,5 0,5 5 {"r":1.0}`, `7 7,7 7 {"r":1}`)
	point := geo.Geometry{Type: geo.Point, Coords: []float64{3, 3}}
	layer.Features[1].ID = "8"
	layer.Features[1].Geometry = geo.Geometry{Type: geo.GeometryCollection, Parts: []geo.Geometry{layer.Features[1].Geometry, point}}
	result := must(unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Options: exact, LaneBy: "r"}))
	wantLayer(t, result.Layer, `0 0,5 0;5 0,9 0;5 -5,5 0;5 0,5 5;7 7,7 7 {"r":1}`, `3 3 {"r":1.0}`)
	if r := result.Report; !r.Separable || len(r.Warnings) != 2 {
		t.Errorf("got %+v, want a yes with warnings of the id and of the line with no length", r)
	}
}

func TestLaneByKeepsARouteInEachOfItsGroups(t *testing.T) {
	layer := sketch.Layer(`0 0,9 0 {"layer":0,"r":"A"}`, `9 0,20 0 {"layer":1,"r":"A"}`, `0 0,9 0 {"layer":0,"r":"B"}`)
	opts := unlap.SeparateOptions{Options: exact, LaneBy: "r"}
	opts.GroupBy = []string{"layer"}
	result := must(unlap.Separate(t.Context(), layer, opts))
	if r := result.Report; r.OverlapLength != 9 || len(r.Warnings) != 1 || r.Disputed != nil || len(result.Layer.Features) != 3 {
		t.Errorf("got %+v and\n%s", r, textOf(result.Layer))
	}
}

func TestLaneByMakesNoStubs(t *testing.T) {
	for seed := range *seeds {
		layer := randomLayer(seed, 8)
		opts := unlap.SeparateOptions{Options: unlap.Options{Units: unlap.Planar, Snap: 4}, Offsets: true}
		want := must(unlap.Separate(t.Context(), layer, opts)).Report.ZeroLength
		opts.LaneBy = "r"
		if got := must(unlap.Separate(t.Context(), layer, opts)).Report.ZeroLength; got != want {
			t.Errorf("seed %d: %d lines have no length, not %d", seed, got, want)
		}
	}
}

func TestOffsetsKeepAnEdgeWithNoLength(t *testing.T) {
	opts := unlap.SeparateOptions{Options: exact, JoinBy: [2]string{"u", "v"}, Offsets: true}
	wantLayer(t, must(unlap.Separate(t.Context(), sketch.Layer(`5 5,5 5 {"u":1,"v":2}`), opts)).Layer,
		`5 5,5 5 {"u":1,"v":2,"lane_count":1,"lane_pos":0.0}`)
}

func TestARareBundleLetsNoFarTipCreep(t *testing.T) {
	needle := "0 0,1000000 0,0 3000"
	layer := sketch.Layer(append(slices.Repeat([]string{"0 -500,20 -500"}, 12), needle, needle)...)
	result := must(unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Options: exact, Join: unlap.JoinNone, Gap: 1}))
	for _, p := range pathsOf(result.Layer)[12:] {
		if d := distanceTo(p, orb.Point{1000000, 0}); d > 6 {
			t.Errorf("the tip moved by %.1f, more than half the widest bundle", d)
		}
	}
}

func TestLinesCutAt180StayCut(t *testing.T) {
	cut := "179.99 9.99,180 10;-180 10,-179.99 10.01"
	result := must(unlap.Separate(t.Context(), sketch.Layer(cut, cut, cut), unlap.SeparateOptions{Join: unlap.JoinNone}))
	paths := pathsOf(result.Layer)
	for i := 0; i < len(paths); i += 2 {
		if west, east := paths[i].ends()[1], paths[i+1].ends()[0]; west[0] != 180 || east[0] != -180 || west[1] != east[1] {
			t.Errorf("the parts meet at %v and %v", west, east)
		}
	}
}

func TestLanesAlong180KeepToTheirSide(t *testing.T) {
	result := must(unlap.Separate(t.Context(), sketch.Layer("180 10.02,180 10.01,180 10.02,180 10.01"), unlap.SeparateOptions{}))
	if box := orb.MultiPoint(pathsOf(result.Layer)[0].points).Bound(); box.Left() < 179.999 || box.Left() > 179.99997 || box.Right() > 180 {
		t.Errorf("three lanes lie in %v", box)
	}
}

func TestANewStepAcross180IsReported(t *testing.T) {
	layer := sketch.Layer("179.99 10,180 10,180 10.01,179.99 10.01,179.99 10;-180 10,-179.99 10,-179.99 10.01,-180 10.01,-180 10")
	for _, side := range []unlap.Side{unlap.Left, unlap.Right} {
		result, steps := must(unlap.Separate(t.Context(), layer, unlap.SeparateOptions{Side: side})), false
		for _, p := range pathsOf(result.Layer) {
			box := orb.MultiPoint(p.points).Bound()
			steps = steps || box.Right()-box.Left() > 180
		}
		if warned := len(result.Report.Warnings) > 0; warned != steps {
			t.Errorf("%s: the warnings are %q for\n%s", side, result.Report.Warnings, textOf(result.Layer))
		}
	}
}

func TestAnOpenRingHasItsLastSide(t *testing.T) {
	layer := sketch.Layer("0 100,0 400")
	layer.Features = append(layer.Features, polygonOf("0 0,500 0,500 500,0 500"))
	opts := unlap.SeparateOptions{Options: exact}
	opts.Rings = true
	if got := must(unlap.Separate(t.Context(), layer, opts)).Report.OverlapLength; got != 300 {
		t.Errorf("the overlap is %g long, not 300", got)
	}
}
