package disc

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
)

// A sample is the contents of cluster 0. Vertex 0 stands for all that is outside
// it, so the edges at that vertex are the legs.
type sample struct {
	in     cpipe.Instance
	s      cpipe.Solution
	mouths []Mouth
}

func newSample() *sample { return &sample{in: cpipe.Instance{VertexCluster: []cpipe.Cluster{1}}} }

func (x *sample) addVertex() cpipe.Vertex {
	x.in.VertexCluster = append(x.in.VertexCluster, 0)
	return cpipe.Vertex(len(x.in.VertexCluster) - 1)
}

// addDart adds a dart at v, in the corner left of another unless that is None.
func (x *sample) addDart(v cpipe.Vertex, corner cpipe.Dart) cpipe.Dart {
	d := cpipe.Dart(len(x.s.Next))
	x.in.DartVertex, x.s.Next = append(x.in.DartVertex, v), append(x.s.Next, d)
	if corner != cpipe.None {
		x.s.Next[d], x.s.Next[corner] = x.s.Next[corner], d
	}
	return d
}

// sprout adds an edge to a new vertex, and returns its dart there.
func (x *sample) sprout(corner cpipe.Dart) cpipe.Dart {
	x.addDart(x.in.DartVertex[corner], corner)
	return x.addDart(x.addVertex(), cpipe.None)
}

func (x *sample) join(a, b cpipe.Dart) cpipe.Dart {
	x.addDart(x.in.DartVertex[a], a)
	return x.addDart(x.in.DartVertex[b], b)
}

// face lists the darts that have d's face on their left, in reverse.
func (x *sample) face(d cpipe.Dart) []cpipe.Dart {
	walk := []cpipe.Dart{d}
	for e := x.s.Next[d] ^ 1; e != d; e = x.s.Next[e] ^ 1 {
		walk = append(walk, e)
	}
	return walk
}

// grow adds a plane component that starts at v, and returns its darts in the cluster.
func (x *sample) grow(rng *rand.Rand, v cpipe.Vertex, edges int, cycles float64) (darts []cpipe.Dart) {
	first := x.addDart(v, cpipe.None)
	x.addDart(x.addVertex(), cpipe.None)
	for range edges {
		a := first + cpipe.Dart(rng.IntN(len(x.s.Next)-int(first)))
		face := x.face(a)
		if b := face[rng.IntN(len(face))]; rng.Float64() < cycles && x.in.DartVertex[a]+x.in.DartVertex[b] > 0 {
			x.join(a, b)
		} else {
			x.sprout(a)
		}
	}
	for d := first; int(d) < len(x.s.Next); d++ {
		if x.in.DartVertex[d] != 0 {
			darts = append(darts, d)
		}
	}
	return darts
}

// finish marks the legs, and puts their mouths at the angles that are asked for.
func (x *sample) finish(angles func(n int) []float64) *sample {
	x.in.DartPort = slices.Repeat([]cpipe.Port{cpipe.None}, len(x.s.Next))
	if first := cpipe.Dart(slices.Index(x.in.DartVertex, 0)); first != cpipe.None {
		for d := first; x.in.DartPort[d] == cpipe.None; d = x.s.Next[d] {
			x.in.DartPort[d], x.in.DartPort[d^1] = 1, 0
			x.mouths = append(x.mouths, Mouth{Leg: d ^ 1})
		}
	}
	slices.Reverse(x.mouths)
	for i, angle := range angles(len(x.mouths)) {
		x.mouths[i].At = orb.Point{math.Cos(angle), math.Sin(angle)}
	}
	return x
}

// spaced puts mouths evenly on a share of the circle.
func spaced(share float64) func(int) []float64 {
	return func(n int) (angles []float64) {
		for i := range n {
			angles = append(angles, 1+2*math.Pi*share*float64(i)/float64(n))
		}
		return angles
	}
}

// randomSample has loops, parallel edges, nested dots, and now and then no legs.
func randomSample(rng *rand.Rand, edges, dots int, angles func(int) []float64) *sample {
	x := newSample()
	var hosts []cpipe.Dart
	if dots == 0 || rng.IntN(4) > 0 {
		hosts = x.grow(rng, 0, edges, rng.Float64())
	}
	for range dots {
		darts := x.grow(rng, x.addVertex(), rng.IntN(6), rng.Float64())
		dot := cpipe.Dot{Outer: darts[rng.IntN(len(darts))], Host: cpipe.None}
		if len(hosts) > 0 {
			dot.Host = hosts[rng.IntN(len(hosts))]
		}
		x.s.Dots, hosts = append(x.s.Dots, dot), append(hosts, darts...)
	}
	return x.finish(angles)
}

// deadEnd is a path of n edges from one leg.
func deadEnd(n int) *sample {
	x := newSample()
	x.addDart(0, cpipe.None)
	tip := x.addDart(x.addVertex(), cpipe.None)
	for range n {
		tip = x.sprout(tip)
	}
	return x.finish(spaced(1))
}

// onion is n loops, each a dot inside the one before.
func onion(n int) *sample {
	x, host := newSample(), cpipe.Dart(cpipe.None)
	for range n {
		v := x.addVertex()
		d := x.addDart(v, cpipe.None)
		x.s.Dots = append(x.s.Dots, cpipe.Dot{Outer: x.addDart(v, d), Host: host})
		host = d
	}
	return x.finish(spaced(1))
}

// fan is n parallel edges, or n loops side by side.
func fan(n int, loops bool) *sample {
	x := deadEnd(1)
	x.mouths = nil
	for range n {
		if loops {
			x.join(2, 2)
		} else {
			x.join(2, cpipe.Dart(slices.Index(x.s.Next, 3)))
		}
	}
	return x.finish(spaced(1))
}
