package cpipe

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// checkWitness checks that c says no, and yes without any one of its paths.
func checkWitness(t *testing.T, in *Instance, class *Embedding[Dart], c Conflict) {
	t.Helper()
	witness := newProblem(in, class).keep(c.Edges)
	if mustDecide(t, witness.Instance, witness.class).Separable {
		t.Fatalf("%+v: the witness %v is separable", in, c.Edges)
	}
	if !slices.ContainsFunc(c.Edges, func(e Edge) bool { return in.clusterOf(Dart(2*e)) == c.At || in.clusterOf(Dart(2*e+1)) == c.At }) {
		t.Fatalf("%+v: the witness %v does not reach cluster %d", in, c.Edges, c.At)
	}
	along := fuse(in).along
	for _, e := range c.Edges {
		rest := newProblem(in, class).keep(slices.DeleteFunc(slices.Clone(c.Edges), func(x Edge) bool { return along[x]/2 == along[e]/2 }))
		if !mustDecide(t, rest.Instance, rest.class).Separable {
			t.Fatalf("%+v: the witness %v does not need edge %d", in, c.Edges, e)
		}
	}
}

func TestWitnessesAreMinimal(t *testing.T) {
	met := map[string]int{}
	eachSmall(6, 2500, 1e12, func(rng *rand.Rand, in *Instance) {
		nestH(rng, in)
		v := mustDecide(t, in, nil)
		var class *Embedding[Dart]
		if v.Separable {
			class = randomClass(rng, in, v.Solution)
			v = mustDecide(t, in, class)
		}
		for _, c := range v.Conflicts {
			if met[c.Kind]++; c.Kind == "tangle" || c.Kind == "class" {
				checkWitness(t, in, class, c)
			}
		}
	})
	if met["tangle"] < 50 || met["class"] < 50 {
		t.Errorf("too few witnesses: %v", met)
	}
}

// Edge 1 is alone in its pipe, and both its ends are in the tangle that fails.
func TestWitnessKeepsAThinStrandWhole(t *testing.T) {
	in := &Instance{
		H:             Embedding[Port]{Next: []Port{0, 8, 5, 6, 9, 2, 1, 4, 3, 7}},
		Clusters:      4,
		PortCluster:   []Cluster{0, 2, 1, 2, 3, 1, 2, 3, 2, 3},
		VertexCluster: []Cluster{3, 2, 3, 1, 3, 2, 3, 0},
		DartVertex:    []Vertex{0, 1, 1, 2, 2, 1, 1, 3, 3, 4, 4, 5, 5, 6, 1, 3, 7, 5},
		DartPort:      []Port{9, 8, 6, 7, 9, 8, 3, 2, 5, 4, 9, 8, 8, 9, 3, 2, 0, 1},
	}
	checkWitness(t, in, nil, mustDecide(t, in, nil).Conflicts[0])
}

func TestIndependentWitnessesAreListed(t *testing.T) {
	twice := []int{0, 1, 2, 3, 0, 1, 2, 3}
	in := ringWalks(4, true, twice, []int{0, 1, 2, 3}, twice, twice)
	v := mustDecide(t, in, nil)
	if v.Forced != 3 || countKind(v, "tangle") != 3 {
		t.Fatalf("got %+v, want the three cycles that wind twice", v.Conflicts)
	}
	for _, c := range v.Conflicts {
		if len(c.Edges) != len(twice) {
			t.Errorf("the witness %v is not one cycle", c.Edges)
		}
	}
}

// mirrored returns the mirror image of a class.
func mirrored(class *Embedding[Dart]) *Embedding[Dart] {
	mirror := &Embedding[Dart]{Next: make([]Dart, len(class.Next)), Left: make([]Region, len(class.Next))}
	for d, next := range class.Next {
		mirror.Next[next], mirror.Left[d] = Dart(d), class.Left[d^1]
	}
	return mirror
}

// plantClass gives H its regions, and returns a class that in can be drawn in.
func plantClass(t testing.TB, in *Instance) *Embedding[Dart] {
	t.Helper()
	in.H.Left = make([]Region, len(in.H.Next))
	for region, first := range faceWalks(in.H.Next) { // H is connected
		for p := in.H.Next[first] ^ 1; ; p = in.H.Next[p] ^ 1 {
			if in.H.Left[p] = Region(region); p == first {
				break
			}
		}
	}
	return classOf(in, mustDecide(t, in, nil).Solution)
}

func TestWitnessesInALargeDrawing(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 1))
	in := squeezedGrid{side: 40, cellWidth: 4, cellHeight: 4, keep: 0.4, cycles: 1, maxDegree: 6}.instance(rng)
	mirror := mirrored(plantClass(t, in))
	v := mustDecide(t, in, mirror)
	if countKind(v, "class") < 10 || v.Forced != 0 {
		t.Fatalf("a mirrored town has %d conflicts, and %d forced crossings", len(v.Conflicts), v.Forced)
	}
	var all []Edge
	for i, c := range v.Conflicts {
		if all = append(all, c.Edges...); i < 10 {
			checkWitness(t, in, mirror, c)
		}
	}
	if slices.Sort(all); len(slices.Compact(slices.Clone(all))) != len(all) {
		t.Error("two witnesses share an edge")
	}
}

func TestBlocksOfFailedTanglesArePlane(t *testing.T) {
	// K₄ in a disc, with a leg at two of its vertices, under a line that crosses it.
	strokes := []stroke{{points: "0 0,1 0", from: "a"}, {points: "0 0,-1 0", from: "b"}, {points: "0 -1,0 0,0 1"}}
	for _, ends := range []string{"ab", "ac", "ad", "bc", "bd", "cd"} {
		strokes = append(strokes, stroke{points: "0 0,0 0", from: ends[:1], to: ends[1:]})
	}
	in, _ := sketch(t, strokes...)
	v := mustDecide(t, in, nil)
	_, err := validateEmbedding(&Embedding[Dart]{Next: v.partial.Next}, in.DartVertex, len(in.VertexCluster), false, "dart", "vertex")
	if err != nil || v.Forced != 1 {
		t.Errorf("%d forced crossings; %v", v.Forced, err)
	}
}

func TestOneDefectInALargeTangleIsLocated(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 2))
	in := squeezedGrid{side: 80, cellWidth: 4, cellHeight: 4, keep: 0.6, cycles: 1, maxDegree: 6}.instance(rng)
	for found := 0; found < 3; {
		// An inner edge between random vertices of a cluster is often one too many.
		u := Vertex(rng.IntN(len(in.VertexCluster)))
		there := indicesOf[Vertex](in.VertexCluster, in.VertexCluster[u])
		spoilt := *in
		addPlantedEdge(&spoilt, u, there[rng.IntN(len(there))], None)
		if v := mustDecide(t, &spoilt, nil); countKind(v, "tangle") > 0 {
			found++
			c := v.Conflicts[0]
			if len(v.Conflicts) != 1 || len(c.Edges) > 100 || !slices.Contains(c.Edges, Edge(len(in.DartPort)/2)) {
				t.Fatalf("got %d conflicts, the first with %d edges", len(v.Conflicts), len(c.Edges))
			}
			checkWitness(t, &spoilt, nil, c)
		}
	}
}

// Deleting any edge of a wound ring leaves a spiral, which takes the derivative a
// round for each lap. The search must pay for those rounds, or take cubic time.
func TestASpiralIsChargedForItsRounds(t *testing.T) {
	const laps = 100
	in, _ := sketch(t, stroke{points: strings.Repeat("0 0,1 0,0 1,", laps) + "0 0,1 0"})
	ok, work, err := newProblem(in, nil).decide(t.Context())
	if !ok || err != nil || work < laps*laps/2 { // the rounds shrink from all the laps to none
		t.Errorf("got %v after %d steps; %v", ok, work, err)
	}
}
