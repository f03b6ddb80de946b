package cpipe

import (
	"math/rand/v2"
	"slices"

	"github.com/unlap/unlap/internal/flat"
)

// A squeezedGrid is a random part of a triangulated grid, whose cells are the
// clusters. It was plane before it was squeezed, so the verdict is yes.
type squeezedGrid struct {
	side, cellWidth, cellHeight int
	keep                        float64 // the chance that an edge is considered
	cycles                      float64 // the chance that it is taken if it closes a cycle
	maxDegree                   int
}

func (g squeezedGrid) instance(rng *rand.Rand) *Instance {
	columns, rows := (g.side-1)/g.cellWidth+1, (g.side-1)/g.cellHeight+1
	in, east, north := latticeOfPipes(columns, rows)
	for i := range g.side * g.side {
		in.VertexCluster = append(in.VertexCluster, Cluster(i/g.side/g.cellHeight*columns+i%g.side/g.cellWidth))
	}
	sets, degree := flat.NewSets[Vertex](g.side*g.side), make([]int, g.side*g.side)
	// Shuffling within bands hides the order, yet keeps neighbours near in memory.
	band := 3 * g.side * min(g.side, g.cellHeight)
	for from := 0; from < 3*g.side*g.side; from += band {
		for _, i := range rng.Perm(band) {
			u, step := (from+i)/3, [3][2]int{{1, 0}, {0, 1}, {1, 1}}[i%3]
			x, y := u%g.side+step[0], u/g.side+step[1]
			v := y*g.side + x
			if x >= g.side || y >= g.side || rng.Float64() >= g.keep || max(degree[u], degree[v]) >= g.maxDegree {
				continue
			}
			port := Port(None)
			switch c := in.VertexCluster[u]; {
			case x/g.cellWidth != u%g.side/g.cellWidth && y/g.cellHeight != u/g.side/g.cellHeight:
				continue
			case x/g.cellWidth != u%g.side/g.cellWidth:
				port = east[c]
			case in.VertexCluster[v] != c:
				port = north[c]
			}
			if sets.Unite(Vertex(u), Vertex(v)) || rng.Float64() < g.cycles {
				degree[u]++
				degree[v]++
				addPlantedEdge(in, Vertex(u), Vertex(v), port)
			}
		}
	}
	return in
}

func addPlantedEdge(in *Instance, u, v Vertex, port Port) {
	in.DartVertex = append(in.DartVertex, u, v)
	if port == None {
		in.DartPort = append(in.DartPort, None, None)
	} else {
		in.DartPort = append(in.DartPort, port, port^1)
	}
}

// latticeOfPipes returns an H whose clusters are numbered row by row, with the
// ports that lead east and north from each.
func latticeOfPipes(columns, rows int) (in *Instance, east, north []Port) {
	in = &Instance{Clusters: columns * rows}
	east, north = nones[Port](in.Clusters), nones[Port](in.Clusters)
	rings := make([][4]Port, in.Clusters) // plus 1
	lay := func(from, to, way int) Port {
		p := Port(len(in.PortCluster))
		in.PortCluster = append(in.PortCluster, Cluster(from), Cluster(to))
		rings[from][way], rings[to][way+2] = p+1, p+2
		return p
	}
	for c := range in.Clusters {
		if c%columns+1 < columns {
			east[c] = lay(c, c+1, 0)
		}
		if c+columns < in.Clusters {
			north[c] = lay(c, c+columns, 1)
		}
	}
	in.H.Next = make([]Port, len(in.PortCluster))
	for _, ring := range rings {
		ports := slices.DeleteFunc(ring[:], func(p Port) bool { return p == 0 })
		for i, p := range ports {
			in.H.Next[p-1] = ports[(i+1)%len(ports)] - 1
		}
	}
	return in, east, north
}

// addPlantedWalk adds a path through the clusters, or a cycle if closed is set.
func addPlantedWalk(in *Instance, clusters []int, closed bool, port func(from, to int) Port) {
	first := Vertex(len(in.VertexCluster))
	for i, c := range clusters {
		in.VertexCluster = append(in.VertexCluster, Cluster(c))
		if next := (i + 1) % len(clusters); next > 0 || closed {
			addPlantedEdge(in, first+Vertex(i), first+Vertex(next), port(c, clusters[next]))
		}
	}
}

// ringWalks returns walks on a ring of n clusters.
func ringWalks(n int, closed bool, walks ...[]int) *Instance {
	in := &Instance{Clusters: n}
	for c := range n {
		in.PortCluster = append(in.PortCluster, Cluster(c), Cluster((c+1)%n))
		in.H.Next = append(in.H.Next, Port((2*c+2*n-1)%(2*n)), Port((2*c+2)%(2*n)))
	}
	for _, walk := range walks {
		addPlantedWalk(in, walk, closed, func(from, to int) Port {
			if to == (from+1)%n {
				return Port(2 * from)
			}
			return Port(2*to + 1)
		})
	}
	return in
}

// woundStrip squeezes a grid into one row of cells, and winds that round a ring
// of n clusters. If it goes round just once, its ends may be sewn together.
func woundStrip(rng *rand.Rand, g squeezedGrid, n int) *Instance {
	g.cellHeight = g.side
	strip := g.instance(rng)
	n = min(n, strip.Clusters)
	in := ringWalks(n, false)
	for _, c := range strip.VertexCluster {
		in.VertexCluster = append(in.VertexCluster, c%Cluster(n))
	}
	in.DartVertex = strip.DartVertex
	for _, p := range strip.DartPort {
		in.DartPort = append(in.DartPort, p%Port(2*n)) // None stays None
	}
	for y := 0; y < g.side && n == strip.Clusters; y++ {
		if rng.Float64() < g.keep {
			addPlantedEdge(in, Vertex((y+1)*g.side-1), Vertex(y*g.side), Port(2*n-2))
		}
	}
	return in
}

// foldedSpiral returns one path that winds round a ring and comes back.
func foldedSpiral(n, laps int) *Instance {
	var walk []int
	for i := range 2*n*laps - 1 {
		walk = append(walk, min(i, 2*n*laps-2-i)%n)
	}
	return ringWalks(n, false, walk)
}

// busyTrunk returns lines that share a street. Each has a stretch of its own
// choosing, and comes from the south and leaves to the north.
func busyTrunk(rng *rand.Rand, length, lines int) *Instance {
	in, east, north := latticeOfPipes(length, 3)
	var starts, ends []int
	for range lines {
		a, b := rng.IntN(length), rng.IntN(length)
		starts, ends = append(starts, min(a, b)), append(ends, max(a, b))
	}
	slices.Sort(starts)
	slices.Sort(ends)
	for _, i := range rng.Perm(lines) {
		walk := []int{starts[i]}
		for c := starts[i]; c <= ends[i]; c++ {
			walk = append(walk, length+c)
		}
		addPlantedWalk(in, append(walk, 2*length+ends[i]), false, func(from, to int) Port {
			if to == from+1 {
				return east[from]
			}
			return north[from]
		})
	}
	return in
}
