package cpipe

import (
	"math/rand/v2"
	"slices"

	"github.com/unlap/unlap/internal/flat"
)

// A recipe bounds the parts of a random instance.
type recipe struct {
	clusters, pipes int
	lines, steps    int     // walks on H, and the edges of each
	spur            float64 // the chance that a step turns back
	join            float64 // the chance that an end takes a vertex that is already there
	inner           float64 // the chance that a step stays in its cluster
	loops           bool    // whether H may have loops
}

// smallRecipes are mostly within reach of bruteForce.
var smallRecipes = []recipe{
	{clusters: 4, pipes: 5, lines: 3, steps: 6, spur: 0.2},
	{clusters: 4, pipes: 5, lines: 4, steps: 4, spur: 0.2, join: 0.7},
	{clusters: 3, pipes: 3, lines: 3, steps: 6, spur: 0.05, join: 1},
	{clusters: 2, pipes: 1, lines: 7, steps: 2, spur: 0.5, join: 0.9},
	{clusters: 3, pipes: 3, lines: 6, steps: 3, spur: 0.3, join: 0.8, inner: 0.4},
	{clusters: 5, pipes: 4, lines: 5, steps: 4, spur: 0.2, join: 0.6, inner: 0.15, loops: true},
}

// randomInstance returns random walks on a random plane graph, which may have
// parallel and empty pipes. H has no Left.
func randomInstance(rng *rand.Rand, r recipe) *Instance {
	in := &Instance{Clusters: r.clusters}
	for try := 0; try < 10*r.pipes && len(in.PortCluster) < 2*r.pipes; try++ {
		if a, b := rng.IntN(r.clusters), rng.IntN(r.clusters); a != b || r.loops {
			addRandomPipe(rng, in, Cluster(a), Cluster(b))
		}
	}
	portsAt := flat.Group[Port](in.PortCluster, in.Clusters)
	vertexIn := func(c Cluster, join float64) Vertex {
		if there := indicesOf[Vertex](in.VertexCluster, c); len(there) > 0 && rng.Float64() < join {
			return there[rng.IntN(len(there))]
		}
		in.VertexCluster = append(in.VertexCluster, c)
		return Vertex(len(in.VertexCluster) - 1)
	}
	for range 1 + r.lines/2 + rng.IntN(r.lines-r.lines/2) {
		c, back := Cluster(rng.IntN(r.clusters)), Port(None)
		v := vertexIn(c, r.join)
		for left := rng.IntN(r.steps); left >= 0; left-- {
			p, q := Port(None), Port(None)
			if ports := portsAt.At(int32(c)); len(ports) > 0 && rng.Float64() >= r.inner {
				if p = back; p == None || rng.Float64() >= r.spur {
					for p = ports[rng.IntN(len(ports))]; p == back && len(ports) > 1; {
						p = ports[rng.IntN(len(ports))]
					}
				}
				q, back, c = p^1, p^1, in.PortCluster[p^1]
			} else if r.inner == 0 {
				break
			}
			join := 0.0
			if left == 0 {
				join = r.join
			}
			w := vertexIn(c, join)
			in.DartVertex, in.DartPort = append(in.DartVertex, v, w), append(in.DartPort, p, q)
			v = w
		}
	}
	return in
}

// addRandomPipe joins random corners of two clusters, unless H would not be plane.
func addRandomPipe(rng *rand.Rand, in *Instance, a, b Cluster) {
	next, at := slices.Clone(in.H.Next), in.PortCluster
	for _, c := range []Cluster{a, b} {
		p := Port(len(next))
		next = append(next, p)
		if there := indicesOf[Port](at, c); len(there) > 0 {
			before := there[rng.IntN(len(there))]
			next[p], next[before] = next[before], p
		}
		at = append(at, c)
	}
	if _, err := validateEmbedding(&Embedding[Port]{Next: next}, at, in.Clusters, false, "port", "cluster"); err == nil {
		in.H.Next, in.PortCluster = next, at
	}
}

func indicesOf[I ~int32, T comparable](values []T, want T) []I {
	var found []I
	for i, x := range values {
		if x == want {
			found = append(found, I(i))
		}
	}
	return found
}
