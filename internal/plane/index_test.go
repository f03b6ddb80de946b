package plane

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
)

func randomBoxes(r *rand.Rand, n int, side float64) []orb.Bound {
	boxes := make([]orb.Bound, n)
	for i := range boxes {
		p := orb.Point{float64(r.IntN(int(side))), float64(r.IntN(int(side)))}
		boxes[i] = Box(p, orb.Point{p[0] + float64(r.IntN(7)-3), p[1] + float64(r.IntN(7)-3)})
	}
	return boxes
}

func indexOf(boxes []orb.Bound) *Index {
	return NewIndex(len(boxes), func(i int32) orb.Bound { return boxes[i] })
}

func TestIndexAgreesWithAllPairs(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{0, 1, bucket, bucket + 1, 300, 6000} {
		// The stray box squeezes the others into one cell of the curve.
		boxes, queries := append(randomBoxes(r, n, 60), orb.Point{1e12, 0}.Bound()), randomBoxes(r, 40, 60)
		index, joined := indexOf(boxes), make([][]int32, len(queries))
		margin := orb.Point{1, 2}
		err := index.Join(t.Context(), indexOf(queries), func(orb.Bound) orb.Point { return margin }, func(q int32, near *Near) {
			joined[q] = slices.Sorted(near.All)
		})
		if err != nil {
			t.Fatal(err)
		}
		for q, query := range queries {
			query = Grow(query, margin)
			var want []int32
			for i, box := range boxes {
				if box.Intersects(query) {
					want = append(want, int32(i))
				}
			}
			searched := slices.Sorted(func(yield func(int32) bool) { index.Search(query, yield) })
			if !slices.Equal(searched, want) || !slices.Equal(joined[q], want) {
				t.Fatalf("%d boxes, query %v: Search gives %v and Join %v, want %v", n, query, searched, joined[q], want)
			}
		}
	}
}

func TestHilbertCurveStepsToNeighbours(t *testing.T) {
	const side = 64
	cells := make([][2]int, side*side)
	for x := range side {
		for y := range side {
			cells[hilbert(uint32(x), uint32(y))] = [2]int{x, y}
		}
	}
	for i := 1; i < len(cells); i++ {
		if dx, dy := cells[i][0]-cells[i-1][0], cells[i][1]-cells[i-1][1]; dx*dx+dy*dy != 1 {
			t.Fatalf("step %d goes from %v to %v", i, cells[i-1], cells[i])
		}
	}
}

func TestDistinct(t *testing.T) {
	zero := 0.0
	points, number := Distinct([]orb.Point{{1, 2}, {0, 1}, {1, 2}, {-zero, 1}, {2, 1}})
	if !slices.Equal(points, []orb.Point{{1, 2}, {0, 1}, {2, 1}}) || !slices.Equal(number, []int32{0, 1, 0, 1, 2}) {
		t.Errorf("got %v and %v", points, number)
	}
}

func BenchmarkIndexJoin(b *testing.B) {
	boxes := randomBoxes(rand.New(rand.NewPCG(1, 1)), 250_000, 2000)
	for b.Loop() {
		index := indexOf(boxes)
		err := index.Join(b.Context(), index, func(orb.Bound) orb.Point { return orb.Point{} }, func(_ int32, near *Near) {
			for range near.All {
			}
		})
		if err != nil {
			b.Fatal(err)
		}
	}
}
