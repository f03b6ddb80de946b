package cpipe

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

// unsolved is a verdict that leaves all the work to the search.
func unsolved(in *Instance) *Verdict {
	ix := newIndex(in)
	rank := listedRanks(ix)
	return &Verdict{
		partial: &Solution{Rank: rank, Next: ix.rotations(rank), Dots: looseDots(ix)},
		failed:  slices.Repeat([]bool{true}, len(rank)),
	}
}

func mustArrange(t testing.TB, in *Instance, v *Verdict, side Side) *Solution {
	t.Helper()
	s, err := Arrange(context.Background(), in, v, side)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// discLegs lists the legs of each cluster counterclockwise.
func discLegs(t testing.TB, ix *index, rank []int32) [][]Dart {
	ports, err := rankedLegs(ix.Instance, rank)
	if err != nil {
		t.Fatal(err)
	}
	discs := make([][]Dart, ix.Clusters)
	for _, p := range ix.portsAt.Items {
		discs[ix.PortCluster[p]] = append(discs[ix.PortCluster[p]], ports.At(int32(p))...)
	}
	return discs
}

// recountDisc tries every pair of chords, and every root where none is given.
// It returns the least and the most crossings.
func recountDisc(ix *index, legs []Dart, root map[Vertex]Dart) (least, most int) {
	var chords [][2]int
	for i, d := range legs {
		block := ix.blockOf(d)
		own := slices.DeleteFunc(slices.Clone(legs), func(x Dart) bool { return ix.blockOf(x) != block })
		from, ok := root[block]
		if !ok && len(own) > 2 {
			least = math.MaxInt
			for _, root[block] = range own {
				l, m := recountDisc(ix, legs, root)
				least, most = min(least, l), max(most, m)
			}
			delete(root, block)
			return least, most
		} else if !ok {
			from = own[0]
		}
		j := slices.Index(legs, from)
		chords = append(chords, [2]int{min(i, j), max(i, j)})
	}
	for _, a := range chords {
		for _, b := range chords {
			if a[0] < b[0] && b[0] < a[1] && a[1] < b[1] {
				least++
			}
		}
	}
	return least, least
}

// fewestCrossings tries every order and root.
func fewestCrossings(t testing.TB, in *Instance) int {
	ix, fewest := newIndex(in), math.MaxInt
	permuteAll(choices(ix), func() bool {
		total := 0
		for _, legs := range discLegs(t, ix, listedRanks(ix)) {
			least, _ := recountDisc(ix, legs, map[Vertex]Dart{})
			total += least
		}
		fewest = min(fewest, total)
		return fewest == 0
	})
	return fewest
}

// checkArranged confirms what a solution with no inner edges says of itself.
func checkArranged(t *testing.T, in *Instance, s *Solution) {
	t.Helper()
	ix, total := newIndex(in), 0
	if !slices.Equal(s.Next, ix.rotations(s.Rank)) {
		t.Fatalf("the rotations do not follow the ranks: %+v", in)
	}
	roots := map[Vertex]Dart{}
	for v, d := range s.Root {
		if d != None {
			roots[Vertex(v)] = d
		}
	}
	for _, legs := range discLegs(t, ix, s.Rank) {
		least, most := recountDisc(ix, legs, roots)
		if total += least; least != most {
			t.Fatalf("a crossed vertex has no root: %+v", in)
		}
		for _, d := range legs {
			v := in.DartVertex[d]
			without := slices.DeleteFunc(slices.Clone(legs), func(x Dart) bool { return in.DartVertex[x] == v })
			if root, ok := roots[v]; ok && root == d {
				if rest, _ := recountDisc(ix, without, roots); rest == least || len(legs)-len(without) < 3 {
					t.Fatalf("vertex %d needs no root: %+v", v, in)
				}
			}
		}
	}
	if total != s.Crossings || (s.Root == nil) != (total == 0) {
		t.Fatalf("%d crossings and roots %v, but a recount gives %d: %+v", s.Crossings, s.Root, total, in)
	}
}

func TestArrangeNearlyAlwaysFindsTheFewestCrossings(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 1))
	for _, r := range []recipe{
		{clusters: 5, pipes: 8, lines: 5, steps: 6},
		{clusters: 4, pipes: 6, lines: 3, steps: 9, spur: 0.2},
		{clusters: 5, pipes: 8, lines: 6, steps: 5, spur: 0.1, join: 0.7},
		{clusters: 5, pipes: 6, lines: 5, steps: 5, spur: 0.2, join: 0.5, loops: true},
	} {
		crossed, missed := 0, 0
		for crossed < 60 {
			in := randomInstance(rng, r)
			if searchSize(in) > 150 {
				continue
			}
			s, fewest := mustArrange(t, in, unsolved(in), Right), fewestCrossings(t, in)
			checkArranged(t, in, s)
			crossed += min(fewest, 1)
			if s.Crossings > fewest {
				missed++
			}
		}
		if missed > 1 {
			t.Errorf("%+v: missed the optimum %d times", r, missed)
		}
	}
}

func TestArrangeIsTrueToARecountAndRepeatable(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 2))
	for i := range 100 {
		in := randomInstance(rng, recipe{clusters: 8, pipes: 12, lines: 12, steps: 12, spur: 0.1, join: float64(i%3) / 2, loops: i%5 == 0})
		v := unsolved(in)
		s := mustArrange(t, in, v, Side(i%2))
		checkArranged(t, in, s)
		if !reflect.DeepEqual(v, unsolved(in)) || !reflect.DeepEqual(s, mustArrange(t, in, v, Side(i%2))) {
			t.Fatalf("the verdict changed, or a second run differs: %+v", in)
		}
	}
}

func TestStaircaseFollowsTheMinimum(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 3))
	var stairs staircase
	for range 500 {
		values := make([]int64, 2+rng.IntN(30))
		for i := range values {
			values[i] = rng.Int64N(10) - int64(i)
		}
		stairs.reset(values)
		for range 20 {
			from, by, before := 1+rng.IntN(len(values)-1), 1+rng.Int64N(6), slices.Min(values)
			for i := from; i < len(values); i++ {
				values[i] += by
			}
			if rise := stairs.raise(int32(from), by); before+rise != slices.Min(values) || values[stairs.lowest] != before+rise {
				t.Fatalf("%v: the minimum rose by %d from %d, to index %d", values, rise, before, stairs.lowest)
			}
		}
	}
}

func TestArrangeRefusesAForeignVerdictAndStopsWhenCancelled(t *testing.T) {
	in := randomInstance(rand.New(rand.NewPCG(4, 4)), recipe{clusters: 8, pipes: 12, lines: 12, steps: 12})
	for _, v := range []*Verdict{nil, {}, {Separable: true, Solution: &Solution{}}} {
		if _, err := Arrange(context.Background(), in, v, Right); err == nil {
			t.Errorf("verdict %+v was accepted", v)
		}
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := Arrange(ctx, in, unsolved(in), Right); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want a cancellation", err)
	}
}
