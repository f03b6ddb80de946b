package unlap_test

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/sketch"
)

var networkFaults = []unlap.Fault{unlap.Undershoots, unlap.Overshoots, unlap.Islands, unlap.PseudoNodes}

// carelessStreets draws streets on a skewed grid, a block at a time. Some are
// missing or one-way, and some ends are up to miss short of their junction or past it.
func carelessStreets(seed int, miss float64) *geo.Layer {
	const size = 5
	r := rand.New(rand.NewPCG(uint64(seed), 1))
	var corners [size][size]orb.Point
	for x := range size {
		for y := range size {
			corners[x][y] = orb.Point{float64(60*x + r.IntN(20)), float64(60*y + r.IntN(20))}
		}
	}
	var lines []string
	add := func(a, b orb.Point) {
		if r.IntN(2) == 0 {
			a, b = b, a
		}
		if share := miss * (2*r.Float64() - 1) / planar.Distance(a, b); r.IntN(3) == 0 {
			b = orb.Point{b[0] + share*(b[0]-a[0]), b[1] + share*(b[1]-a[1])}
		}
		if r.IntN(4) > 0 {
			lines = append(lines, fmt.Sprintf(`%v %v,%v %v {"oneway":%d,"n":%d}`, a[0], a[1], b[0], b[1], r.IntN(3)-1, r.IntN(9)))
		}
	}
	for i := range size {
		for k := range size - 1 {
			add(corners[i][k], corners[i][k+1])
			add(corners[k][i], corners[k+1][i])
		}
	}
	return sketch.Layer(lines...)
}

func forCarelessStreets(t *testing.T, miss float64, holds func(*geo.Layer) error) {
	for seed := range *seeds {
		layer := carelessStreets(seed, miss)
		if err := holds(layer); err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, textOf(layer))
		}
	}
}

func mending(opts unlap.Options) unlap.CleanOptions {
	mend := cleanOptions(opts)
	mend.Extend, mend.Trim, mend.MinComponent = 5, 5, 1e6
	return mend
}

func cleansOnce(t *testing.T, layer *geo.Layer, opts unlap.CleanOptions) error {
	once, err := unlap.Clean(t.Context(), layer, opts)
	if err != nil {
		return err
	}
	twice := must(unlap.Clean(t.Context(), once.Layer, opts))
	if shapesOf(twice.Layer) != shapesOf(once.Layer) || textOf(twice.Nodes) != textOf(once.Nodes) {
		return fmt.Errorf("once:\n%s\ntwice:\n%s\nby:\n%s", textOf(once.Layer), textOf(twice.Layer), textOf(twice.Changes))
	}
	return nil
}

func TestCleaningTwiceChangesNothing(t *testing.T) {
	forRandomLayers(t, func(layer *geo.Layer, opts unlap.Options) error {
		// With no snap at all, a vertex exactly under a bridge stays there, and then reads as a junction.
		opts.Exact, opts.Snap = false, max(opts.Snap, 1e-3)
		return cleansOnce(t, layer, cleanOptions(opts))
	})
	forCarelessStreets(t, 4, func(layer *geo.Layer) error {
		opts := mending(exact)
		opts.Oneway = "oneway"
		return cleansOnce(t, layer, opts)
	})
}

func TestCleanMendsWhatCheckFinds(t *testing.T) {
	found := 0
	forCarelessStreets(t, 4, func(layer *geo.Layer) error {
		gate := unlap.CheckOptions{Options: exact, For: networkFaults}
		found += len(must(unlap.Check(t.Context(), layer, gate)).Report.Conflicts)
		cleaned := must(unlap.Clean(t.Context(), layer, mending(exact)))
		if left := must(unlap.Check(t.Context(), cleaned.Layer, gate)); !left.OK {
			return fmt.Errorf("these are left: %v", left.Report.Conflicts)
		}
		return nil
	})
	if found < 5**seeds {
		t.Errorf("only %d faults were there to mend", found)
	}
}

// drives returns the shortest distances between the vertices of a layer, by Floyd and Warshall.
func drives(layer *geo.Layer) map[[2]orb.Point]float64 {
	far, points := map[[2]orb.Point]float64{}, map[orb.Point]bool{}
	for _, p := range pathsOf(layer) {
		way := layer.Features[p.feature].Properties.Get("oneway").Text()
		for i, b := range p.points[1:] {
			a := p.points[i]
			points[a], points[b] = true, true
			if way != "-1" {
				far[[2]orb.Point{a, b}] = planar.Distance(a, b)
			}
			if way != "1" && way != "yes" {
				far[[2]orb.Point{b, a}] = planar.Distance(a, b)
			}
		}
	}
	for via := range points {
		for a := range points {
			first, ok := far[[2]orb.Point{a, via}]
			for b := range points {
				second, also := far[[2]orb.Point{via, b}]
				if old, known := far[[2]orb.Point{a, b}]; ok && also && (!known || first+second < old) {
					far[[2]orb.Point{a, b}] = first + second
				}
			}
		}
	}
	return far
}

func TestShortestDrivesKeepTheirLengthAndSharesTheirSum(t *testing.T) {
	total := func(layer *geo.Layer) (sum float64) {
		for _, f := range layer.Features {
			sum += propertiesOf[struct{ N float64 }](f).N
		}
		return sum
	}
	forCarelessStreets(t, 0, func(layer *geo.Layer) error {
		opts := cleanOptions(exact)
		opts.Oneway, opts.Share = "oneway", []string{"n"}
		out := must(unlap.Clean(t.Context(), layer, opts)).Layer
		if !maps.EqualFunc(drives(layer), drives(out), func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
			return errors.New("a drive has changed")
		}
		return conserved("the shares", total(out), total(layer))
	})
}

func TestABaselineSurvivesReordering(t *testing.T) {
	holds := func(layer *geo.Layer, opts unlap.Options, faults ...unlap.Fault) error {
		gate := unlap.CheckOptions{Options: opts, For: faults}
		gate.Baseline = &must(unlap.Check(t.Context(), layer, gate)).Report
		reversed := &geo.Layer{Features: slices.Clone(layer.Features)}
		slices.Reverse(reversed.Features)
		// A tangle has many witnesses, and the order decides which is shown.
		isFixed := func(c unlap.Conflict) bool { return c.Kind != "tangle" }
		if again := must(unlap.Check(t.Context(), reversed, gate)); slices.ContainsFunc(again.Report.Conflicts, isFixed) {
			return fmt.Errorf("%v are new beside %v", again.Report.Conflicts, gate.Baseline.Conflicts)
		}
		return nil
	}
	forCarelessStreets(t, 4, func(layer *geo.Layer) error { return holds(layer, exact, networkFaults...) })
	forRandomLayers(t, func(layer *geo.Layer, opts unlap.Options) error {
		return holds(layer, opts, unlap.Overlaps, unlap.Crossings, unlap.PseudoNodes)
	})
}
