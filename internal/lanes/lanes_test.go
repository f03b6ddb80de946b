package lanes

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/internal/sketch"
	"github.com/unlap/unlap/reduce"
)

// walks returns random walks on a grid whose streets are step apart.
func walks(seed uint64, count, length, side int, step float64) *geo.Layer {
	rng, layer := rand.New(rand.NewPCG(seed, 0)), &geo.Layer{}
	for range count {
		g := geo.Geometry{Type: geo.LineString}
		at, way := [2]int{rng.IntN(side), rng.IntN(side)}, rng.IntN(4)
		for g.Len() < length {
			if next := at[way%2] + 1 - way/2*2; next < 0 || next >= side || rng.IntN(4) == 0 {
				way = (way + 1 + 2*rng.IntN(2)) % 4
			} else {
				at[way%2] = next
				g.Coords = append(g.Coords, step*float64(at[0]), step*float64(at[1]))
			}
		}
		layer.Features = append(layer.Features, geo.Feature{Geometry: g})
	}
	return layer
}

func ordered(t testing.TB, layer *geo.Layer, join reduce.Join) (*reduce.Drawing, *cpipe.Solution) {
	t.Helper()
	drawings, err := reduce.Reduce(t.Context(), layer, reduce.Options{Join: join})
	if err != nil {
		t.Fatal(err)
	}
	verdict, err := cpipe.Decide(t.Context(), &drawings[0].Instance, nil)
	if err != nil {
		t.Fatal(err)
	}
	order, err := cpipe.Arrange(t.Context(), &drawings[0].Instance, verdict, cpipe.Right)
	if err != nil {
		t.Fatal(err)
	}
	return drawings[0], order
}

var roomy = Options{Gap: 1, MaxShift: 20}

func draw(t testing.TB, layer *geo.Layer, join reduce.Join, opts Options) *Result {
	t.Helper()
	d, order := ordered(t, layer, join)
	result, err := Draw(t.Context(), d, order, opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func lineOf(g geo.Geometry) (line orb.LineString) {
	for i := range g.Len() {
		line = append(line, g.At(i))
	}
	return line
}

// distances returns the least and the greatest distance from points along a to b.
func distances(a, b orb.LineString) (least, most float64) {
	least = math.Inf(1)
	for i := range a[1:] {
		for step := range 9 {
			d := planar.DistanceFrom(b, between(a[i], a[i+1], float64(step)/8))
			least, most = min(least, d), max(most, d)
		}
	}
	return least, most
}

func TestLanesAreAGapApartRoundCorners(t *testing.T) {
	result := draw(t, sketch.Layer(slices.Repeat([]string{"0 0,50 0,50 50,90 80"}, 5)...), reduce.JoinNone, roomy)
	for i, a := range result.Lines {
		nearest := math.Inf(1)
		for j, b := range result.Lines {
			if least, _ := distances(lineOf(a), lineOf(b)); i != j {
				nearest = min(nearest, least)
			}
		}
		if math.Abs(nearest-1) > 0.03 {
			t.Errorf("lane %d is %.3f from the next", i, nearest)
		}
	}
}

func TestBundlesPushEachOtherAside(t *testing.T) {
	lines := append(slices.Repeat([]string{"0 0,60 0"}, 6), slices.Repeat([]string{"0 2,60 2"}, 6)...)
	result := draw(t, sketch.Layer(lines...), reduce.JoinNone, roomy)
	for i, a := range result.Lines {
		for _, b := range result.Lines[:i] {
			if least, _ := distances(lineOf(a), lineOf(b)); least < 0.8 {
				t.Errorf("lane %d is only %.3f from another", i, least)
			}
		}
	}
}

func TestLoneLinesKeepTheirCoordinates(t *testing.T) {
	for name, lines := range map[string][]string{
		"bridge":             {"0 50,100 50.3", "50 0,50.7 100"},
		"crossing in a bend": {"0 50,50 50,100 70", "50 0,50 50,40 100"},
		"three at a point":   {"0 50,100 50", "50 0,50 100", "0 0,50 50,100 100"},
		"close beside":       {"0 0,100 0", "0 0.2,100 0.2"},
		"over a bundle":      {"50 -30,50 0,60 30", "0 0,50 0,100 0", "0 0,50 0,100 0", "0 0,50 0,100 0"},
		"met from the side":  {"0 0,100 0", "50 0,50 50"},
	} {
		layer := sketch.Layer(lines...)
		result := draw(t, layer, reduce.JoinNone, roomy)
		lone := len(lines)
		if name == "over a bundle" || name == "met from the side" {
			lone = 1
		}
		for i, g := range result.Lines[:lone] {
			if !slices.Equal(g.Coords, layer.Features[i].Geometry.Coords) {
				t.Errorf("%s: line %d became %v", name, i, g.Coords)
			}
		}
	}
}

func TestATinyLoopMakesNoCurl(t *testing.T) {
	result := draw(t, sketch.Layer(slices.Repeat([]string{"0 0,50 0,49.7 0.2,49.7 -0.2,100 0"}, 4)...), reduce.JoinNone, roomy)
	if result.Crossings != 0 {
		t.Errorf("%d crossings are left of a loop far smaller than a gap", result.Crossings)
	}
}

// A mouth can come to lie on the cluster where the drawing's last line ends.
func TestAnInnerPointAtTheLastEnd(t *testing.T) {
	m := startOf(t, "0 0,9 0")
	i := m.split([]cut{{0, 0.5}}, 1)[0]
	m.points[i].pos, m.points[i].at = m.centre[1], 1
	if m.isSpare(i) {
		t.Error("a point on an input vertex is spare")
	}
}

func TestHeightsKeepTheirSummit(t *testing.T) {
	for _, g := range draw(t, sketch.Layer("0 0 0,30 0 9,100 0 2", "0 0 0,100 0 0"), reduce.JoinNone, roomy).Lines[:1] {
		var heights []float64
		for i := range g.Len() {
			heights = append(heights, g.Coords[3*i+2])
		}
		if !slices.Equal(heights, []float64{0, 9, 2}) {
			t.Errorf("the heights are %v", heights)
		}
	}
}

// The streets are too close for the gap, so the solver and the gate both work hard.
func TestCrowdedLanesAgreeWithAllPairs(t *testing.T) {
	for seed := range uint64(24) {
		layer, opts := walks(seed, 7, 9, 4, 3), Options{Gap: 1, MaxShift: []float64{0.7, 2, 7}[seed%3]}
		d, order := ordered(t, layer, reduce.JoinNone)
		result, err := Draw(t.Context(), d, order, opts)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		var segments [][2]orb.Point
		for i, g := range result.Lines {
			lane, source := lineOf(g), lineOf(layer.Features[i].Geometry)
			_, out := distances(lane, source)
			if _, back := distances(source, lane); max(out, back) > opts.MaxShift {
				t.Errorf("seed %d: line %d moved by %.3f", seed, i, max(out, back))
			}
			for k := range lane[1:] {
				segments = append(segments, [2]orb.Point{lane[k], lane[k+1]})
			}
		}
		count := map[meeting]int{}
		for i, s := range segments {
			for _, u := range segments[:i] {
				count[meet(s[0], s[1], u[0], u[1])]++
			}
		}
		if count[overlaps] > 0 || count[crosses] != result.Crossings || result.Crossings > order.Crossings {
			t.Errorf("seed %d: %d overlaps and %d crossings; %d reported, %d planned",
				seed, count[overlaps], count[crosses], result.Crossings, order.Crossings)
		}
	}
}

func TestDrawStopsWithItsContext(t *testing.T) {
	d, order := ordered(t, walks(1, 12, 12, 4, 3), reduce.JoinEnds)
	for stop := range 6 {
		ctx, cancel := context.WithCancel(t.Context())
		reports := 0
		_, err := Draw(progress.With(ctx, func(string, float64) {
			if reports++; reports > stop {
				cancel()
			}
		}), d, order, roomy)
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled at report %d, got %v", stop, err)
		}
	}
}

func BenchmarkDraw(b *testing.B) {
	for _, c := range []struct {
		name  string
		layer *geo.Layer
		join  reduce.Join
	}{
		{"roomy routes", walks(1, 100, 100, 30, 100), reduce.JoinNone},
		{"crowded routes", walks(1, 100, 100, 30, 8), reduce.JoinNone},
		{"equal lines, joined", sketch.Layer(slices.Repeat([]string{"0 0,1000 0,1000 1000,0 1000"}, 500)...), reduce.JoinEnds},
	} {
		b.Run(c.name, func(b *testing.B) {
			d, order := ordered(b, c.layer, c.join)
			for b.Loop() {
				if _, err := Draw(b.Context(), d, order, Options{Gap: 3, MaxShift: 1500}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
