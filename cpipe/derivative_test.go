package cpipe

import (
	"math/rand/v2"
	"testing"
)

// The cases are those of "Where we depart from the paper" in docs/algorithm.md.
func TestDeparturesFromThePaper(t *testing.T) {
	const triangle, flat, fork = "0 0,1 0,0 1,0 0", "0 0,1 0,0 0", "0 0,1 0,0 0,0 1,0 0,-1 0,0 0"
	arm := func(points string) stroke { return stroke{points: points, from: "y"} }
	side := func(left, right Region) stroke { return stroke{"0 0,1 0", "a", "b", left, right} }
	for _, c := range []struct {
		name    string
		want    bool
		strokes []stroke
	}{
		{"1 a far path inside a cycle", false, []stroke{closedStroke("a", triangle, 1, 0), openStroke("2 0,3 0,2 0", 1)}},
		{"1 a far path outside a cycle", true, []stroke{closedStroke("a", triangle, 1, 0), openStroke("2 0,3 0,2 0", 0)}},
		{"1 a path inside a cycle that touches all its pipes", false,
			[]stroke{closedStroke("a", "0 0,1 0,0 1,0 0,0 1,1 0,0 0", 0, 1), openStroke("0 1,0 0,1 0", 1)}},
		{"2 a path inside a flat cycle", true, []stroke{closedStroke("a", flat, 1, 0), openStroke("0 0,1 0", 1)}},
		{"2 a path inside a loop in a disc", false, []stroke{closedStroke("a", "0 0,0 0", 1, 0), openStroke("0 0,1 0", 1)}},
		{"2 a dot inside a loop in a disc", true, []stroke{closedStroke("a", "0 0,0 0", 1, 0), openStroke("0 0,0 0", 1)}},
		{"3 a flat cycle counterclockwise", true, []stroke{closedStroke("a", fork, 1, 0)}},
		{"3 a flat cycle clockwise", false, []stroke{closedStroke("a", fork, 0, 1)}},
		{"3 a tail outside its cycle", true, []stroke{closedStroke("a", "1 0,0 0,1 0", 1, 0), {"1 0,2 0", "a", "", 0, 0}}},
		{"3 a tail inside its cycle", false, []stroke{closedStroke("a", "1 0,0 0,1 0", 1, 0), {"1 0,2 0", "a", "", 1, 1}}},
		{"4 a crossing of thin pipes", false, []stroke{openStroke("-1 0,0 0,1 0", 0), openStroke("0 -1,0 0,0 1", 0)}},
		{"4 a Y", true, []stroke{arm("0 0,1 0"), arm("0 0,0 1"), arm("0 0,-1 0")}},
		{"4 a mirrored Y", false, []stroke{arm("0 0,1 0"), arm("0 0,-1 0"), arm("0 0,0 1")}},
		{"5 a far path in a lens", false, []stroke{side(1, 0), side(0, 1), openStroke("2 0,3 0", 1)}},
		{"6 one ring in another", true, []stroke{closedStroke("a", triangle, 1, 0), closedStroke("b", triangle, 2, 1)}},
		{"6 the other ring in the one", true, []stroke{closedStroke("a", triangle, 2, 1), closedStroke("b", triangle, 1, 0)}},
		{"6 two rings side by side", false, []stroke{closedStroke("a", triangle, 1, 0), closedStroke("b", triangle, 2, 0)}},
		{"7 loose paths in two lenses", true, []stroke{side(1, 0), side(2, 1), side(0, 2), openStroke("0 0,1 0", 2), openStroke(flat, 1)}},
		{"7 a spur that opens one way", true, []stroke{openStroke("0 1,1 0,2 0,1 0,0 -1", 0), openStroke("0 0,1 0,2 0", 0)}},
		{"7 a spur that opens the other way", true, []stroke{openStroke("0 -1,1 0,2 0,1 0,0 1", 0), openStroke("0 0,1 0,2 0", 0)}},
	} {
		t.Run(c.name, func(t *testing.T) {
			in, left := sketch(t, c.strokes...)
			class := sketchClass(t, in, left)
			if got, brute := mustDecide(t, in, class).Separable, bruteForceInClass(in, class); got != c.want || brute != c.want {
				t.Errorf("Decide says %v and brute force %v", got, brute)
			}
		})
	}
}

// The derivative alone, with no fusing before it and no witness after.
func acceptsClass(t *testing.T, in *Instance, class *Embedding[Dart]) bool {
	t.Helper()
	s, err := solveInClass(t.Context(), newIndex(in), class)
	if err == nil && s != nil {
		err = verify(in, s, class)
	}
	if err != nil {
		t.Fatalf("%+v in class %+v: %v", in, class, err)
	}
	return s != nil
}

// Brute force cannot reach wide pipes, so here the solvers check each other.
func TestSolversAgree(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 0))
	wide := []recipe{
		{clusters: 3, pipes: 2, lines: 3, steps: 25, spur: 0.4},
		{clusters: 4, pipes: 4, lines: 4, steps: 16, spur: 0.1},
		{clusters: 3, pipes: 3, lines: 12, steps: 3, spur: 0.3, join: 0.6, inner: 0.2},
	}
	yes, no := 0, 0
	for i := range 1500 {
		in := randomInstance(rng, wide[i%len(wide)])
		if i%4 == 0 {
			in = squeezedGrid{
				side: 4 + rng.IntN(12), cellWidth: 1 + rng.IntN(3), cellHeight: 2 + rng.IntN(12),
				keep: 0.2 + 0.8*rng.Float64(), cycles: rng.Float64(), maxDegree: 2 + rng.IntN(4),
			}.instance(rng)
		}
		nestH(rng, in)
		s, err := contract(t.Context(), in)
		if err != nil || mustDecide(t, in, nil).Separable != (s != nil) {
			t.Fatalf("%+v: Decide and contraction differ (%v)", in, err)
		}
		if s != nil {
			yes++
			if scatterDots(rng, newIndex(in), s); !acceptsClass(t, in, classOf(in, s)) {
				t.Fatalf("%+v: the derivative refuses the class of %+v", in, s)
			}
		} else {
			no++
		}
		if class := randomClass(rng, in, s); class != nil && acceptsClass(t, in, class) && s == nil {
			t.Fatalf("%+v: contraction misses the class %+v", in, class)
		}
	}
	if yes < 250 || no < 250 {
		t.Errorf("too one-sided: %d yes, %d no", yes, no)
	}
}
