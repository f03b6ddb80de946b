package cpipe

import (
	"math/rand/v2"
	"testing"

	"github.com/unlap/unlap/internal/flat"
)

// twoWayCity returns a grid of streets, each drawn once for each direction and
// joined at its ends. Two streets pass without a join at one crossing in ten.
func twoWayCity(rng *rand.Rand, side int) *Instance {
	const block = 4 // pipes from one crossing to the next
	in, east, north := latticeOfPipes(side, side)
	junction := nones[Vertex](in.Clusters)
	for c := range junction {
		if c%side%block == 0 && c/side%block == 0 && rng.IntN(10) > 0 {
			junction[c], in.VertexCluster = Vertex(len(in.VertexCluster)), append(in.VertexCluster, Cluster(c))
		}
	}
	street := func(from, step int, ports []Port) {
		last := Vertex(None)
		for i := range side {
			c := from + i*step
			v := junction[c]
			if v == None {
				v, in.VertexCluster = Vertex(len(in.VertexCluster)), append(in.VertexCluster, Cluster(c))
			}
			if last != None {
				addPlantedEdge(in, last, v, ports[c-step])
			}
			last = v
		}
	}
	for i := 0; i < side; i += block {
		for range 2 {
			street(i*side, 1, east)
			street(i, side, north)
		}
	}
	return newProblem(in, nil).keep(flat.Sequence[Edge](len(in.DartPort) / 2)).Instance
}

func BenchmarkDecide(b *testing.B) {
	run := func(name string, build func(*rand.Rand) (*Instance, *Embedding[Dart]), want bool) {
		b.Run(name, func(b *testing.B) {
			in, class := build(rand.New(rand.NewPCG(9, 0)))
			b.ReportAllocs()
			for b.Loop() {
				if mustDecide(b, in, class).Separable != want {
					b.Fatal("a wrong verdict")
				}
			}
			b.ReportMetric(float64(len(in.DartPort)/2), "edges")
		})
	}
	inAny := func(name string, build func(*rand.Rand) *Instance, want bool) {
		run(name+"/any", func(rng *rand.Rand) (*Instance, *Embedding[Dart]) { return build(rng), nil }, want)
	}
	inBoth := func(name string, build func(*rand.Rand) *Instance) {
		inAny(name, build, true)
		run(name+"/class", func(rng *rand.Rand) (*Instance, *Embedding[Dart]) {
			in := build(rng)
			return in, plantClass(b, in)
		}, true)
	}
	town := squeezedGrid{side: 1000, cellWidth: 4, cellHeight: 4, keep: 0.4, cycles: 1, maxDegree: 6}
	inBoth("paths", squeezedGrid{side: 1000, cellWidth: 4, cellHeight: 4, keep: 1, maxDegree: 2}.instance)
	inBoth("town", town.instance)
	inBoth("spiral", func(*rand.Rand) *Instance { return foldedSpiral(200, 2500) })
	inBoth("trunk", func(rng *rand.Rand) *Instance { return busyTrunk(rng, 200, 5000) })
	run("town/mirrored", func(rng *rand.Rand) (*Instance, *Embedding[Dart]) {
		in := town.instance(rng)
		return in, mirrored(plantClass(b, in))
	}, false)
	inAny("city", func(rng *rand.Rand) *Instance { return twoWayCity(rng, 620) }, false)
	inAny("crossroads", func(*rand.Rand) *Instance { return twoBundles(b, 20_000, "-1 0,0 0,1 0", "0 -1,0 0,0 1") }, false)
}
