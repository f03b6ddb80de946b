package unlap_test

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/sketch"
)

func cleanOptions(opts unlap.Options) unlap.CleanOptions {
	return unlap.CleanOptions{MergeOptions: unlap.MergeOptions{Options: opts}, Nodes: true, Changes: true}
}

func TestCleanWritesAGraph(t *testing.T) {
	layer := sketch.Layer(`400 0,100 0 {"name":"New","length":1}`, `0 0,100 0 {"name":"Old","bridge":"yes"}`, `400 0,400 50;400 0,500 0 {}`, `0 90,9 90`)
	result := must(unlap.Clean(t.Context(), layer, cleanOptions(exact)))
	wantLayer(t, result.Layer,
		`400 0,100 0,0 0 {"name":"New","bridge":null,"source":1,"target":2,"length":400.0,"component":1,"sources":[0,1]}`,
		`400 0,400 50 {"source":1,"target":3,"length":50.0,"component":1,"sources":[2]}`,
		`400 0,500 0 {"source":1,"target":4,"length":100.0,"component":1,"sources":[2]}`,
		`0 90,9 90 {"source":5,"target":6,"length":9.0,"component":2,"sources":[3]}`)
	if got := textOf(result.Nodes); !strings.HasPrefix(got, `400 0 {"node":1,"degree":3,"component":1}`+"\n"+`0 0 {"node":2,"degree":1,`) {
		t.Errorf("the nodes are\n%s", got)
	}
	r := result.Report
	if got := fmt.Sprint(*r.Before, *r.After, r.Disputed, r.Cut, r.Warnings); got != `{5 1 5 2} {4 1 5 2} [bridge name] 1 [the input's "length" gave way to the graph's own columns]` {
		t.Errorf("got %s", got)
	}
}

func TestWhereCleanCutsALine(t *testing.T) {
	road := sketch.Layer(`0 0,10 0 {"a":1,"o":"yes"}`, `40 0,10 0 {"a":1.0,"o":-1}`, `40 0,50 0 {"a":2,"o":"yes"}`, `60 0,50 0 {"a":2,"o":"yes"}`)
	a := []string{"a"}
	for want, opts := range map[string]unlap.CleanOptions{
		"0 0,10 0,40 0,50 0,60 0":                      {},
		"0 0,10 0,40 0 | 40 0,50 0,60 0":               {SplitBy: a},
		"0 0,10 0,40 0 | 40 0,50 0,60 0 ":              {MergeOptions: unlap.MergeOptions{Sum: a}},
		"0 0,10 0,40 0 | 40 0,50 0,60 0  ":             {MergeOptions: unlap.MergeOptions{Options: unlap.Options{GroupBy: a}}},
		"0 0,10 0,40 0,50 0 | 60 0,50 0":               {MergeOptions: unlap.MergeOptions{Oneway: "o"}},
		"0 0,10 0,40 0,50 0,60 0 ":                     {MergeOptions: unlap.MergeOptions{Share: a}},
		"0 0,10 0 | 40 0,10 0 | 40 0,50 0 | 60 0,50 0": {MergeOptions: unlap.MergeOptions{Directed: true}},
	} {
		opts.Units = unlap.Planar
		if got := strings.ReplaceAll(strings.TrimSpace(shapesOf(must(unlap.Clean(t.Context(), road, opts)).Layer)), "\n", " | "); got != strings.TrimSpace(want) {
			t.Errorf("%+v:\ngot  %s\nwant %s", opts, got, want)
		}
	}
}

func TestSharesAndDirections(t *testing.T) {
	layer := sketch.Layer(`0 0,400 0 {"o":"yes","t":8}`, `400 0,0 0 {"o":"yes","t":4}`, `100 200,100 0 {"o":"TF","t":1}`)
	opts := unlap.MergeOptions{Options: exact, Oneway: "o", Share: []string{"t"}, ByDirection: true}
	wantLayer(t, must(unlap.Merge(t.Context(), layer, opts)).Layer,
		`0 0,100 0 {"o":"no","t":3.0,"t_forward":2.0,"t_backward":1.0,"count_forward":1,"count_backward":1,"count":2,"sources":[0,1]}`,
		`100 0,400 0 {"o":"no","t":9.0,"t_forward":6.0,"t_backward":3.0,"count_forward":1,"count_backward":1,"count":2,"sources":[0,1]}`,
		`100 0,100 200 {"o":"yes","t":1.0,"t_forward":1.0,"t_backward":0,"count_forward":1,"count_backward":0,"count":1,"sources":[2]}`)
}

func TestRepairs(t *testing.T) {
	const road = `0 0,100 0 {"level":0}`
	for name, c := range map[string]struct {
		lines         []string
		want, changes string
	}{
		"an undershoot keeps its course": {[]string{road, `20 32,50 2 {"level":0}`}, "0 0,52 0 | 52 0,100 0 | 20 32,50 2,52 0", "extended 50 2,52 0"},
		"an overshoot":                   {[]string{road, `50 30,50 -2 {"level":0}`}, "0 0,50 0 | 50 0,100 0 | 50 30,50 0", "trimmed 50 -2,50 0"},
		"an overshoot past a junction":   {[]string{`0 0,50 0,100 0 {"level":0}`, `50 30,50 0,50 -2 {"level":0}`}, "0 0,50 0 | 50 0,100 0 | 50 30,50 0", "trimmed 50 -2,50 0"},
		"a short side street":            {[]string{road, `50 0,50 -2 {"level":0}`}, "0 0,50 0 | 50 0,100 0 | 50 0,50 -2", ""},
		"a bridge":                       {[]string{road, `50 30,50 -30 {"level":0}`}, "0 0,100 0 | 50 30,50 -30", ""},
		"another group":                  {[]string{road, `50 30,50 2 {"level":1}`, `70 30,70 -2 {"level":1}`}, "0 0,100 0 | 50 30,50 2 | 70 30,70 -2", ""},
		"a gap in a road":                {[]string{road, `103 1,200 1 {"level":0}`}, "0 0,100 0,103 1,200 1", "extended 100 0,103 1"},
		"a corner, both past":            {[]string{road, `98 30,98 -3 {"level":0}`}, "0 0,98 0,98 30", "trimmed 98 -3,98 0 trimmed 100 0,98 0"},
		"a corner, one short":            {[]string{`100 0,0 0 {"level":0}`, `2 30,2 3 {"level":0}`}, "100 0,2 0,2 3,2 30", "extended 2 3,2 0 trimmed 0 0,2 0"},
		"a crossroads, both short":       {[]string{road, `50 30,50 2 {"level":0}`, `50.25 -30,50.25 -2 {"level":0}`}, "0 0,50 0 | 50 0,100 0 | 50 30,50 2,50 0 | 50.25 -30,50.25 -2,50 0", "extended 50 2,50 0 extended 50.25 -2,50 0"},
		"a crossroads, past and short":   {[]string{road, `50 30,50 -2 {"level":0}`, `50 -30,50 -2.5 {"level":0}`}, "0 0,50 0 | 50 0,100 0 | 50 30,50 0 | 50 -30,50 -2.5,50 0", "trimmed 50 -2,50 0 extended 50 -2.5,50 0"},
		"a loop that misses itself":      {[]string{`0 0,100 0,100 30,50 30,50 -2 {"level":0}`}, "0 0,50 0 | 50 0,100 0,100 30,50 30,50 0", "trimmed 50 -2,50 0"},
		"heights":                        {[]string{`0 0 0,100 0 10 {"level":0}`, `50 30 7,50 2 6 {"level":0}`}, "0 0 0,50 0 5 | 50 0 5,100 0 10 | 50 30 7,50 2 6,50 0 6", "extended 50 2,50 0"},
	} {
		opts := cleanOptions(exact)
		opts.Extend, opts.Trim, opts.GroupBy = 5, 5, []string{"level"}
		result := must(unlap.Clean(t.Context(), sketch.Layer(c.lines...), opts))
		var changes []string
		for _, f := range result.Changes.Features {
			changes = append(changes, f.Properties.Get("kind").Text(), shapeOf(&f.Geometry))
		}
		if got := strings.ReplaceAll(strings.TrimSpace(shapesOf(result.Layer)), "\n", " | "); got != c.want || strings.Join(changes, " ") != c.changes {
			t.Errorf("%s: got %s, by %q", name, got, changes)
		}
	}
}

func TestATrimmedLineEndsOnTheVeryNodeThatItPassed(t *testing.T) {
	result := must(unlap.Clean(t.Context(), sketch.Layer("0 7,500 7", "500 7,900 7", "500 90,500 4"), unlap.CleanOptions{Trim: 5}))
	if got := strings.TrimSpace(shapesOf(result.Layer)); got != "0 7,500 7\n500 7,900 7\n500 90,500 7" {
		t.Errorf("got\n%s", got)
	}
}

func TestARepairReachesAcross180(t *testing.T) {
	opts := unlap.CleanOptions{Extend: 5, Changes: true}
	result := must(unlap.Clean(t.Context(), sketch.Layer("179.999 0,-179.999 0", "-179.9995 0.001,-179.9995 0.00002"), opts))
	size := propertiesOf[struct{ Size float64 }](result.Changes.Features[0]).Size
	if end := result.Layer.Features[0].Geometry.At(1); result.Report.After.Junctions != 1 || math.Abs(size-2.22) > 0.01 || math.Abs(end[0]+179.9995) > 1e-9 {
		t.Errorf("a gap of %g gave\n%s", size, textOf(result.Layer))
	}
}

func TestEveryEditIsLogged(t *testing.T) {
	opts := cleanOptions(unlap.Options{Units: unlap.Planar, Snap: 1})
	opts.MinComponent = 50
	result := must(unlap.Clean(t.Context(), sketch.Layer("0 0,40 0", "40 0,0 0", "40.5 0,90 0", "0 50,30 50", "0 80,0.5 80"), opts))
	wantLayer(t, result.Changes,
		`40.5 0,40 0 {"kind":"snapped","features":[2],"size":0.5}`, `0 80,0.5 80 {"kind":"dropped","features":[4],"size":0.5}`,
		`0 0,40 0 {"kind":"merged","features":[0,1],"size":40.0}`, `0 50,30 50 {"kind":"dropped","features":[3],"size":30.0}`)
}

func TestCleanSaysWhatItNeeds(t *testing.T) {
	layer := sketch.Layer(`0 0,900 0 {"ONEWAY":"FT","u":1,"v":2}`, `900 0,0 0 {"ONEWAY":"FT"}`, "50 90,50 2", "70 90,70 -2", "90 0,90 50", "0 300,9 300")
	r := must(unlap.Clean(t.Context(), layer, unlap.CleanOptions{})).Report
	for _, want := range []string{"--extend 5 would run 1 dead end", "--trim 5 would cut back 1", "--min-component 100 would drop 1", "--oneway ONEWAY", `"u" and "v" name`} {
		if said := fmt.Sprint(r.Hints, r.Warnings); !strings.Contains(said, want) {
			t.Errorf("no word of %s in %s", want, said)
		}
	}
	for words, opts := range map[string]unlap.CleanOptions{
		`did you mean "ONEWAY"`: {SplitBy: []string{"one_way"}},
		"--trim is -1":          {Trim: -1},
		"would both write":      {MergeOptions: unlap.MergeOptions{Sum: []string{"length"}}},
		"--source-id":           {MergeOptions: unlap.MergeOptions{SourceID: "id"}},
	} {
		_, err := unlap.Clean(t.Context(), layer, opts)
		wantError(t, err, words)
	}
}

func TestFaultsOfANetwork(t *testing.T) {
	layer := sketch.Layer(`0 0,500 0 {"id":"a"}`, "500 0,900 0", `50 90,50 2,60 2.5,50 90`, `70 0,70 90,80 90,80 3 {"id":"d"}`, "600 0,600 50,620 50,620 -4")
	layer.Features[1].ID = "7"
	opts := unlap.CheckOptions{Options: exact, For: []unlap.Fault{unlap.Undershoots, unlap.Overshoots, unlap.Islands, unlap.PseudoNodes}}
	result := must(unlap.Check(t.Context(), layer, opts))
	var got []string
	for _, c := range result.Report.Conflicts {
		got = append(got, fmt.Sprintf("%s %v %s %v %.3g", c.Kind, c.Features, c.IDs, c.At, c.Size))
	}
	want := `undershoot [0 3] ["a" "d"] [80 3] 3; overshoot [1 4] [7 null] [620 -4] 4; island [2] [] [50 90] 186; pseudo-node [0 1] ["a" 7] [500 0] 530`
	if result.OK || strings.Join(got, "; ") != want {
		t.Errorf("got %s", strings.Join(got, "; "))
	}
	opts.For, opts.Within = opts.For[:2], 2
	if !must(unlap.Check(t.Context(), layer, opts)).OK {
		t.Error("faults were found beyond --within")
	}
}

func TestABaselineExcusesOnlyWhatItHas(t *testing.T) {
	opts := unlap.CheckOptions{Options: exact, For: []unlap.Fault{unlap.Undershoots, unlap.Islands}}
	old := must(unlap.Check(t.Context(), sketch.Layer("0 0,900 0", "50 90,50 2", `0 500,9 500 {"id":1}`), opts)).Report
	opts.Baseline = new(unlap.Report)
	if err := json.Unmarshal(must(json.Marshal(old)), opts.Baseline); err != nil {
		t.Fatal(err)
	}
	// The island has grown, and there is a new undershoot that is no island.
	result := must(unlap.Check(t.Context(), sketch.Layer(`-9 500,9 500 {"id":1}`, "70 0,70 90,80 90,80 3", "50 2,50 90", "0 0,900 0"), opts))
	if c := result.Report.Conflicts; result.OK || result.Report.Known != 3 || len(c) != 1 || c[0].At[0] != 80 {
		t.Errorf("%d are known, and these new: %v", result.Report.Known, c)
	}
	opts.Baseline.Command = "merge"
	_, err := unlap.Check(t.Context(), &geo.Layer{}, opts)
	wantError(t, err, "no report of unlap check")
}
