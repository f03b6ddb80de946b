package snap

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/crs"
)

func TestPlaneAtTheEdgesOfTheRange(t *testing.T) {
	for name, c := range map[string]struct {
		opts  Options
		place func(p orb.Point) orb.Point
	}{
		"pole":   {Options{Metric: crs.Metric{LonLat: true}, Tolerance: 1}, func(p orb.Point) orb.Point { return orb.Point{2 * p[0], min(89.9999+p[1]/111000, 90)} }},
		"huge":   {Options{Tolerance: 0.1}, func(p orb.Point) orb.Point { return orb.Point{9e11 + p[0]/5, p[1]/5 - 9e11} }},
		"tiny":   {Options{Tolerance: 1e-30}, func(p orb.Point) orb.Point { return orb.Point{p[0] * 1e-30, p[1] * 1e-30} }},
		"tinier": {Options{Tolerance: 1e-200}, func(p orb.Point) orb.Point { return orb.Point{p[0] * 1e-200, p[1] * 1e-200} }},
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range *seeds / 4 {
				lines := kinds["tangle"](rand.New(rand.NewPCG(uint64(seed), 4)))
				for _, line := range lines {
					for i, p := range line {
						line[i] = c.place(p)
					}
				}
				g := snapLines(t, lines, c.opts)
				if err := errors.Join(g.checkPlane(), g.checkWalks(lines)); err != nil {
					t.Fatalf("seed %d: %v", seed, err)
				}
			}
		})
	}
}
