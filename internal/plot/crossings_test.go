package plot

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/plane"
)

func TestFindCrossingsFindsWhatAllPairsFind(t *testing.T) {
	random, layer := rand.New(rand.NewPCG(1, 8)), layerOf()
	for range 30 {
		coords := make([]float64, 24)
		for i := range coords {
			coords[i] = 100 * random.Float64()
		}
		layer.Features = append(layer.Features, line("", coords...))
	}
	shapes, named, want := newFigure(&Scene{Before: layer}).layers[0], map[int]bool{}, map[[2]int]int{}
	for a := 1; a < len(shapes); a++ {
		named[a] = true
		for b := a; b < len(shapes); b++ {
			s, u := shapes[a].lines[0], shapes[b].lines[0]
			for i := range len(s) - 1 {
				for j := range len(u) - 1 {
					if (a < b || i < j) && plane.Cross(s[i], s[i+1], u[j], u[j+1]) {
						want[[2]int{a, b}]++
					}
				}
			}
		}
	}
	for _, c := range findCrossings(shapes, named) {
		want[c.pair]--
	}
	for pair, missed := range want {
		if missed != 0 {
			t.Errorf("%v: missed %d", pair, missed)
		}
	}
}

func TestEachMarkGetsACrossingOfItsOwn(t *testing.T) {
	// The second line crosses the first at x = 10, and at a vertex of both at x = 90.
	lanes := layerOf(line("", 0, 0, 90, 0, 100, 0), line("", 10, -5, 10, 5, 90, 5, 90, 0, 90, -5), line("", 20, -5, 20, 2))
	s := &Scene{Before: lanes, After: lanes}
	for _, x := range []float64{30, 15, 25} {
		s.Findings = append(s.Findings, Finding{At: orb.Point{x, 0}, Features: []int{0, 1}, Crossing: true})
	}
	var got []float64
	marks := newFigure(s).marks
	for _, m := range marks {
		got = append(got, m.at[1][0])
	}
	if want := []float64{30, 10, 90}; !slices.Equal(got, want) || !marks[0].undone || marks[2].undone {
		t.Errorf("got %v, want %v with the first undone", marks, want)
	}
}

func TestPiecesWithOffsetsAreLinkedInTheirLanes(t *testing.T) {
	s := &Scene{Gap: 2, OffsetBy: "pos", Before: layerOf(line("")), Sources: [][]int{{0}, {0}, {0}}, After: layerOf(
		line(`{"pos":1}`, 0, 0, 50, 0, 50, 50), line(`{"pos":-0.5}`, 50, 50, 50, 100), line(`{"pos":0}`, 0, 50, 50, 50))}
	for i, want := range []orb.LineString{{{0, -2}, {52, -2}, {52, 48}}, {{52, 48}, {49, 52}, {49, 100}}, {{0, 50}, {50, 50}, {52, 48}}} {
		if got := orb.Round(newFigure(s).layers[1][i].lines[0]); !orb.Equal(got, want) {
			t.Errorf("piece %d: got %v, want %v", i, got, want)
		}
	}
}
