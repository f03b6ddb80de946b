package cpipe

import (
	"context"
	"errors"
	"flag"
	"math/rand/v2"
	"testing"
)

var contractRounds = flag.Int("contract.rounds", 1, "multiplies the random instances that contraction is tried on")

// contracted returns the verdict of contraction, having verified a yes.
func contracted(t testing.TB, in *Instance) bool {
	t.Helper()
	s, err := contract(t.Context(), in)
	if err == nil && s != nil {
		err = verify(in, s, nil)
	}
	if err != nil {
		t.Fatalf("%v in %+v", err, in)
	}
	return s != nil
}

func TestContractAgreesWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	verdicts := map[bool]int{}
	for i := range 6000 * *contractRounds {
		in := randomInstance(rng, smallRecipes[i%len(smallRecipes)])
		yes := contracted(t, in)
		if !yes && searchSize(in) > 1000 {
			continue
		}
		if verdicts[yes]++; !yes && bruteForce(in) != nil {
			t.Fatalf("a wrong no for %+v", in)
		}
	}
	if verdicts[true] < 1000 || verdicts[false] < 100 {
		t.Errorf("too one-sided: %v", verdicts)
	}
}

// Brute force cannot reach wide pipes, but there a yes is verified, and a no is
// wrong if the instance was planted.
func TestContractSolvesPlantedInstances(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	refused := 0
	for i := range 1000 * *contractRounds {
		g := squeezedGrid{
			side: 4 + rng.IntN(14), cellWidth: 1 + rng.IntN(3), cellHeight: 2 + rng.IntN(16),
			keep: 0.5 + rng.Float64()/2, cycles: rng.Float64() * rng.Float64(), maxDegree: 2 + rng.IntN(5),
		}
		in := g.instance(rng)
		if i%2 == 1 {
			in = woundStrip(rng, g, 1+rng.IntN(8))
		}
		if !contracted(t, in) {
			t.Fatalf("a wrong no for %+v", in)
		}
		// Moving the end of an edge within its cluster makes a near miss.
		for range min(3, len(in.DartVertex)) {
			d := rng.IntN(len(in.DartVertex))
			there := indicesOf[Vertex](in.VertexCluster, in.clusterOf(Dart(d)))
			if in.DartVertex[d] = there[rng.IntN(len(there))]; !contracted(t, in) {
				refused++
				break
			}
		}
	}
	if refused < 100 {
		t.Errorf("only %d near misses were refused", refused)
	}
}

func TestContractOnRings(t *testing.T) {
	for _, c := range []struct {
		name string
		in   *Instance
		want bool
	}{
		{"no edges", &Instance{Clusters: 1, VertexCluster: []Cluster{0}}, true},
		{"two cycles", ringWalks(3, true, []int{0, 1, 2}, []int{0, 1, 2}), true},
		{"a cycle wound twice", ringWalks(3, true, []int{0, 1, 2, 0, 1, 2}), false},
		{"a path wound twice", ringWalks(3, false, []int{0, 1, 2, 0, 1, 2, 0}), true},
		{"a folded spiral", foldedSpiral(5, 40), true},
		{"a trunk", busyTrunk(rand.New(rand.NewPCG(2, 3)), 12, 60), true},
	} {
		if got := contracted(t, c.in); got != c.want {
			t.Errorf("%s: got %v", c.name, got)
		}
	}
}

func TestContractStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if s, err := contract(ctx, foldedSpiral(5, 4)); s != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", s, err)
	}
}

func BenchmarkContract(b *testing.B) {
	grid := func(g squeezedGrid) func(*rand.Rand) *Instance { return g.instance }
	for _, c := range []struct {
		name string
		make func(*rand.Rand) *Instance
	}{
		{"tiny", func(*rand.Rand) *Instance { return foldedSpiral(3, 1) }},
		{"paths", grid(squeezedGrid{side: 1000, cellWidth: 4, cellHeight: 4, keep: 1, maxDegree: 2})},
		{"maze", grid(squeezedGrid{side: 1000, cellWidth: 4, cellHeight: 4, keep: 1, maxDegree: 6})},
		{"town", grid(squeezedGrid{side: 1000, cellWidth: 4, cellHeight: 4, keep: 0.4, cycles: 1, maxDegree: 6})},
		{"strip", grid(squeezedGrid{side: 500, cellWidth: 2, cellHeight: 500, keep: 1, maxDegree: 6})},
		{"spiral", func(*rand.Rand) *Instance { return foldedSpiral(200, 2500) }},
		{"trunk", func(rng *rand.Rand) *Instance { return busyTrunk(rng, 200, 5000) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			in := c.make(rand.New(rand.NewPCG(2, 4)))
			b.ReportAllocs()
			for b.Loop() {
				if s, err := contract(b.Context(), in); s == nil {
					b.Fatal("no solution: ", err)
				}
			}
		})
	}
}
