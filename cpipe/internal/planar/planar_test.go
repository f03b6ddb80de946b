package planar

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// graphOf returns a graph with no legs and no rigid vertex.
func graphOf(n int, edges [][2]int) *Graph {
	g := &Graph{Rigid: make([]bool, n), Twin: make([]int32, 2*len(edges))}
	darts := make([][]int, n)
	for e, ends := range edges {
		darts[ends[0]] = append(darts[ends[0]], 2*e)
		darts[ends[1]] = append(darts[ends[1]], 2*e+1)
	}
	arm := make([]int32, len(g.Twin))
	var count int32
	for _, list := range darts {
		for _, d := range list {
			arm[d] = count
			count++
		}
		g.End = append(g.End, count)
	}
	for d, a := range arm {
		g.Twin[a] = arm[d^1]
	}
	return g
}

// orbits counts the classes of n items that the moves join.
func orbits(n int, moves ...func(int32) int32) (count int) {
	seen := make([]bool, n)
	for first := range int32(n) {
		if !seen[first] {
			count++
		}
		for todo := []int32{first}; len(todo) > 0; todo = todo[1:] {
			if a := todo[0]; !seen[a] {
				seen[a] = true
				for _, move := range moves {
					todo = append(todo, move(a))
				}
			}
		}
	}
	return count
}

// isPlane tests rotations by Euler's formula.
func isPlane(g *Graph, next []int32) bool {
	turn := func(a int32) int32 { return next[a] }
	cross := func(a int32) int32 { return g.Twin[a] }
	n := len(next)
	faces := orbits(n, func(a int32) int32 { return turn(cross(a)) })
	return orbits(n, turn)-n/2+faces == 2*orbits(n, turn, cross)
}

// rotations returns the orders that the arms of v may have, from its first.
func rotations(g *Graph, v int) (orders [][]int32) {
	from, to := g.Arms(v)
	orders = [][]int32{nil}
	for a := from; a < to; a++ {
		var longer [][]int32
		for _, order := range orders {
			for i := min(1, len(order)); i <= len(order); i++ {
				longer = append(longer, slices.Insert(slices.Clone(order), i, a))
			}
		}
		orders = longer
	}
	return slices.DeleteFunc(orders, func(order []int32) bool {
		rest := order[min(1, len(order)):]
		return g.Rigid[v] && !slices.IsSorted(rest) && !slices.IsSortedFunc(rest, func(a, b int32) int { return int(b - a) })
	})
}

func anyPlane(g *Graph, choices [][][]int32, next []int32) bool {
	if len(choices) == 0 {
		return isPlane(g, next)
	}
	return slices.ContainsFunc(choices[0], func(order []int32) bool {
		for i, a := range order {
			next[a] = order[(i+1)%len(order)]
		}
		return anyPlane(g, choices[1:], next)
	})
}

func TestEmbedAgreesWithAllRotations(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var e Embedder
	verdicts := map[bool]int{}
	for range 3000 {
		n := 2 + rng.IntN(6)
		edges := make([][2]int, n+rng.IntN(6))
		for i := range edges {
			edges[i] = [2]int{rng.IntN(n), rng.IntN(n)}
		}
		g := graphOf(n, edges)
		choices, size := make([][][]int32, n), 1
		for v := range n {
			g.Rigid[v] = rng.IntN(2) == 0
			if from, to := g.Arms(v); to-from > 6 {
				size = 1000
			} else {
				choices[v] = rotations(g, v)
				size *= len(choices[v])
			}
		}
		if size > 500 {
			continue
		}
		next, ok := e.Embed(g)
		verdicts[ok]++
		if ok && !isPlane(g, next) || !ok && anyPlane(g, choices, make([]int32, len(g.Twin))) {
			t.Fatalf("got %v, %v for %+v", next, ok, g)
		}
		for v, orders := range choices {
			if ok && !slices.ContainsFunc(orders, func(order []int32) bool {
				for i := 1; i < len(order); i++ {
					if next[order[i-1]] != order[i] {
						return false
					}
				}
				return true
			}) {
				t.Fatalf("%v breaks vertex %d of %+v", next, v, g)
			}
		}
	}
	if min(verdicts[true], verdicts[false]) < 200 {
		t.Errorf("too one-sided: %v", verdicts)
	}
}

// A triangulation has the most edges that a planar graph can have.
func TestEmbedTriangulations(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var e Embedder
	for range 300 {
		n := 5 + rng.IntN(100)
		name := rng.Perm(n)
		edges := [][2]int{{name[0], name[1]}, {name[1], name[2]}, {name[2], name[0]}}
		faces := [][3]int{[3]int(name[:3]), [3]int(name[:3])}
		for _, v := range name[3:] {
			i := rng.IntN(len(faces))
			a, b, c := faces[i][0], faces[i][1], faces[i][2]
			edges = append(edges, [2]int{a, v}, [2]int{b, v}, [2]int{c, v})
			faces[i] = [3]int{a, b, v}
			faces = append(faces, [3]int{b, c, v}, [3]int{c, a, v})
		}
		rng.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
		for _, kept := range []int{len(edges), 2 * n, 3 * n / 2} {
			g := graphOf(n, edges[:kept])
			if next, ok := e.Embed(g); !ok || !isPlane(g, next) {
				t.Fatalf("got %v, %v for %v", next, ok, edges[:kept])
			}
		}
		a, b := rng.IntN(n), rng.IntN(n)
		want := a == b || slices.Contains(edges, [2]int{a, b}) || slices.Contains(edges, [2]int{b, a})
		if _, ok := e.Embed(graphOf(n, append(edges, [2]int{a, b}))); ok != want {
			t.Fatalf("got %v for %v with the edge %d-%d", ok, edges, a, b)
		}
	}
}

func TestEmbedADeepLadder(t *testing.T) {
	const n = 200_000
	var edges [][2]int
	for v := 0; v < n; v += 2 {
		edges = append(edges, [2]int{v, v + 1}, [2]int{v, (v + 2) % n}, [2]int{v + 1, (v + 3) % n})
	}
	g := graphOf(n, edges)
	if next, ok := new(Embedder).Embed(g); !ok || !isPlane(g, next) {
		t.Error("a closed ladder is planar")
	}
	edges[len(edges)-1][1], edges[len(edges)-2][1] = 0, 1
	if _, ok := new(Embedder).Embed(graphOf(n, edges)); ok {
		t.Error("a Möbius ladder is not planar")
	}
}

func TestEmbedInOrderIsNotMirrored(t *testing.T) {
	star := &Graph{End: []int32{4}, Rigid: []bool{false}, Twin: []int32{None, None, None, None}}
	for _, c := range []struct{ legs, next []int32 }{
		{[]int32{0, 2, 1, 3}, []int32{2, 3, 1, 0}},
		{[]int32{3, 1, 2, 0}, []int32{3, 2, 0, 1}},
	} {
		if next, _ := new(Embedder).EmbedInOrder(star, c.legs); !slices.Equal(next, c.next) {
			t.Errorf("legs %v: got %v, want %v", c.legs, next, c.next)
		}
	}
}
