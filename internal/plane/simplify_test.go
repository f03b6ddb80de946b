package plane

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/simplify"
)

func TestSimplifyKeepsWhatOrbKeeps(t *testing.T) {
	const tolerance = 1.5
	random := rand.New(rand.NewPCG(1, 1))
	for n := range 200 {
		line := make(orb.LineString, n+2)
		for i := range line {
			line[i] = orb.Point{float64(i), 4 * random.Float64()}
		}
		step := func(from, to int) Vec { return Vec{line[to][0] - line[from][0], line[to][1] - line[from][1]} }
		var dropped []orb.Point
		Simplify(len(line), func(i, from, to int) float64 {
			foot, share := Nearest(step(i, from), step(i, to))
			if d := planar.Distance(line[i], Lerp(line[from], line[to], share)) - foot.Len(); d*d > 1e-18 {
				t.Fatalf("the foot and its share differ by %g", d)
			}
			return foot.Len()
		}, func(from, to int, greatest float64) bool {
			if greatest <= tolerance {
				dropped = append(dropped, line[from+1:to]...)
			}
			return greatest <= tolerance
		})
		got := slices.DeleteFunc(line.Clone(), func(p orb.Point) bool { return slices.Contains(dropped, p) })
		if want := simplify.DouglasPeucker(tolerance).LineString(line); !got.Equal(want) {
			t.Fatalf("kept %v, want %v", got, want)
		}
	}
}
