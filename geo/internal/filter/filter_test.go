package filter

import (
	"fmt"
	"testing"

	"github.com/paulmach/orb"
	"pgregory.net/rapid"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/codec/codectest"
	"github.com/unlap/unlap/geo/internal/wkx"
)

func TestWhere(t *testing.T) {
	var layer geo.Layer
	for _, p := range []geo.Value{`{"v":7}`, `{"v":"007"}`, `{"v":7.50}`, `{"v":"a, b"}`, `{"v":null}`, `{}`, `{"v":true}`, `{"v":"8,5"}`, `{"v":9007199254740993}`} {
		layer.Features = append(layer.Features, geo.Feature{Properties: p})
	}
	layer.Features[5].ID = `"way/1"`
	for where, want := range map[string]string{
		"v=7": "[0]", "v = 7.5, true": "[2 6]", "v==007": "[0 1]", "v=a, b": "[3]", "v=null": "[]", "v=9007199254740992": "[]", "id=way/1": "[5]",
		"v!=7,7.5": "[1 3 4 5 6 7 8]", "v>7": "[2 8]", "v>=7": "[0 1 2 8]", "v<7.5": "[0 1]", "v<=7.5": "[0 1 2]", "v>=a": "[3 6]",
	} {
		f, err := New(nil, []string{where}, false)
		codectest.Must(t, err)
		if kept, _ := f.Keep(&layer, true, new(codec.Notes)); fmt.Sprint(kept) != want {
			t.Errorf("%s keeps %v, not %s", where, kept, want)
		}
	}
	f, err := New(nil, []string{"v>7.25", "v<8,75"}, true)
	codectest.Must(t, err)
	var notes codec.Notes
	if kept, _ := f.Keep(&layer, true, &notes); fmt.Sprint(kept) != "[2 7]" || len(notes.Messages()) != 1 {
		t.Errorf("with decimal commas, %v are kept with %q", kept, notes.Messages())
	}
}

func TestRefusals(t *testing.T) {
	for where, want := range map[string]string{"highway": "as in", "name=": "no value", "a='b'": "not SQL", "a=1 AND b=2": "not SQL", "a<1,5": "one value"} {
		_, err := New(nil, []string{where}, false)
		codectest.Mentions(t, err, want)
	}
	_, err := New(&orb.Bound{Min: orb.Point{5, 0}, Max: orb.Point{4, 1}}, nil, false)
	codectest.Mentions(t, err, "west is east")
}

func TestBox(t *testing.T) {
	small, pacific := orb.Bound{Min: orb.Point{4, 4}, Max: orb.Point{5, 5}}, orb.Bound{Min: orb.Point{179.5, 0}, Max: orb.Point{-179.5, 9}}
	for _, c := range []struct {
		box  orb.Bound
		wkt  string
		want bool
	}{
		{small, "POINT (5 5)", true},
		{small, "LINESTRING (0 0, 9 0, 9 9)", false},
		{small, "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0))", true},
		{small, "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), (1 1, 8 1, 8 8, 1 8, 1 1))", false},
		{small, "LINESTRING EMPTY", false},
		{small, "LINESTRING (179 4.5, -179 4.5)", false},
		{pacific, "LINESTRING (179 4.5, -179 4.5)", true},
		{pacific, "POINT (0 1)", false},
	} {
		g, err := wkx.Parse(c.wkt, new(geo.CRS), new(codec.Slab))
		codectest.Must(t, err)
		f, err := New(&c.box, nil, false)
		codectest.Must(t, err)
		if kept, _ := f.Keep(&geo.Layer{Features: []geo.Feature{{Geometry: g}}}, true, nil); (kept != nil) != c.want {
			t.Errorf("%s meets %v: want %t", c.wkt, c.box, c.want)
		}
	}
}

// On a grid of 7, a segment that meets a box does so at a sixtieth of its length.
func TestCrossesAgainstSteps(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.SliceOfN(rapid.IntRange(0, 6), 8, 8).Draw(t, "numbers")
		point := func(i int) orb.Point { return orb.Point{60 * float64(n[i]), 60 * float64(n[i+1])} }
		p, q, box, want := point(0), point(2), point(4).Bound().Extend(point(6)), false
		for step := 0.0; step <= 60; step++ {
			want = want || box.Contains(orb.Point{p[0] + (q[0]-p[0])/60*step, p[1] + (q[1]-p[1])/60*step})
		}
		if crosses(p, q, box) != want {
			t.Errorf("%v to %v meets %v: want %t", p, q, box, want)
		}
	})
}

func FuzzWhere(f *testing.F) {
	f.Add("v<=1e3,a", "12,5")
	f.Fuzz(func(t *testing.T, where, text string) {
		c, err := parseCondition(where, len(text)%2 == 0)
		if err == nil && c.operator != "!=" && c.holds("null", new(codec.Notes)) {
			t.Errorf("null passes %q", where)
		}
		if err == nil && c.holds(geo.String(text), new(codec.Notes)) && c.operator == "=" && text == "" {
			t.Errorf("empty text passes %q", where)
		}
	})
}
