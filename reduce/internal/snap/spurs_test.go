package snap

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
)

// hasSpur reports whether a line goes to a cluster and straight back.
func (g *Graph) hasSpur(line int) bool {
	for e := g.First[line] + 1; e < g.First[line+1]; e++ {
		if g.DartPort[2*e] == g.DartPort[2*e-1] {
			return true
		}
	}
	return false
}

func TestBackStepsSnapAway(t *testing.T) {
	for seed := range 3 * *seeds {
		r := rand.New(rand.NewPCG(uint64(seed), 5))
		spacing, back := []float64{0.1, 0.6, 3, 50}[r.IntN(4)], []float64{1e-13, 0.01, 0.1, 0.6}[r.IntN(4)]
		dx, dy := math.Sincos(float64(r.IntN(7)))
		var line orb.LineString
		for i, at := 0, r.IntN(40); i < 40; i++ {
			x := float64(i) * spacing
			if line = append(line, orb.Point{x * dx, x * dy}); i == at && (x > back || i == 0) {
				line = append(line, orb.Point{(x - back) * dx, (x - back) * dy})
			}
		}
		lines := slices.Repeat([]orb.LineString{line}, 1+r.IntN(2))
		g := snapLines(t, lines, Options{Tolerance: 1})
		if err := errors.Join(g.checkWalks(lines), g.checkLimit(lines, &Options{Tolerance: 1})); err != nil || g.hasSpur(0) {
			t.Errorf("seed %d: a step of %g among vertices %g apart gives %v; %v", seed, back, spacing, g.walk(0, false), err)
		}
	}
}

func TestATrueSpurStays(t *testing.T) {
	if g := snapLines(t, []orb.LineString{{{0, 0}, {10, 0}, {10, 1.5}, {10, 0}, {20, 0}}}, Options{Tolerance: 1}); !g.hasSpur(0) {
		t.Errorf("the walk is %v", g.walk(0, false))
	}
}

func TestParallelLinesAreCountedOnce(t *testing.T) {
	drawings := [][]orb.LineString{{{{0, 0.4}, {2, 0.4}, {10, 0.4}}, {{0, 0.9}, {2, 0.9}, {10, 0.9}}, {{0, 1.8}, {1, 1.8}, {10, 1.8}}}}
	for seed := range 500 {
		r := rand.New(rand.NewPCG(uint64(seed), 6))
		drawings = append(drawings, repeat(2+r.IntN(4), func() (line orb.LineString) {
			for x, y := 2*r.Float64(), 2.5*r.Float64(); x < 15; x += 4 * r.Float64() {
				line = append(line, orb.Point{x, y})
			}
			return line
		}))
	}
	for k, lines := range drawings {
		g := snapLines(t, lines, Options{Tolerance: 1})
		for i := range lines {
			if g.hasSpur(i) {
				t.Errorf("drawing %d: line %.2f turns back in %.2f", k, lines[i], g.walk(i, false))
			}
		}
	}
}
