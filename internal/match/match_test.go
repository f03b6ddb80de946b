package match

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/sketch"
)

func newMatcher(t testing.TB, layer *geo.Layer, opts Options) *Matcher {
	t.Helper()
	b, err := NewBase(t.Context(), layer, opts)
	if err != nil {
		t.Fatal(err)
	}
	return b.NewMatcher()
}

// match also checks that the route's figures agree with its lines.
func match(t *testing.T, m *Matcher, line *geo.Geometry) Route {
	t.Helper()
	r, err := m.Match(t.Context(), line)
	if err != nil {
		t.Fatal(err)
	}
	length := func(lines ...geo.Geometry) (sum float64) {
		for _, line := range lines {
			for i := range line.Len() - 1 {
				sum += m.Metric.Distance(line.At(i), line.At(i+1))
			}
		}
		return sum
	}
	if left := length(r.Unmatched...); math.Abs(r.Placed+left-r.Length)+math.Abs(r.Left-left) > 1e-3 {
		t.Errorf("%g is placed and %g unmatched, of %g", r.Placed, left, r.Length)
	}
	passed := 0.0
	for _, pass := range r.Passes {
		passed += pass.Cover * length(m.Pieces[pass.Piece].Line)
	}
	if drawn := length(r.Line); r.Unmatched == nil && math.Abs(drawn-passed) > 1e-3+m.Snap {
		t.Errorf("the route is %g long, and its passes %g", drawn, passed)
	}
	return r
}

// text spells lines as package sketch reads them, to one decimal.
func text(lines ...geo.Geometry) string {
	var parts []string
	for _, line := range lines {
		var positions []string
		for position := range slices.Chunk(line.Coords, line.Layout.Stride()) {
			positions = append(positions, strings.ReplaceAll(strings.Trim(fmt.Sprintf("%.1f", position), "[]"), ".0", ""))
		}
		parts = append(parts, strings.Join(positions, ","))
	}
	return strings.Join(parts, ";")
}

func TestRoutes(t *testing.T) {
	const (
		tee   = "0 0,100 0,300 0;100 0,100 200"
		block = "0 0,100 0,200 0,300 0;100 0,100 100,200 100,200 0"
	)
	for _, c := range []struct{ name, base, line, route, unmatched string }{
		{"a turn", tee, "40 3,70 -2,95 4,103 40,98 80", "40 0,100 0,100 80", ""},
		{"ends settle on nodes", tee, "3 4,104 4", "0 0,100 0", ""},
		{"a line on the base stays", tee, "3 0,50 0,100 0,100 8,100 0,104 0", "3 0,100 0,100 8,100 0,104 0", ""},
		{"no spur for a wild point", tee, "20 2,50 -2,75 2,100 20,125 -2,150 2,180 -2", "20 0,100 0,180 0", ""},
		{"a real visit to a side street", tee, "0 2,50 -2,98 2,102 40,98 80,102 40,104 -2,200 2", "0 0,100 0,100 79.7,100 0,200 0", ""},
		{"a standing receiver", tee, "20 2,60 -2,54 2,59 -3,52 3,58 -2,200 0", "20 0,100 0,200 0", ""},
		{"sparse points", tee, "300 5,95 200", "300 0,100 0,100 200", ""},
		{"far from everything", tee, "0 500,90 500", "0 500,90 500", "0 500,90 500"},
		{"only crossing a road", tee, "200 -60,200 -20,201 0,200 20,200 60", "200 -60,200 -20,201 0,200 20,200 60", "200 -60,200 -20,201 0,200 20,200 60"},
		{"no length", tee, "5 5,5 5", "5 5,5 5", "5 5,5 5"},
		{"leaving the base", "0 0,100 0", "0 0,100 0,120 10,130 30,130 50", "0 0,100 0,130 30,130 50", "120 10,130 30,130 50"},
		{"a segment with both ends out of reach", "0 0,100 0", "-100 0,200 0", "-100 0,-37.5 0,0 0,100 0,137.5 0,200 0", "-100 0,-25 0;125 0,200 0"},
		{"a T-junction with no vertex", "0 0,300 0;100 0.05,100 200", "0 2,102 200", "0 0,100 0.1,100 200", ""},
		{"ends that just miss", "0 0,100 0;100.04 0,100 200", "0 2,102 200", "0 0,100 0,100 0,100 200", ""},
		{"a junction that rounding split", "0 0,100 0;100 -90,100 0;100.001 0,200 0;100.001 0,100 90", "0 2,100 2,200 2", "0 0,100 0,100 0,200 0", ""},
		{"a ring", "0 0,100 0,100 100,0 100,0 0", "2 50,50 2,98 50", "0 50,0 0,100 0,100 50", ""},
		{"round a block", block, "50 0,150 100,250 0", "50 0,100 0,100 100,200 100,200 0,250 0", ""},
		{"stops across a creek", "0 0,2000 0,2000 900,0 900", "600 4,400 4,200 4,200 896,400 896", "600 0,200 0,2000 0,2000 900,200 900,400 900", ""},
		{"a surveyed street that the base lacks", "0 0,2000 0,2000 900,0 900", "200 4,200 896", "200 4,200 896", "200 4,200 896"},
		{"heights are the line's", "0 0 7,100 0 7,200 0 7", "0 2 10,200 2 30", "0 0 10,100 0 20,200 0 30", ""},
	} {
		line := sketch.Line(c.line)
		r := match(t, newMatcher(t, sketch.Layer(c.base), Options{Reach: 25, Snap: 0.1}), &line)
		if text(r.Line) != c.route || text(r.Unmatched...) != c.unmatched {
			t.Errorf("%s: got %q with %q unmatched, want %q with %q", c.name, text(r.Line), text(r.Unmatched...), c.route, c.unmatched)
		}
	}
}

func TestABridgeIsNoJunction(t *testing.T) {
	for _, street := range []string{"0 0,400 0", "0 0,200 0;200 0,400 0", "0 0,400 0,400 200,200 200"} {
		line := sketch.Line("0 2,198 2,198 180")
		r := match(t, newMatcher(t, sketch.Layer(street, "200 -200,200 200"), Options{Reach: 25, Snap: 0.1}), &line)
		if r.Gaps != 1 || len(r.Passes) != 2 || r.Placed < 0.9*r.Length {
			t.Errorf("under %s: %+v", street, r)
		}
	}
}

func TestALinkShorterThanTheSnapGetsItsPass(t *testing.T) {
	line := sketch.Line("0 2,100 2,200 2")
	r := match(t, newMatcher(t, sketch.Layer("0 0,100 0", "100 0,100.05 0", "100.05 0,200 0"), Options{Reach: 25, Snap: 0.1}), &line)
	if len(r.Passes) != 3 {
		t.Errorf("the passes are %+v", r.Passes)
	}
}

func TestOneWayStreets(t *testing.T) {
	base := sketch.Layer("0 0,100 0;200 0,300 0", "100 0,200 0", "100 0,100 40,200 40,200 0")
	m := newMatcher(t, base, Options{Reach: 25, Travel: []attr.Travel{attr.BothWays, attr.Against, attr.BothWays}})
	for given, want := range map[string]string{
		"0 1,300 1": "0 0,100 0,100 40,200 40,200 0,300 0",
		"300 1,0 1": "300 0,200 0,100 0,0 0",
	} {
		if line := sketch.Line(given); text(match(t, m, &line).Line) != want {
			t.Errorf("%s became %s, want %s", given, text(match(t, m, &line).Line), want)
		}
	}
}

func TestEachOfTwoOppositeEdgesGetsItsOwnPasses(t *testing.T) {
	m := newMatcher(t, sketch.Layer("0 0,50 5,100 0", "100 0,50 5,0 0"), Options{Reach: 25})
	for piece, given := range []string{"0 3,100 3", "100 3,0 3"} {
		line := sketch.Line(given)
		if got := match(t, m, &line).Passes; len(got) != 1 || int(got[0].Piece) != piece || got[0].Against || got[0].Cover != 1 {
			t.Errorf("%s has the passes %+v", given, got)
		}
	}
}

func TestAShiftTellsTwoCarriagewaysApart(t *testing.T) {
	base := sketch.Layer("0 0,1000 0,1020 6,1400 6,1420 0,1500 0", "1000 0,1020 -6,1400 -6,1420 0")
	line := geo.Geometry{Type: geo.LineString}
	for x := 0.0; x <= 1500; x += 20 {
		y := 7.0
		if 1000 < x && x < 1420 {
			y -= 6
		}
		line.Coords = append(line.Coords, x, y)
	}
	got := text(match(t, newMatcher(t, base, Options{Reach: 25}), &line).Line)
	if want := "0 0,1000 0,1020 -6,1400 -6,1420 0,1500 0"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestPieces(t *testing.T) {
	for base, want := range map[string]string{
		"0 0,5 0,9 0;5 -5,5 0,5 5":            "0 0,5 0;5 0,9 0;5 -5,5 0;5 0,5 5",
		"0 0,9 0;5 -5,5 5":                    "0 0,9 0;5 -5,5 5",
		"0 0 1,10 0 3;5 0,5 5;8 0,8 -5":       "0 0 1,5 0 2;5 0 2,8 0 2.6;8 0 2.6,10 0 3;5 0,5 5;8 0,8 -5",
		"0 0,0 0,5 0,5 0,9 0,9 0;5 0,5 5;3 3": "0 0,0 0,5 0,5 0;5 0,9 0,9 0;5 0,5 5;3 3",
		"0 0,5 0,9 0,5 0":                     "0 0,5 0;5 0,9 0;9 0,5 0",
		"0 0,0.02 0,0.04 0,9 0":               "0 0,0 0,0 0,9 0",
	} {
		var lines []geo.Geometry
		for _, piece := range newMatcher(t, sketch.Layer(base), Options{Reach: 25, Snap: 0.1}).Pieces {
			lines = append(lines, piece.Line)
		}
		if got := text(lines...); got != want {
			t.Errorf("%s is cut into %s, want %s", base, got, want)
		}
	}
	if _, err := NewBase(t.Context(), sketch.Layer("1 1,1 1"), Options{Reach: 25}); !errors.Is(err, ErrNoLines) {
		t.Errorf("a base with no length: %v", err)
	}
}
