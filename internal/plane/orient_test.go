package plane

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
)

func TestOrientAgreesWithRationals(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 20000 {
		size := math.Pow(10, []float64{-170, -3, 0, 2, 7, 12}[rng.IntN(6)])
		point := func() orb.Point { return orb.Point{rng.Float64() * size, rng.Float64() * size} }
		a, b, share := point(), point(), float64(rng.IntN(5))/2
		c := orb.Point{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])}
		if got, want := Orient(a, b, c), Determinant(a, b, c).Sign(); got != want {
			t.Fatalf("Orient(%v, %v, %v) = %d, want %d", a, b, c, got, want)
		}
	}
}

func TestOrientBeyond53Bits(t *testing.T) {
	if got := Orient(orb.Point{}, orb.Point{134217729, 134217728}, orb.Point{268435457, 268435455}); got != -1 {
		t.Errorf("got %d, want -1", got)
	}
}
