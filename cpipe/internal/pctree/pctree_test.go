package pctree

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/unlap/unlap/cpipe/internal/planar"
)

// randomBlock returns a connected graph and its legs.
func randomBlock(rng *rand.Rand, legs int) (g *planar.Graph, arms []int32) {
	n := 1 + rng.IntN(8)
	var tails []int // in pairs, and then the legs
	for v := 1; v < n; v++ {
		tails = append(tails, v, max(0, v-1-rng.IntN(3)))
	}
	for range 2*rng.IntN(3) + legs {
		tails = append(tails, rng.IntN(n))
	}
	g, arm := new(planar.Graph), make([]int32, len(tails))
	for v := range n {
		for _, d := range rng.Perm(len(tails)) {
			if tails[d] == v {
				arm[d], g.Twin = int32(len(g.Twin)), append(g.Twin, None)
			}
		}
		g.End, g.Rigid = append(g.End, int32(len(g.Twin))), append(g.Rigid, rng.IntN(3) == 0)
	}
	for d := range len(tails) - legs {
		g.Twin[arm[d]] = arm[d^1]
	}
	return g, arm[len(tails)-legs:]
}

// cyclicOrders returns the orders of n items that start with item 0.
func cyclicOrders(n int32) [][]int32 {
	if n == 1 {
		return [][]int32{{0}}
	}
	var orders [][]int32
	for _, order := range cyclicOrders(n - 1) {
		for i := range order {
			orders = append(orders, slices.Insert(slices.Clone(order), i+1, n-1))
		}
	}
	return orders
}

// treeOf returns the tree of a block, in which leg i is leaf i, or nil if the
// block does not fit in a disc.
func treeOf(g *planar.Graph, legs, ports []int32) *Forest {
	next, ok := new(planar.Embedder).Embed(g)
	if !ok {
		return nil
	}
	f, leaves := new(Forest), slices.Repeat([]int32{None}, len(next))
	for i, leg := range legs {
		leaves[leg] = f.Leaf(ports[i], None)
	}
	f.Build(g, next, leaves)
	return f
}

func (f *Forest) allowsOrder(order []int32) bool {
	place := make([]int32, len(order))
	for i, leaf := range order {
		place[leaf] = int32(i)
	}
	return f.Allows(order[0], place)
}

func TestBuildAllowsWhatCanBeDrawn(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var e planar.Embedder
	for range 1000 {
		g, legs := randomBlock(rng, 1+rng.IntN(6))
		f := treeOf(g, legs, make([]int32, len(legs)))
		for _, order := range cyclicOrders(int32(len(legs))) {
			arms := make([]int32, len(legs))
			for i, leaf := range order {
				arms[i] = legs[leaf]
			}
			if _, want := e.EmbedInOrder(g, arms); want != (f != nil && f.allowsOrder(order)) {
				t.Fatalf("legs %v of %+v: want %v", arms, g, want)
			}
		}
	}
}

// The halves of a cut tree are joined again, and compared with the whole.
func TestCutKeepsTheConsecutiveOrders(t *testing.T) {
	const legs = 7
	rng, orders := rand.New(rand.NewPCG(1, 2)), cyclicOrders(legs)
	cuts := map[int]int{} // by the number of links
	for range 1500 {
		g, arms := randomBlock(rng, legs)
		ports := make([]int32, legs)
		shuffled := rng.Perm(legs)
		for _, leaf := range shuffled[1 : 3+rng.IntN(legs-2)] {
			ports[leaf] = 1
		}
		whole, cut := treeOf(g, arms, ports), treeOf(g, arms, ports)
		if whole == nil {
			continue
		}
		links, ok := cut.Cut(int32(shuffled[0]), 1, nil)
		if cuts[len(links)]++; ok {
			var joined planar.Graph
			leaves := cut.Extract(links, &joined, nil)
			next, ok := new(planar.Embedder).Embed(&joined)
			if !ok {
				t.Fatalf("ports %v of %+v: the halves do not fit", ports, g)
			}
			cut.Build(&joined, next, leaves)
		}
		for _, order := range orders {
			changes := 0
			for i, leaf := range order {
				changes += int(ports[leaf] ^ ports[order[(i+1)%legs]])
			}
			if want := changes == 2 && whole.allowsOrder(order); want != (ok && cut.allowsOrder(order)) {
				t.Fatalf("ports %v of %+v, order %v: want %v", ports, g, order, want)
			}
		}
	}
	if min(cuts[0], cuts[1], cuts[3]) < 100 {
		t.Errorf("too one-sided: %v", cuts)
	}
}
