package collapse

import (
	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// An order numbers a graph along a Hilbert curve. Every step works from a place
// to its neighbours, which a file's own order may scatter all over memory.
type order struct {
	// vertices has the old number of each new vertex, and edges the new number of each old edge.
	vertices, edges []int32
}

// reorder returns a copy of a graph in which neighbours have close numbers.
func reorder(g Graph) (Graph, order) {
	vertices := plane.HilbertOrder(len(g.Points), func(v int32) orb.Bound { return g.Points[v].Bound() })
	number, starts := inverse(vertices), make([]int32, len(g.Edges))
	for e, ends := range g.Edges {
		starts[e] = number[ends[0]]
	}
	edges := flat.Invert(len(vertices), starts).Items
	g.Points, g.Role = gather(g.Points, vertices), gather(g.Role, vertices)
	g.Edges, g.Width, g.Layer = gather(g.Edges, edges), gather(g.Width, edges), gather(g.Layer, edges)
	for e, ends := range g.Edges {
		g.Edges[e] = [2]int32{number[ends[0]], number[ends[1]]}
	}
	return g, order{vertices, inverse(edges)}
}

func inverse(permutation []int32) []int32 {
	back := make([]int32, len(permutation))
	for i, k := range permutation {
		back[k] = int32(i)
	}
	return back
}

// gather returns the values at some indices, or nil if there are no values.
func gather[T any](values []T, indices []int32) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(indices))
	for i, k := range indices {
		picked[i] = values[k]
	}
	return picked
}
