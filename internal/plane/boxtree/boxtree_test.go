package boxtree

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/unlap/unlap/internal/flat"
)

func TestSearchAgreesWithAScan(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{0, 1, 8, 9, 64, 65, 700} {
		// A coarse grid, out to its last cell, makes boxes share their edges.
		random := func() [4]uint32 {
			x, y := rng.Uint32N(28), rng.Uint32N(28)
			const cell = Side / 31
			return [4]uint32{x * cell, y * cell, (x + rng.Uint32N(5)) * cell, (y + rng.Uint32N(5)) * cell}
		}
		corners, ids := make([][4]uint32, n), flat.Count(n)
		box := func(id int32) Box { return NewBox(corners[id][0], corners[id][1], corners[id][2], corners[id][3]) }
		for i := range corners {
			corners[i] = random()
		}
		tree, gone := Build(ids, box), make([]bool, n)
		for range 200 {
			for range min(n, 3) {
				slot := rng.Int32N(int32(n))
				id := ids[slot]
				corners[id], gone[id] = random(), rng.IntN(5) == 0
				if tree.Set(slot, box(id)); gone[id] {
					tree.Set(slot, Empty)
				}
			}
			tree.Refit()
			q := random()
			var want []int32
			for id, c := range corners {
				if !gone[id] && c[0] <= q[2] && q[0] <= c[2] && c[1] <= q[3] && q[1] <= c[3] {
					want = append(want, int32(id))
				}
			}
			got := tree.Search(NewBox(q[0], q[1], q[2], q[3]), nil)
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Fatalf("%d boxes, query %v: got %v, want %v", n, q, got, want)
			}
		}
	}
}
