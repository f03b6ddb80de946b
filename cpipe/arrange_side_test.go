package cpipe

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/unlap/unlap/internal/flat"
)

// wrongSides counts the pairs of opposite strands that do not keep to their side.
func wrongSides(t testing.TB, in *Instance, rank []int32, side Side) (wrong int) {
	ports, err := rankedLegs(in, rank)
	if err != nil {
		t.Fatal(err)
	}
	for p := int32(0); p < int32(ports.Len()); p += 2 {
		against := 0
		for _, d := range ports.At(p) {
			if Side(d&1) != side {
				against++
			} else {
				wrong += against
			}
		}
	}
	return wrong
}

func TestArrangeKeepsAYes(t *testing.T) {
	check := func(_ *rand.Rand, in *Instance) {
		v := mustDecide(t, in, nil)
		s := mustArrange(t, in, v, Left)
		if !v.Separable {
			if _, err := validateRotations(s.Next, in.DartVertex, len(in.VertexCluster), "dart", "vertex"); err != nil {
				t.Fatalf("%+v: %v", in, err)
			}
			return
		}
		if err := verify(in, s, nil); err != nil {
			t.Fatalf("%+v: %v", in, err)
		}
	}
	eachSmall(5, 3000, math.Inf(1), check)
	rng := rand.New(rand.NewPCG(5, 1))
	for cell := 1; cell < 6; cell++ {
		check(rng, squeezedGrid{side: 30, cellWidth: cell, cellHeight: 4, keep: 0.5, cycles: 0.5, maxDegree: cell + 1}.instance(rng))
	}
}

func TestArrangeKeepsAGivenClass(t *testing.T) {
	in, _ := sketch(t, stroke{points: "0 0,1 0", from: "a", to: "b"}, stroke{points: "1 0,0 0", from: "b", to: "a"})
	class := plantClass(t, in)
	v := mustDecide(t, in, class)
	for _, side := range []Side{Right, Left} {
		if s := mustArrange(t, in, v, side); !reflect.DeepEqual(s, v.Solution) {
			t.Errorf("side %d changed the order to %v", side, s.Rank)
		}
	}
}

func TestArrangeEmbedsInnerEdgesBesideACrossing(t *testing.T) {
	// Two strands reach each end of an inner edge. Far from it, two of them must swap.
	in, _ := sketch(t,
		stroke{points: "5 1,4 0,3 0,2 1,1 0,0 0", to: "a"}, stroke{points: "5 -1,4 0,3 0,2 -1", to: "x"},
		stroke{points: "5 -2,4 0,3 0,2 2"}, stroke{points: "2 -2,1 0,0 0", to: "a"},
		stroke{points: "0 0,0 0", from: "a", to: "b"}, stroke{points: "0 0,0 0", from: "a", to: "b"},
		stroke{points: "0 0,0 0", from: "a", to: "b"}, stroke{points: "0 0,-1 0", from: "b"}, stroke{points: "-1 0,0 0", to: "b"})
	s := mustArrange(t, in, unsolved(in), Right)
	ix := newIndex(in)
	disc := in.clusterOf(Dart(slices.Index(in.DartPort, None)))
	var darts []Dart
	for d := range Dart(len(s.Next)) {
		if in.clusterOf(d) == disc {
			darts = append(darts, d)
		}
	}
	// Plane, its 2 vertices, 3 inner edges and 4 legs make 6 faces, each with its legs in order.
	legs := discLegs(t, ix, s.Rank)[disc]
	faces := flat.NewSets[Dart](len(s.Next))
	count := len(darts)
	for _, d := range darts {
		next := s.Next[d] ^ 1
		if i := slices.Index(legs, s.Next[d]); i >= 0 {
			next = legs[(i+len(legs)-1)%len(legs)]
		}
		if faces.Unite(d, next) {
			count--
		}
	}
	if s.Crossings == 0 || count != 6 {
		t.Errorf("%d crossings and %d faces, want some and 6", s.Crossings, count)
	}
}

func TestArrangeKeepsToTheSideWhereItIsFree(t *testing.T) {
	free, missed := 0, 0
	eachSmall(6, 4000, 150, func(rng *rand.Rand, in *Instance) {
		ix, side := newIndex(in), Side(rng.IntN(2))
		if slices.Contains(ix.inner, true) || wrongSides(t, in, listedRanks(ix), side) == 0 ||
			!permuteAll(choices(ix), func() bool {
				return wrongSides(t, in, listedRanks(ix), side) == 0 && !blocksInterleave(ix, listedRanks(ix))
			}) {
			return
		}
		free++
		missed += min(1, wrongSides(t, in, mustArrange(t, in, mustDecide(t, in, nil), side).Rank, side))
	})
	t.Log(missed, free)
	if free < 100 || 100*missed > free {
		t.Errorf("of %d instances that can keep to the side, %d do not", free, missed)
	}
}

// oppositeCity is a twoWayCity in which the second drawing of each street runs backwards.
func oppositeCity(rng *rand.Rand, side int) *Instance {
	in := twoWayCity(rng, side)
	seen := make([]bool, len(in.PortCluster))
	for d := 0; d < len(in.DartPort); d += 2 {
		if p := in.DartPort[d]; seen[p] {
			slices.Reverse(in.DartPort[d : d+2])
			slices.Reverse(in.DartVertex[d : d+2])
		} else {
			seen[p] = true
		}
	}
	return in
}

func TestTwoWayStreetsAndRingsKeepToTheSide(t *testing.T) {
	for name, in := range map[string]*Instance{
		"city":  oppositeCity(rand.New(rand.NewPCG(6, 1)), 41),
		"rings": ringWalks(4, true, []int{0, 1, 2, 3}, []int{3, 2, 1, 0}, []int{1, 2, 3, 0}, []int{2, 1, 0, 3}),
		"spur":  ringWalks(5, false, []int{0, 1, 2, 3, 2, 1, 0}),
	} {
		v := mustDecide(t, in, nil)
		for _, side := range []Side{Right, Left} {
			s := mustArrange(t, in, v, side)
			if wrong := wrongSides(t, in, s.Rank, side); wrong > 0 || s.Crossings != v.Forced {
				t.Errorf("%s, side %d: %d on the wrong side, and %d crossings for %d forced", name, side, wrong, s.Crossings, v.Forced)
			}
		}
	}
}

func TestASwapIsMadeWhereTheLinesPart(t *testing.T) {
	// Short lines keep the clusters along the shared stretch from being fused away.
	in, _ := sketch(t,
		openStroke("0 1,1 0,2 0,3 0,4 0,5 0,6 -1", 0), openStroke("0 -1,1 0,2 0,3 0,4 0,5 0,6 1", 0),
		openStroke("2 0,3 0,3 1", 0), openStroke("4 0,4 -1", 0))
	ix := newIndex(in)
	for _, v := range []*Verdict{unsolved(in), mustDecide(t, in, nil)} {
		s := mustArrange(t, in, v, Right)
		legs := discLegs(t, ix, s.Rank)
		first, _ := recountDisc(ix, legs[1], nil)
		last, _ := recountDisc(ix, legs[5], nil)
		if s.Crossings != 1 || first+last != 1 {
			t.Errorf("%d crossings, %d of them at the ends of the stretch; want 1 and 1", s.Crossings, first+last)
		}
	}
}

// tangledTrunk is a street on which lines come and go at random, on either side.
func tangledTrunk(rng *rand.Rand, length, lines int) *Instance {
	in, east, north := latticeOfPipes(length, 3)
	for range lines {
		a, b := rng.IntN(length), rng.IntN(length)
		walk := []int{min(a, b) + 2*length*rng.IntN(2)}
		for c := min(a, b); c <= max(a, b); c++ {
			walk = append(walk, length+c)
		}
		if walk = append(walk, max(a, b)+2*length*rng.IntN(2)); rng.IntN(2) == 0 {
			slices.Reverse(walk)
		}
		addPlantedWalk(in, walk, false, func(from, to int) Port {
			ports, back := north, Port(0)
			if max(from-to, to-from) == 1 {
				ports = east
			}
			if to < from {
				back = 1
			}
			return ports[min(from, to)] + back
		})
	}
	return in
}

func TestSortingAloneSwapsOnlyTheForcedPairsOfATrunk(t *testing.T) {
	in := tangledTrunk(rand.New(rand.NewPCG(6, 2)), 30, 200)
	v := mustDecide(t, in, nil)
	a := newArrangement(in, v, func(Edge) Side { return Right })
	if err := a.sortPipes(t.Context(), a.failed); err != nil {
		t.Fatal(err)
	}
	if s, err := a.solution(t.Context()); err != nil || s.Crossings != v.Forced {
		t.Errorf("%d crossings for %d forced, error %v", s.Crossings, v.Forced, err)
	}
}

func BenchmarkArrange(b *testing.B) {
	run := func(name string, build func(*rand.Rand) *Instance, decide bool) {
		b.Run(name, func(b *testing.B) {
			in := build(rand.New(rand.NewPCG(6, 3)))
			v := unsolved(in)
			if decide {
				v = mustDecide(b, in, nil)
			}
			var s *Solution
			for b.Loop() {
				s = mustArrange(b, in, v, Right)
			}
			b.ReportMetric(float64(len(s.Rank)), "edges")
			b.ReportMetric(float64(s.Crossings), "crossings")
		})
	}
	run("city", func(rng *rand.Rand) *Instance { return oppositeCity(rng, 620) }, true)
	run("ten cities", func(rng *rand.Rand) *Instance { return oppositeCity(rng, 1960) }, true)
	run("routes", func(rng *rand.Rand) *Instance { return tangledTrunk(rng, 200, 200) }, true)
	run("wide trunk", func(rng *rand.Rand) *Instance { return tangledTrunk(rng, 50, 10_000) }, false)
	run("spiral", func(*rand.Rand) *Instance { return foldedSpiral(200, 2500) }, true)
}
