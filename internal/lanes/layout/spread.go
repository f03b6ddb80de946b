package layout

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/plane"
)

// sagittaUlps is how many rounding errors a mouth must stand out from the chord
// between its neighbours, for the order of the three to be safe.
const sagittaUlps = 100

// headings appends the direction of each of a disc's ports. Where the disc has
// failed before, they are spread apart. Pipes may part at so thin an angle that
// doubles cannot tell the arc between their mouths from a point or a line, and a
// lane loses nothing by leaving its disc a little aside from its pipe.
func (t *thickening) headings(ways []plane.Vec, r *ring, c cpipe.Cluster) []plane.Vec {
	centre := t.Points[c]
	k, widest := t.ScaleAt(centre), 0
	for _, p := range r.ports {
		way, _ := t.heading(p, k)
		ways, widest = append(ways, way), max(widest, t.width(p))
	}
	if t.failed[c] && len(ways) > 1 {
		// An arc of angle a stands out by a²/8 of the radius.
		least := float64(widest) * math.Sqrt(8*sagittaUlps*t.ulp(centre)/float64(t.radius[c]))
		spread(ways, t.turns(ways, r, c), min(least, 1/float64(len(ways))))
	}
	return ways
}

// ulp returns the size of a rounding error at p, in gaps.
func (t *thickening) ulp(p orb.Point) float64 {
	return 0x1p-52 * max(math.Abs(p[0]), math.Abs(p[1])) * t.ScaleY()
}

// turns returns the angle from each way to the next.
func (t *thickening) turns(ways []plane.Vec, r *ring, c cpipe.Cluster) []float64 {
	far := func(i int) orb.Point { return t.Points[t.PortCluster[r.ports[i%len(ways)]^1]] }
	turns := make([]float64, len(ways))
	for i, way := range ways {
		// Rounding can make a full turn of one that is nearly none.
		if turns[i] = angle(way, ways[(i+1)%len(ways)]); turns[i] > 3*math.Pi/2 && plane.Orient(t.Points[c], far(i), far(i+1)) > 0 {
			turns[i] = 0
		}
	}
	return turns
}

// spread turns ways, no further than it must, until each is least from the next.
func spread(ways []plane.Vec, turns []float64, least float64) {
	n := len(ways)
	first := slices.Index(turns, slices.Max(turns)) + 1
	// Either pushing ways on or pulling them back would do, and so does the mean.
	on, back := make([]float64, n), make([]float64, n)
	for i := 1; i < n; i++ {
		on[i] = max(0, on[i-1]+least-turns[(first+i-1)%n])
		back[n-1-i] = max(0, back[n-i]+least-turns[(first+n-1-i)%n])
	}
	for i := range n {
		sin, cos := math.Sincos((on[i] - back[i]) / 2)
		way := &ways[(first+i)%n]
		*way = way.Times(cos).Add(way.Left().Times(sin))
	}
}
