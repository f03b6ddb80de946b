package match

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
)

// Lines on a coarse lattice overlap, turn back, repeat points and end on each other.
func TestRoutesOnDegenerateBases(t *testing.T) {
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 1))
		scribble := func(noise float64) geo.Geometry {
			line := geo.Geometry{Type: geo.LineString}
			for range 2 * rng.IntN(7) {
				line.Coords = append(line.Coords, 30*float64(rng.IntN(4))+noise*rng.NormFloat64())
			}
			return line
		}
		layer, opts := &geo.Layer{}, Options{Reach: []float64{2, 25, 300}[seed%3]}
		for range 1 + rng.IntN(5) {
			layer.Features = append(layer.Features, geo.Feature{Geometry: scribble(0)})
			opts.Travel = append(opts.Travel, attr.Travel(1+rng.IntN(3)))
		}
		b, err := NewBase(t.Context(), layer, opts)
		if err != nil {
			continue
		}
		line := scribble(float64(seed%2) * 4)
		r := match(t, b.NewMatcher(), &line)
		for i := range r.Line.Len() - 1 {
			middle := orb.Bound{Min: r.Line.At(i), Max: r.Line.At(i + 1)}.Center()
			if r.Unmatched == nil && b.beyond(1e-6)(sample{point: middle}) {
				t.Errorf("the route %s leaves the base", text(r.Line))
			}
		}
		wrongWay := func(p Pass) bool {
			allowed := opts.Travel[b.Pieces[p.Piece].Feature]
			return p.Against && allowed == attr.Along || !p.Against && allowed == attr.Against
		}
		if slices.ContainsFunc(r.Passes, wrongWay) || r.Line.Len() < min(line.Len(), 2) || t.Failed() {
			t.Fatalf("seed %d: %s became %s, with %+v", seed, text(line), text(r.Line), r.Passes)
		}
	}
}
