package cpipe

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// countPairsPlainly walks along every pair of passes of free paths.
func countPairsPlainly(in *Instance) (crosses, swaps int) {
	ix := newIndex(in)
	mate := func(d Dart) Dart {
		for _, other := range ix.dartsAt.At(int32(ix.DartVertex[d])) {
			if ix.DartPort[other] != ix.DartPort[d] {
				return other
			}
		}
		return None
	}
	from := func(d, to Dart) int32 { return ix.offset(ix.DartPort[d], ix.DartPort[to]) }
	for a := range Dart(len(in.DartPort)) {
		for b := range a {
			if ix.clusterOf(a) != ix.clusterOf(b) || mate(a) == None || mate(b) == None {
				continue
			}
			if near, far := min(from(a, b), from(a, mate(b))), max(from(a, b), from(a, mate(b))); near > 0 {
				if near < from(a, mate(a)) && from(a, mate(a)) < far {
					crosses++
				}
			} else if from(a, b) == 0 && from(mate(a), mate(b)) != 0 {
				x, y := a^1, b^1
				for mate(x) != None && mate(y) != None && from(mate(x), mate(y)) == 0 {
					x, y = mate(x)^1, mate(y)^1
				}
				if mate(x) != None && mate(y) != None && (from(a, mate(a)) < from(b, mate(b))) == (from(x, mate(x)) < from(y, mate(y))) {
					swaps++
				}
			}
		}
	}
	return crosses / 4, swaps / 2
}

func countKind(v *Verdict, kind string) int {
	return len(slices.DeleteFunc(slices.Clone(v.Conflicts), func(c Conflict) bool { return c.Kind != kind }))
}

func TestPairsOfFreePaths(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 0))
	for range 500 {
		in := randomInstance(rng, recipe{clusters: 2 + rng.IntN(7), pipes: 9, lines: 6, steps: 14, spur: 0.05, loops: rng.IntN(4) == 0})
		v := mustDecide(t, in, nil)
		crosses, swaps := countPairsPlainly(in)
		if countKind(v, "cross") != crosses || countKind(v, "swap") != swaps || v.Forced != len(v.Conflicts) {
			t.Fatalf("%+v: got %+v, want %d crosses and %d swaps", in, v.Conflicts, crosses, swaps)
		}
		for _, c := range v.Conflicts {
			for _, e := range c.Edges {
				if c.Kind != "tangle" && in.clusterOf(Dart(2*e)) != c.At && in.clusterOf(Dart(2*e+1)) != c.At {
					t.Fatalf("%+v: an edge of %+v is elsewhere", in, c)
				}
			}
		}
	}
}

func TestForcedIsALowerBound(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 1))
	for range 800 {
		in := randomInstance(rng, recipe{clusters: 2 + rng.IntN(5), pipes: 7, lines: 8, steps: 7, spur: 0.1, join: rng.Float64()})
		// Joining lines in their middles makes blocks with several passes.
		for range rng.IntN(4) * min(1, len(in.DartVertex)) {
			v := in.DartVertex[rng.IntN(len(in.DartVertex))]
			there := indicesOf[Vertex](in.VertexCluster, in.VertexCluster[v])
			w := there[rng.IntN(len(there))]
			for _, d := range indicesOf[Dart](in.DartVertex, v) {
				in.DartVertex[d] = w
			}
		}
		v := mustDecide(t, in, nil)
		if s := mustArrange(t, in, v, Right); v.Forced > s.Crossings {
			t.Fatalf("%+v: %d crossings are forced by %+v, but %d will do", in, v.Forced, v.Conflicts, s.Crossings)
		}
	}
}

func TestSwapsAndJoins(t *testing.T) {
	const down, up = "0 1,1 0,2 0,3 0,4 -1", "0 -1,1 0,2 0,3 0,4 1"
	halves := func(points1, points2, name string) []stroke {
		return []stroke{{points: points1, to: name}, {points: points2, from: name}}
	}
	for _, c := range []struct {
		name    string
		swaps   int
		strokes []stroke
	}{
		{"free", 1, []stroke{{points: down}, {points: up}}},
		{"a branch on one line", 1, append(halves("0 1,1 0,2 0", "2 0,3 0,4 -1", "a"), stroke{points: "2 0,2 1", from: "a"}, stroke{points: up})},
		{"joined on the way", 0, append(halves("0 1,1 0,2 0", "2 0,3 0,4 -1", "a"), halves("0 -1,1 0,2 0", "2 0,3 0,4 1", "a")...)},
		{"joined beside a third", 1, slices.Concat(
			halves("0 1,1 0,2 0", "2 0,3 0,4 -1", "a"), halves("0 -1,1 0,2 0", "2 0,3 0,4 1", "a"), []stroke{{points: up}})},
	} {
		in, _ := sketch(t, c.strokes...)
		if v := mustDecide(t, in, nil); countKind(v, "swap") != c.swaps || v.Forced != c.swaps {
			t.Errorf("%s: got %+v, want %d swaps", c.name, v.Conflicts, c.swaps)
		}
	}
}

// twoBundles returns n copies each of two lines.
func twoBundles(t testing.TB, n int, first, second string) *Instance {
	in, _ := sketch(t, slices.Repeat([]stroke{{points: first}, {points: second}}, n)...)
	return in
}

func TestPairsBeyondTheListAreCounted(t *testing.T) {
	const n = 1100
	for _, in := range []*Instance{
		twoBundles(t, n, "-1 0,0 0,1 0", "0 -1,0 0,0 1"),
		twoBundles(t, n, "0 1,1 0,2 0,3 -1", "0 -1,1 0,2 0,3 1"),
	} {
		if v := mustDecide(t, in, nil); v.Forced != n*n || len(v.Conflicts) != maxPairs {
			t.Errorf("%d pairs are counted and %d listed", v.Forced, len(v.Conflicts))
		}
	}
}

func TestBridgesBeyondTheListAreCounted(t *testing.T) {
	const n = 1100
	in := twoBundles(t, n, "-1 0,0 0,1 0", "0 -1,0 0,0 1")
	// Each line has four darts. Half of either bundle has a vertex at the crossing.
	in.Own = make([]bool, len(in.DartPort))
	for d := range len(in.Own) / 2 {
		in.Own[d] = true
	}
	if v := mustDecide(t, in, nil); v.Forced != n*n || v.Bridges != n*n*3/4 {
		t.Errorf("%d of %d pairs are bridges, want three in four", v.Bridges, v.Forced)
	}
}
