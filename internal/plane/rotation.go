package plane

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
)

// Rotation returns, for each dart, the next one counterclockwise about its
// vertex. A dart's ray starts at or behind its vertex and points to somewhere
// past it, so the order is exact even where the vertex is a rounded crossing.
// ray is called from all cores.
func Rotation[D, V ~int32](vertices int, dartVertex []V, ray func(dart D) (from, to orb.Point)) []D {
	next, around := make([]D, len(dartVertex)), flat.Invert(vertices, dartVertex)
	counterclockwise := func(d, e int32) int {
		a, b := ray(D(d))
		c, p := ray(D(e))
		if half, other := Compare(a, b), Compare(c, p); half != other {
			return half - other
		}
		return -Orient(a, b, p)
	}
	inChunks(vertices, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			darts := around.At(int32(v))
			if len(darts) > 2 {
				slices.SortFunc(darts, counterclockwise)
			}
			for i, d := range darts {
				if i++; i == len(darts) {
					i = 0
				}
				next[d] = D(darts[i])
			}
		}
	})
	return next
}
