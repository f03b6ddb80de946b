package lanes

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/lanes/lanestest"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/internal/sketch"
	"github.com/unlap/unlap/reduce"
)

var roomy = Options{Gap: 1, MaxShift: 20}

func draw(t testing.TB, layer *geo.Layer, join reduce.Join, opts Options) *Result {
	t.Helper()
	d, order := lanestest.Ordered(t, layer, join)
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

func TestLanesAreAGapApartRoundCorners(t *testing.T) {
	result := draw(t, sketch.Layer(slices.Repeat([]string{"0 0,50 0,50 50,90 80"}, 5)...), reduce.JoinNone, roomy)
	for i, a := range result.Lines {
		nearest := math.Inf(1)
		for j, b := range result.Lines {
			if least, _ := lanestest.Distances(lineOf(a), lineOf(b)); i != j {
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
			if least, _ := lanestest.Distances(lineOf(a), lineOf(b)); least < 0.8 {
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

// The corner pokes just past the bundle, which crowds it out.
func TestALoneLineKeepsItsCorner(t *testing.T) {
	layer := sketch.Layer("140 -400,500 1.2,700 -400", "550 0,485 0", "550 0,485 0")
	for _, maxShift := range []float64{12, 1000} {
		lane := lineOf(draw(t, layer, reduce.JoinEnds, Options{Gap: 3, MaxShift: maxShift}).Lines[0])
		if distance := planar.DistanceFrom(lane, orb.Point{500, 1.2}); distance > 3 {
			t.Errorf("with a limit of %g, the line is %.0f from its corner", maxShift, distance)
		}
	}
}

// Lines that are thousands of kilometres long part at angles that doubles cannot draw in a small disc.
func TestSliversNearAPoleAndAcrossTheWorldAreDrawn(t *testing.T) {
	layers := []*geo.Layer{
		sketch.Layer("10 60,10 89.99,20 60", "10 60,10 89.99,20 60"),
		sketch.Layer("-80.00001 -79.99999,33.137095 33.13707", "-17.636305 -17.63631,33.137095 33.13707"),
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 16 {
		pole, slope, tip := 90-math.Pow(10, -4*rng.Float64()), rng.Float64(), 80*rng.Float64()
		var polar, fan []string
		for range 2 + rng.IntN(4) {
			polar = append(polar, fmt.Sprintf("%d 60,10 %v,%d 70", 9+rng.IntN(3), pole, 9+rng.IntN(30)))
			x := -80 * rng.Float64()
			fan = append(fan, fmt.Sprintf("%.6f %.6f,%v %v", x, slope*x+2e-5*float64(rng.IntN(5)), tip, slope*tip))
		}
		layers = append(layers, sketch.Layer(polar...), sketch.Layer(fan...))
	}
	for i, layer := range layers {
		d, order := lanestest.OrderedWith(t, layer, reduce.Options{LonLat: true, Snap: 0.01, Join: reduce.Join(i / 2 % 2)})
		for _, gap := range []float64{0.1, 3, 5000} {
			if _, err := Draw(t.Context(), d, order, Options{Gap: gap, MaxShift: 4 * gap}); err != nil {
				t.Errorf("layer %d at a gap of %g: %v", i, gap, err)
			}
		}
	}
}

func TestLoneLinesMayBeJoinedUnderABridge(t *testing.T) {
	layer := sketch.Layer("0 50,20 51,50 50;0 -9,9 -9,19 -9;50 50,100 50", "50 0,50 100")
	for i, g := range draw(t, layer, reduce.JoinNone, roomy).Lines[:3] {
		if !slices.Equal(g.Coords, layer.Features[0].Geometry.Parts[i].Coords) {
			t.Errorf("part %d became %v", i, g.Coords)
		}
	}
}

func TestATinyLoopMakesNoCurl(t *testing.T) {
	result := draw(t, sketch.Layer(slices.Repeat([]string{"0 0,50 0,49.7 0.2,49.7 -0.2,100 0"}, 4)...), reduce.JoinNone, roomy)
	if result.Crossings != 0 {
		t.Errorf("%d crossings are left of a loop far smaller than a gap", result.Crossings)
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
		layer, opts := lanestest.Walks(seed, 7, 9, 4, 3), Options{Gap: 1, MaxShift: []float64{0.7, 2, 7}[seed%3]}
		d, order := lanestest.Ordered(t, layer, reduce.JoinNone)
		result, err := Draw(t.Context(), d, order, opts)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		var segments [][2]orb.Point
		for i, g := range result.Lines {
			lane, source := lineOf(g), lineOf(layer.Features[i].Geometry)
			_, out := lanestest.Distances(lane, source)
			if _, back := lanestest.Distances(source, lane); max(out, back) > opts.MaxShift {
				t.Errorf("seed %d: line %d moved by %.3f", seed, i, max(out, back))
			}
			for k := range lane[1:] {
				segments = append(segments, [2]orb.Point{lane[k], lane[k+1]})
			}
		}
		count := map[plane.Relation]int{}
		for i, s := range segments {
			for _, u := range segments[:i] {
				count[plane.Relate(s[0], s[1], u[0], u[1])]++
			}
		}
		if count[plane.Overlaps] > 0 || count[plane.Crosses] != result.Crossings || result.Crossings > order.Crossings {
			t.Errorf("seed %d: %d overlaps and %d crossings; %d reported, %d planned",
				seed, count[plane.Overlaps], count[plane.Crosses], result.Crossings, order.Crossings)
		}
	}
}

func TestDrawStopsWithItsContext(t *testing.T) {
	d, order := lanestest.Ordered(t, lanestest.Walks(1, 12, 12, 4, 3), reduce.JoinEnds)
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
		{"roomy routes", lanestest.Walks(1, 100, 100, 30, 100), reduce.JoinNone},
		{"crowded routes", lanestest.Walks(1, 100, 100, 30, 8), reduce.JoinNone},
		{"equal lines, joined", sketch.Layer(slices.Repeat([]string{"0 0,1000 0,1000 1000,0 1000"}, 500)...), reduce.JoinEnds},
	} {
		b.Run(c.name, func(b *testing.B) {
			d, order := lanestest.Ordered(b, c.layer, c.join)
			for b.Loop() {
				if _, err := Draw(b.Context(), d, order, Options{Gap: 3, MaxShift: 1500}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
