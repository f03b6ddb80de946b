package unlap_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/sketch"
)

// Two lines that share the stretch from 10 0 to 20 0.
var (
	parallel = []string{"0 9,10 0,20 0,30 9", "0 -9,10 0,20 0,30 -9"}
	swapping = []string{"0 9,10 0,20 0,30 -9", "0 -9,10 0,20 0,30 9"}
)

func TestConflicts(t *testing.T) {
	crossroads := []string{"0 0,5 0,9 0", "5 -5,5 0,5 5"}
	viaduct := []string{`0 0,9 0 {"z":0}`, `5 -5,5 0,5 5 {"z":1}`}
	for name, c := range map[string]struct {
		opts            unlap.CheckOptions
		lines           []string
		want            string
		forced, bridges int
	}{
		"parallel":          {lines: parallel},
		"swap":              {lines: append([]string{"0 20,30 20"}, swapping...), want: "swap [1 2]", forced: 1},
		"crossroads":        {lines: crossroads, want: "cross [0 1]", forced: 1},
		"joined crossroads": {opts: unlap.CheckOptions{Join: unlap.JoinAll}, lines: crossroads},
		"bridge":            {opts: unlap.CheckOptions{Join: unlap.JoinAll}, lines: viaduct, want: "bridge [0 1]", forced: 1, bridges: 1},
		"grouped bridge":    {opts: unlap.CheckOptions{Options: unlap.Options{GroupBy: []string{"z"}}}, lines: viaduct},
		"ring wound twice":  {lines: []string{"0 0,9 0,0 9,0 0,9 0,0 9,0 0"}, want: "tangle [0]", forced: 1},
	} {
		t.Run(name, func(t *testing.T) {
			c.opts.Units = unlap.Planar
			result := must(unlap.Check(t.Context(), sketch.Layer(c.lines...), c.opts))
			r, got := result.Report, ""
			for _, conflict := range r.Conflicts {
				got += fmt.Sprint(conflict.Kind, " ", conflict.Features)
			}
			if got != c.want || result.OK != (c.want == "") || r.Separable != result.OK || r.ForcedCrossings != c.forced || r.Bridges != c.bridges {
				t.Errorf("got %q, OK %v and %+v; want %q, %d forced and %d bridges", got, result.OK, r, c.want, c.forced, c.bridges)
			}
			if len(result.Conflicts.Features) != len(r.Conflicts) {
				t.Errorf("the layer has %d conflicts", len(result.Conflicts.Features))
			}
		})
	}
}

func TestCheckForOverlaps(t *testing.T) {
	opts := unlap.CheckOptions{Options: exact, Overlaps: true}
	result := must(unlap.Check(t.Context(), sketch.Layer(append([]string{"15 0,15 9"}, parallel...)...), opts))
	wantLayer(t, result.Conflicts, `10 0,15 0,20 0 {"kind":"overlap","features":[1,2],"reason":"they run along the same stretch"}`)
	if result.OK || !result.Report.Separable {
		t.Errorf("got OK %v and separable %v, want a no for separable lines", result.OK, result.Report.Separable)
	}
	if result = must(unlap.Check(t.Context(), sketch.Layer("0 0,9 0", "5 -5,5 5"), opts)); !result.OK || len(result.Report.Conflicts) > 0 {
		t.Errorf("a bridge counts as an overlap: %+v", result.Report)
	}
}

func TestOrdersRunFromLeftToRight(t *testing.T) {
	opts := unlap.CheckOptions{Options: exact, Orders: true}
	for lines, want := range map[[2]string]string{
		{parallel[0], parallel[1]}:          `10 0,20 0 {"features":[0,1]}`,
		{parallel[1], parallel[0]}:          `10 0,20 0 {"features":[1,0]}`,
		{"30 9,20 0,10 0,0 9", parallel[1]}: `20 0,10 0 {"features":[1,0]}`,
	} {
		if got := textOf(must(unlap.Check(t.Context(), sketch.Layer(lines[:]...), opts)).Orders); !strings.Contains(got, want) {
			t.Errorf("got\n%s\nwant %s among them", got, want)
		}
	}
	if must(unlap.Check(t.Context(), sketch.Layer(swapping...), opts)).Orders != nil {
		t.Error("a no has orders")
	}
	if opts.Overlaps = true; must(unlap.Check(t.Context(), sketch.Layer(parallel...), opts)).Orders != nil {
		t.Error("a no to overlaps has orders")
	}
}

func TestDefaults(t *testing.T) {
	projected := sketch.Layer("0 0,30 40")
	projected.CRS.EPSG = 25833
	for name, c := range map[string]struct {
		layer             *geo.Layer
		units             unlap.Units
		snap, gap, length float64
	}{
		"degrees":           {sketch.Layer("0 0,0 1"), unlap.LonLat, 0.1, 3, 111195},
		"beyond degrees":    {sketch.Layer("0 0,3000 4000"), unlap.Planar, 0.1, 3, 5000},
		"small, projected":  {projected, unlap.Planar, 50.0 / 3000, 0.5, 50},
		"small, across 180": {sketch.Layer("179.9995 60,-179.9995 60"), unlap.LonLat, 55.6 / 3000, 0.556, 55.6},
		"empty":             {&geo.Layer{}, unlap.LonLat, 0.1, 3, 0},
	} {
		r := must(unlap.Separate(t.Context(), c.layer, unlap.SeparateOptions{})).Report
		err := errors.Join(conserved("the snap", r.Snap, c.snap), conserved("the gap", r.Gap, c.gap),
			conserved("the shift", r.MaxShift, 4*c.gap), conserved("the length", r.Length, c.length))
		if err != nil || r.Units != c.units || r.Join != unlap.JoinEnds {
			t.Errorf("%s: %v in %+v", name, err, r)
		}
	}
}

func TestBadOptions(t *testing.T) {
	layer, uv := sketch.Layer(`0 0,900 0 {"route":1,"u":1,"v":2}`), [2]string{"u", "v"}
	for words, opts := range map[string]unlap.SeparateOptions{
		"use --crs planar":    {Options: unlap.Options{Units: unlap.LonLat}},
		"lonlat or planar":    {Options: unlap.Options{Units: "feet"}},
		"Exact and Snap":      {Options: unlap.Options{Exact: true, Snap: 1}},
		"--snap is -1":        {Options: unlap.Options{Snap: -1}},
		"--max-strands":       {Options: unlap.Options{MaxStrands: -1}},
		"--gap is NaN":        {Gap: math.NaN()},
		"--max-shift is +Inf": {MaxShift: math.Inf(1)},
		"right or left":       {Side: "up"},
		"none, ends or all":   {Join: "some"},
		"give only one":       {Join: unlap.JoinAll, JoinBy: uv},
		"two property names":  {JoinBy: [2]string{"u"}},
		"leave out --rings":   {Options: unlap.Options{Rings: true}, JoinBy: uv},
		"leave out --join-by": {LaneBy: "route", JoinBy: uv},
		"--like cannot":       {LaneBy: "route", Like: layer},
		`"route"`:             {LaneBy: "ruote"},
	} {
		_, err := unlap.Separate(t.Context(), layer, opts)
		wantError(t, err, words)
		if bad, ok := errors.AsType[*unlap.OptionError](err); !ok || !strings.HasPrefix(bad.Flag, "--") {
			t.Errorf("%v is no OptionError with a flag", err)
		}
	}
	_, err := unlap.Check(t.Context(), sketch.Layer("0 0,1 1", "0 0,NaN 1"), unlap.CheckOptions{})
	wantError(t, err, "feature 1", "finite")
	_, err = unlap.Merge(t.Context(), nil, unlap.MergeOptions{})
	wantError(t, err, "nil")
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	layer := sketch.Layer(parallel...)
	_, checkErr := unlap.Check(ctx, layer, unlap.CheckOptions{})
	_, separateErr := unlap.Separate(ctx, layer, unlap.SeparateOptions{})
	_, mergeErr := unlap.Merge(ctx, layer, unlap.MergeOptions{})
	for _, err := range []error{checkErr, separateErr, mergeErr} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v, want context.Canceled", err)
		}
	}
}

func TestReportHasTheFieldsOfItsCommand(t *testing.T) {
	const all = "format command crs snap features lines overlap_length widest warnings hints "
	const verdict = "separable forced_crossings bridges conflicts "
	for command, c := range map[string]struct{ has, lacks string }{
		"check":    {verdict, "crossings lines_out length_out"},
		"separate": {verdict + "crossings", "lines_out length_out"},
		"merge":    {"lines_out length_out", verdict + "crossings"},
	} {
		text := geo.Value(must(json.Marshal(unlap.Report{Command: command})))
		for name := range strings.FieldsSeq(all + c.has) {
			if text.Get(name).IsNull() {
				t.Errorf("%s lacks %s", text, name)
			}
		}
		for name := range strings.FieldsSeq(c.lacks) {
			if text.Get(name) != "" {
				t.Errorf("%s has %s", text, name)
			}
		}
	}
}

func TestMalformedGeometryIsAnError(t *testing.T) {
	layer := sketch.Layer("0 0,9 0", "0 0,9 0")
	layer.Features[1].Geometry.Layout = 7
	_, err := unlap.Merge(t.Context(), layer, unlap.MergeOptions{})
	wantError(t, err, "feature 1", "Layout")
}

func TestUnitsThatBelieTheirLabel(t *testing.T) {
	const town, stray = "8.5417 47.3769,8.5423 47.3771,8.5431 47.3775", "683000 248000,8.5431 47.3775"
	for name, c := range map[string]struct {
		lines   []string
		epsg    int
		units   unlap.Units
		warning string
	}{
		"degrees":               {lines: []string{town}, units: unlap.LonLat},
		"a last digit past 180": {lines: []string{"179 60,180.00000000000006 60"}, units: unlap.LonLat},
		"labelled as feet":      {lines: []string{town}, epsg: 2263, units: unlap.Planar, warning: "could be degrees"},
		"latitude first":        {lines: []string{"37.77 -122.42,37.77 -122.41"}, units: unlap.Planar, warning: "latitude first"},
		"one stray":             {lines: []string{town, stray}, units: unlap.LonLat, warning: "stray coordinates beyond longitude ±180 or latitude ±90 (feature 1)"},
		"a sketch":              {lines: []string{"0 0,0.5 0,1 1,2 1,9000 1"}, units: unlap.Planar},
		"an upright sketch":     {lines: []string{"0 0,0 100,50 100"}, units: unlap.Planar},
		"metres as degrees":     {lines: []string{"683000 248000,683100 248000"}, epsg: 4326, units: unlap.Planar, warning: "claims to be in degrees"},
		"nothing":               {units: unlap.LonLat, warning: "no lines"},
	} {
		layer := sketch.Layer(c.lines...)
		layer.CRS.EPSG = c.epsg
		result := must(unlap.Separate(t.Context(), layer, unlap.SeparateOptions{}))
		said := strings.Join(result.Report.Warnings, "")
		if result.Report.Units != c.units || !strings.Contains(said, c.warning) || (said == "") != (c.warning == "") {
			t.Errorf("%s: read as %s, with the warnings %q", name, result.Report.Units, said)
		}
		if len(c.lines) == 2 && shapeOf(&result.Layer.Features[1].Geometry) != stray {
			t.Errorf("%s: got\n%s", name, textOf(result.Layer))
		}
	}
}

func TestFeaturesKeepTheNumbersOfTheirFile(t *testing.T) {
	layer := sketch.Layer("0 0,900 0", "0 0,900 0", "5 5,5 5")
	layer.Numbers = []int{4, 7, 9}
	checked := must(unlap.Check(t.Context(), layer, unlap.CheckOptions{Overlaps: true}))
	if got := fmt.Sprint(checked.Report.Conflicts[0].Features, checked.Report.Warnings); !strings.HasPrefix(got, "[4 7] [a line of feature 9") {
		t.Errorf("got %s", got)
	}
	if err := checked.WriteSVG(io.Discard, ""); err != nil {
		t.Error(err)
	}
	wantLayer(t, must(unlap.Merge(t.Context(), layer, unlap.MergeOptions{})).Layer, `0 0,900 0 {"count":2,"sources":[4,7]}`)
}

func TestACutListOfConflictsSaysSo(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes a million conflicts")
	}
	var lines []string
	for i := range 1025 {
		lines = append(lines, fmt.Sprintf("-1 %d,2000 %[1]d", i), fmt.Sprintf("%d -1,%[1]d 2000", i))
	}
	r := must(unlap.Check(t.Context(), sketch.Layer(lines...), unlap.CheckOptions{Options: exact})).Report
	if r.Bridges != 1025*1025 || !strings.Contains(strings.Join(r.Warnings, ""), "cut off at 1048576, of 1050625") {
		t.Errorf("%d bridges, and the warnings %q", r.Bridges, r.Warnings)
	}
}
