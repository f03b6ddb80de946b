package crs

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	orbgeo "github.com/paulmach/orb/geo"
)

var degrees = Metric{LonLat: true}

func TestDistanceIsOnTheGround(t *testing.T) {
	for _, c := range [][2]orb.Point{{{10, 60}, {10.01, 60.01}}, {{179.999, -17}, {-179.999, -17}}} {
		if got, want := degrees.Distance(c[0], c[1]), orbgeo.DistanceHaversine(c[0], c[1]); math.Abs(got/want-1) > 0.002 {
			t.Errorf("%v: %g m, want %g", c, got, want)
		}
		var e Extent
		e.Add(c[0])
		e.Add(c[1])
		if got, want := degrees.Diagonal(&e), degrees.Distance(c[0], c[1]); math.Abs(got-want) > 1e-6 {
			t.Errorf("%v: a diagonal of %g m, want %g", c, got, want)
		}
	}
}

func TestPadAndWithinAgreeWithTheDistance(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		latitude := 179*random.Float64() - 89.5
		near := func() orb.Point { return orb.Point{random.Float64() / 100, latitude + random.Float64()/100} }
		f, a, b := degrees.Frame(near()), near(), near()
		if d := f.ToSegment(a, b); !f.Within(f.At, a, b, d*1.001) || f.Within(f.At, a, b, d*0.999) {
			t.Fatalf("Within does not put %v %g m from %v %v", f.At, d, a, b)
		}
		if box := degrees.Pad(a.Bound(), f.Distance(a)*1.000001); !box.Contains(f.At) {
			t.Fatalf("%v leaves out %v", box, f.At)
		}
	}
}

func TestWrapLines(t *testing.T) {
	for name, c := range map[string]struct {
		points []orb.Point
		start  []int32
		active bool
		stuck  int
	}{
		"across":       {[]orb.Point{{179.9, 0}, {-179.7, 0}}, []int32{0, 2}, true, -1},
		"cut at 180":   {[]orb.Point{{179, 0}, {180, 0}, {-180, 0}, {-179, 0}}, []int32{0, 2, 4}, true, -1},
		"not touching": {[]orb.Point{{179, 0}, {180, 0}, {-180, 1}, {-179, 1}}, []int32{0, 2, 4}, false, -1},
		"all round":    {[]orb.Point{{0, 0}, {120, 0}, {-120, 0}, {0, 0}}, []int32{0, 4}, false, 0},
	} {
		points := slices.Clone(c.points)
		w, stuck := WrapLines(points, c.start, 1)
		if w.Active() != c.active || stuck != c.stuck {
			t.Errorf("%s: active %v and stuck %d, want %v and %d", name, w.Active(), stuck, c.active, c.stuck)
		}
		for i, p := range points {
			if p != w.Apply(c.points[i]) || p[0] != Antimeridian && w.Undo(p) != c.points[i] {
				t.Errorf("%s: %v became %v, and then %v", name, c.points[i], p, w.Undo(p))
			}
		}
	}
}
