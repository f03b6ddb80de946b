package unlap_test

import (
	"slices"
	"testing"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/sketch"
)

func TestMerge(t *testing.T) {
	snapped := unlap.Options{Units: unlap.Planar, Snap: 0.1}
	const first, second, both = ` {"count":1,"sources":[0]}`, ` {"count":1,"sources":[1]}`, ` {"count":2,"sources":[0,1]}`
	const third = ` {"count":1,"sources":[2]}`
	for name, c := range map[string]struct {
		opts     unlap.MergeOptions
		in, want []string
	}{
		"partial overlap with no shared vertex": {
			in:   []string{"0 0,6 0", "9 0,3 0"},
			want: []string{"0 0,3 0" + first, "3 0,6 0" + both, "9 0,6 0" + second},
		},
		"a line over itself": {
			in:   []string{"0 0,5 0,9 0,5 0"},
			want: []string{"0 0,5 0" + first, `5 0,9 0 {"count":2,"sources":[0]}`},
		},
		"directed": {
			opts: unlap.MergeOptions{Directed: true},
			in:   []string{"0 0,5 1,9 0", "0 0,5 1,9 0", "9 0,5 1,0 0"},
			want: []string{"0 0,5 1,9 0" + both, "9 0,5 1,0 0" + third},
		},
		"a bridge gains no vertex": {
			in:   []string{"0 0,9 1", "4 -5,5 5"},
			want: []string{"0 0,9 1" + first, "4 -5,5 5" + second},
		},
		"a vertex drawn on a segment is a junction": {
			in:   []string{"0 0,9 0", "4 -5,4 0,5 5"},
			want: []string{"0 0,4 0" + first, "4 0,9 0" + first, "4 -5,4 0" + second, "4 0,5 5" + second},
		},
		"a vertex that snapping puts on a bridge steps aside": {
			opts: unlap.MergeOptions{Options: snapped},
			in:   []string{"8 1,8 9", "0 1,8 1.05", "4 -5,4 1,5 5"},
			want: []string{"8 1,8 9" + first, "0 1,8 1" + second, "4 -5,4 0.9999999999999929,5 5" + third},
		},
		"a street cut exactly under a viaduct steps aside": {
			opts: unlap.MergeOptions{Options: snapped},
			in:   []string{"0 1,8 1", "4 -5,4 1", "4 1,4 5"},
			want: []string{"0 1,8 1" + first, "4 -5,4 0.9999999999999929" + second, "4 0.9999999999999929,4 5" + third},
		},
		"node crossings": {
			opts: unlap.MergeOptions{NodeCrossings: true},
			in:   []string{"0 0,9 0", "4 -5,4 5"},
			want: []string{"0 0,4 0" + first, "4 0,9 0" + first, "4 -5,4 0" + second, "4 0,4 5" + second},
		},
		"a crossroads": {
			in:   []string{"0 0,4 0,9 0", "4 -5,4 0,4 5"},
			want: []string{"0 0,4 0" + first, "4 0,9 0" + first, "4 -5,4 0" + second, "4 0,4 5" + second},
		},
		"a corner on a line is a junction": {
			in:   []string{"0 0,9 0", "2 5,4 0,6 5"},
			want: []string{"0 0,4 0" + first, "4 0,9 0" + first, "2 5,4 0" + second, "4 0,6 5" + second},
		},
		"a spur that turns back lands on a line": {
			opts: unlap.MergeOptions{Options: snapped},
			in:   []string{"0 0,9 0", "4 5,4 0.01,4 5"},
			want: []string{"0 0,4 0.01" + first, "4 0.01,9 0" + first, `4 5,4 0.01 {"count":2,"sources":[1]}`},
		},
		"a street cut under a viaduct": {
			opts: unlap.MergeOptions{Options: snapped},
			in:   []string{"0 0,9 0", "4 -5,4 0.01", "4 0.01,4 5"},
			want: []string{"0 0,9 0" + first, "4 -5,4 0.01" + second, "4 0.01,4 5" + third},
		},
		"groups keep their junction": {
			opts: unlap.MergeOptions{Options: withGroups(exact, "z")},
			in:   []string{`5 0,9 0 {"z":1}`, `0 0,5 0,9 0 {"z":0}`, `9 0,9 9 {"z":1}`},
			want: []string{
				`5 0,9 0 {"z":1,"count":1,"sources":[0]}`, `0 0,5 0 {"z":0,"count":1,"sources":[1]}`,
				`5 0,9 0 {"z":0,"count":1,"sources":[1]}`, `9 0,9 9 {"z":1,"count":1,"sources":[2]}`,
			},
		},
		"heights come from a source that has them": {
			in:   []string{"0 0,4 0", "8 0 80,0 0 0"},
			want: []string{"0 0 0,4 0 40" + both, "8 0 80,4 0 40" + second},
		},
		"across longitude 180": {
			opts: unlap.MergeOptions{Options: unlap.Options{Units: unlap.LonLat}},
			in:   []string{"179.99 1,-179.99 1", "-179.99 1,179.99 1"},
			want: []string{"179.99 1,-179.99 1" + both},
		},
	} {
		t.Run(name, func(t *testing.T) {
			if c.opts.Units == "" {
				c.opts.Options = exact
			}
			wantLayer(t, must(unlap.Merge(t.Context(), sketch.Layer(c.in...), c.opts)).Layer, c.want...)
		})
	}
}

func TestMergePassesOtherGeometriesThrough(t *testing.T) {
	layer := sketch.Layer(`0 0,9 0 {"a":1}`, "3 3,3 3", `0 0,9 0 {"a":2}`)
	point := geo.Geometry{Type: geo.Point, Coords: []float64{7, 7}}
	layer.Features[0].Geometry = geo.Geometry{Type: geo.GeometryCollection, Parts: []geo.Geometry{point, sketch.Line("0 0,9 0")}}
	layer.Features[2].ID = "7"
	layer.Features = append(layer.Features, geo.Feature{Properties: `{"a":"none"}`}, polygonOf("0 0,9 0,0 9,0 0"))
	result := must(unlap.Merge(t.Context(), layer, unlap.MergeOptions{Options: exact, Max: []string{"a"}}))
	wantLayer(t, result.Layer, `0 0,9 0 {"a":null,"a_max":2,"count":2,"sources":[0,2]}`, `7 7 {"a":1}`, `{"a":"none"}`, "0 0,9 0,0 9,0 0")
	r := result.Report
	if r.Lines != 3 || r.LinesOut != 1 || r.ZeroLength != 1 || r.Polygons != 1 || r.Points != 1 || r.Length != 18 || r.LengthOut != 9 {
		t.Errorf("wrong counts in %+v", r)
	}
	if len(r.Warnings) != 2 || !slices.Equal(r.Disputed, []string{"a"}) {
		t.Errorf("got %q and %q, want warnings of the id and the empty line, and a dispute over a", r.Warnings, r.Disputed)
	}
}

func TestMergeRingsGivesEachBorderOnce(t *testing.T) {
	layer := &geo.Layer{Features: []geo.Feature{polygonOf("5 0,5 5,0 5,5 0"), polygonOf("5 0,9 5,5 5,5 0")}}
	opts := unlap.MergeOptions{Options: exact}
	opts.Rings = true
	wantLayer(t, must(unlap.Merge(t.Context(), layer, opts)).Layer,
		`5 0,5 5 {"count":2,"sources":[0,1]}`, `5 5,0 5,5 0 {"count":1,"sources":[0]}`, `5 0,9 5,5 5 {"count":1,"sources":[1]}`)
}

func TestPlanarOutputDoesNotClaimDegrees(t *testing.T) {
	line := geo.Geometry{Type: geo.LineString, Coords: []float64{0, 0, 50, 50}}
	layer := &geo.Layer{CRS: geo.CRS{EPSG: 4326, Assumed: true}, Features: []geo.Feature{{Geometry: line}}}
	result, err := unlap.Merge(t.Context(), layer, unlap.MergeOptions{Options: unlap.Options{Units: unlap.Planar}})
	if err != nil {
		t.Fatal(err)
	}
	if result.Layer.CRS.EPSG != 0 || layer.CRS.EPSG != 4326 {
		t.Errorf("the output is in %v, and the input in %v", result.Layer.CRS, layer.CRS)
	}
}

func TestMergeCutsANarrowForkOnlyWhereItsLinesPart(t *testing.T) {
	layer := sketch.Layer("-50 0,-0.7 0.4,0 0,200 0", "-50 0,0 0,200 10")
	result := must(unlap.Merge(t.Context(), layer, unlap.MergeOptions{Options: unlap.Options{Units: unlap.Planar, Snap: 1}}))
	if len(result.Layer.Features) != 3 {
		t.Errorf("got\n%s\nwant a trunk and two branches", textOf(result.Layer))
	}
}

func TestAnEmptyResultKeepsItsColumns(t *testing.T) {
	name, trips := geo.Field{Name: "name", Type: "TEXT"}, geo.Field{Name: "trips", Type: "INTEGER"}
	empty := &geo.Layer{Fields: []geo.Field{name, trips}}
	merged, err := unlap.Merge(t.Context(), empty, unlap.MergeOptions{Sum: []string{"trips"}, List: []string{"name"}})
	if err != nil {
		t.Fatal(err)
	}
	want := []geo.Field{name, {Name: "count", Type: "INTEGER"}, {Name: "sources", Type: "JSON"}, {Name: "trips"}, {Name: "name_list"}}
	if !slices.Equal(merged.Layer.Fields, want) {
		t.Errorf("merge declares %v, not %v", merged.Layer.Fields, want)
	}
	cut, err := unlap.Separate(t.Context(), empty, unlap.SeparateOptions{Offsets: true})
	if err != nil {
		t.Fatal(err)
	}
	want = []geo.Field{name, trips, {Name: "lane_count", Type: "INTEGER"}, {Name: "lane_pos", Type: "DOUBLE"}}
	if !slices.Equal(cut.Layer.Fields, want) {
		t.Errorf("--offsets declares %v, not %v", cut.Layer.Fields, want)
	}
}
