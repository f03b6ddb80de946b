package cpipe

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/unlap/unlap/internal/flat"
)

func mustDecide(t testing.TB, in *Instance, class *Embedding[Dart]) *Verdict {
	t.Helper()
	v, err := Decide(t.Context(), in, class)
	if err != nil {
		t.Fatalf("%+v in class %+v: %v", in, class, err)
	}
	if v.Separable != (v.Solution != nil) || v.Separable != (len(v.Conflicts) == 0) {
		t.Fatalf("%+v: the verdict %+v contradicts itself", in, v)
	}
	return v
}

// classOf returns the class that a crossing-free solution draws.
func classOf(in *Instance, s *Solution) *Embedding[Dart] {
	legs, _ := rankedLegs(in, s.Rank)
	left := drawnRegions(in, s, legs)
	nestRegions(left, len(left)+len(in.H.Left)+1, in.DartVertex, len(in.VertexCluster))
	return &Embedding[Dart]{Next: s.Next, Left: left}
}

// scatterDots gives each dot a random outer face and host.
func scatterDots(rng *rand.Rand, ix *index, s *Solution) {
	dots := looseDots(ix)
	rng.Shuffle(len(dots), func(i, j int) { dots[i], dots[j] = dots[j], dots[i] })
	for i := range dots {
		outers, hosts := []Dart{}, []Dart{dots[i].Host}
		for d := range Dart(len(ix.DartPort)) {
			if ix.blockOf(d) == ix.blockOf(dots[i].Outer) {
				outers = append(outers, d)
			} else if ix.clusterOf(d) == ix.clusterOf(dots[i].Outer) &&
				!slices.ContainsFunc(dots[i:], func(dot Dot) bool { return ix.blockOf(dot.Outer) == ix.blockOf(d) }) {
				hosts = append(hosts, d)
			}
		}
		dots[i] = Dot{Outer: outers[rng.IntN(len(outers))], Host: hosts[rng.IntN(len(hosts))]}
	}
	s.Dots = dots
}

// inOneDisc returns the instance whose edges all lie in one cluster.
func inOneDisc(at []Vertex, vertices int) *Instance {
	return &Instance{Clusters: 1, VertexCluster: make([]Cluster, vertices), DartVertex: at, DartPort: nones[Port](len(at))}
}

// randomNesting returns the regions of a random class with the given rotations.
func randomNesting[D, V ~int32](rng *rand.Rand, next []D, at []V, vertices int) []Region {
	in, s := inOneDisc(make([]Vertex, len(at)), vertices), &Solution{Rank: nones[int32](len(at) / 2)}
	for d, v := range at {
		in.DartVertex[d], s.Next = Vertex(v), append(s.Next, Dart(next[d]))
	}
	scatterDots(rng, newIndex(in), s)
	return classOf(in, s).Left
}

// nestH gives H a random outer face and nesting.
func nestH(rng *rand.Rand, in *Instance) {
	in.H.Left, in.Around = randomNesting(rng, in.H.Next, in.PortCluster, in.Clusters), make([]Region, in.Clusters)
	for c := range in.Around {
		if len(in.H.Left) > 0 {
			in.Around[c] = in.H.Left[rng.IntN(len(in.H.Left))]
		}
	}
}

// randomClass returns a class of G₀, or nil if its random rotations are not plane.
// Half of the time it starts from the rotations of s, which are more likely to fit.
func randomClass(rng *rand.Rand, in *Instance, s *Solution) *Embedding[Dart] {
	ix := newIndex(in)
	next := ix.rotations(listedRanks(ix))
	if s != nil {
		next = slices.Clone(s.Next)
	}
	for v := range int32(ix.dartsAt.Len()) {
		if darts := ix.dartsAt.At(v); rng.IntN(len(in.VertexCluster)) == 0 {
			rng.Shuffle(len(darts), func(i, j int) { darts[i], darts[j] = darts[j], darts[i] })
			for i, d := range darts {
				next[d] = darts[(i+1)%len(darts)]
			}
		}
	}
	if _, err := validateEmbedding(&Embedding[Dart]{Next: next}, in.DartVertex, len(in.VertexCluster), false, "dart", "vertex"); err != nil {
		return nil
	}
	return &Embedding[Dart]{Next: next, Left: randomNesting(rng, next, in.DartVertex, len(in.VertexCluster))}
}

// bruteForceInClass tries every order, and every host for every dot.
func bruteForceInClass(in *Instance, class *Embedding[Dart]) bool {
	ix := newIndex(in)
	s := &Solution{Next: class.Next, Dots: looseDots(ix)}
	for i, dot := range s.Dots {
		for d := range Dart(len(in.DartPort)) {
			if ix.blockOf(d) == ix.blockOf(dot.Outer) && class.Left[d] < class.Left[s.Dots[i].Outer] {
				s.Dots[i].Outer = d
			}
		}
	}
	slices.SortFunc(s.Dots, func(a, b Dot) int { return int(class.Left[a.Outer] - class.Left[b.Outer]) })
	var tryHosts func(i int) bool
	tryHosts = func(i int) bool {
		if i == len(s.Dots) {
			return verify(in, s, class) == nil
		}
		dot := &s.Dots[i]
		tried := false // hosts with one region are alike
		for dot.Host = None; int(dot.Host) < len(in.DartPort) && !tried; dot.Host++ {
			if dot.Host != None && (ix.clusterOf(dot.Host) != ix.clusterOf(dot.Outer) || class.Left[dot.Host] != class.Left[dot.Outer] ||
				slices.ContainsFunc(s.Dots[i:], func(later Dot) bool { return ix.blockOf(later.Outer) == ix.blockOf(dot.Host) })) {
				continue
			}
			if tried = dot.Host != None; tryHosts(i + 1) {
				return true
			}
		}
		return false
	}
	return permuteAll(choices(ix)[:len(in.PortCluster)/2], func() bool {
		s.Rank = listedRanks(ix)
		return tryHosts(0)
	})
}

// eachSmall yields random instances whose search size is at most limit.
func eachSmall(seed uint64, tries int, limit float64, do func(*rand.Rand, *Instance)) {
	rng := rand.New(rand.NewPCG(seed, 0))
	for i := range tries {
		if in := randomInstance(rng, smallRecipes[i%len(smallRecipes)]); searchSize(in) <= limit {
			do(rng, in)
		}
	}
}

func TestDecideAgainstBruteForce(t *testing.T) {
	kinds := map[string]int{}
	eachSmall(2, 4000, 600, func(_ *rand.Rand, in *Instance) {
		before := newProblem(in, nil).keep(flat.Sequence[Edge](len(in.DartPort) / 2))
		v := mustDecide(t, in, nil)
		if want := bruteForce(in) != nil; v.Separable != want {
			t.Fatalf("%+v: separable is %v", in, v.Separable)
		}
		if !reflect.DeepEqual(before, newProblem(in, nil).keep(before.edge)) {
			t.Fatal("Decide changed its input")
		}
		for _, c := range v.Conflicts {
			kinds[c.Kind]++
			if c.Kind == "tangle" && bruteForce(newProblem(in, nil).keep(c.Edges).Instance) != nil {
				t.Fatalf("%+v: the witness %v is separable", in, c.Edges)
			}
		}
		checkPartial(t, in, v)
	})
	if kinds["cross"] == 0 || kinds["swap"] == 0 || kinds["tangle"] == 0 {
		t.Errorf("some kind of conflict was never met: %v", kinds)
	}
}

// checkPartial checks that the edges outside the failed tangles do not cross.
func checkPartial(t *testing.T, in *Instance, v *Verdict) {
	t.Helper()
	if _, err := rankedLegs(in, v.partial.Rank); err != nil {
		t.Fatalf("%+v: %v", in, err)
	}
	if _, err := validateRotations(v.partial.Next, in.DartVertex, len(in.VertexCluster), "dart", "vertex"); err != nil {
		t.Fatalf("%+v: %v", in, err)
	}
	good := indicesOf[Edge](v.failed, false)
	if v.Separable != (len(good) == len(v.failed)) {
		t.Fatalf("%+v: separable is %v, but failed is %v", in, v.Separable, v.failed)
	}
	darts := newRenaming[Dart](len(in.DartPort))
	for _, e := range good {
		darts.addPair(Dart(2 * e))
	}
	part := newProblem(in, nil).keep(good)
	ix := newIndex(part.Instance)
	for p := range int32(ix.dartsIn.Len()) {
		slices.SortFunc(ix.dartsIn.At(p), func(a, b Dart) int { return int(v.partial.Rank[good[a/2]] - v.partial.Rank[good[b/2]]) })
	}
	s := &Solution{Rank: listedRanks(ix), Next: darts.rotations(v.partial.Next), Dots: looseDots(ix)}
	if err := verify(part.Instance, s, nil); err != nil {
		t.Fatalf("%+v: outside the failed tangles, %v", in, err)
	}
}

func TestDecideInClassAgainstBruteForce(t *testing.T) {
	yes, classOnly := 0, 0
	eachSmall(3, 2000, 300, func(rng *rand.Rand, in *Instance) {
		nestH(rng, in)
		s := bruteForce(in)
		for range 3 {
			class := randomClass(rng, in, s)
			if class == nil {
				continue
			}
			v := mustDecide(t, in, class)
			if v.Separable != bruteForceInClass(in, class) {
				t.Fatalf("%+v in class %+v: separable is %v", in, class, v.Separable)
			}
			if v.Separable {
				yes++
			}
			for _, c := range v.Conflicts {
				if (c.Kind == "class") != (s != nil) {
					t.Fatalf("%+v in class %+v: a conflict of kind %s", in, class, c.Kind)
				}
				if c.Kind != "class" {
					continue
				}
				classOnly++
				witness := newProblem(in, class).keep(c.Edges)
				if err := validate(witness.Instance, witness.class); err != nil || bruteForceInClass(witness.Instance, witness.class) {
					t.Fatalf("%+v in class %+v: %v is no witness (%v)", in, class, c.Edges, err)
				}
			}
		}
	})
	if yes < 250 || classOnly < 250 {
		t.Errorf("only %d classes were accepted, and %d refused for their own sake", yes, classOnly)
	}
}
