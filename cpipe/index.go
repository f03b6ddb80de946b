package cpipe

import "github.com/unlap/unlap/internal/flat"

// nones returns n indices that are all None.
func nones[T ~int32](n int) []T { return flat.Filled[T](n, None) }

// An index holds the inverses of a valid instance's maps. It is never changed.
type index struct {
	*Instance
	portsAt flat.ListsOf[Port] // by cluster, counterclockwise
	dartsIn flat.ListsOf[Dart] // by port
	dartsAt flat.ListsOf[Dart] // by vertex
	place   []int32            // of each port in portsAt
	block   []Vertex           // the least vertex of each vertex's block
	inner   []bool             // by vertex: its block has inner edges
}

func newIndex(in *Instance) *index {
	ix := &index{
		Instance: in,
		portsAt:  flat.Group[Port](in.PortCluster, in.Clusters),
		dartsIn:  flat.Group[Dart](in.DartPort, len(in.PortCluster)),
		dartsAt:  flat.Group[Dart](in.DartVertex, len(in.VertexCluster)),
		place:    make([]int32, len(in.PortCluster)),
		inner:    make([]bool, len(in.VertexCluster)),
	}
	for c := range int32(ix.portsAt.Len()) {
		ports := ix.portsAt.At(c)
		for i := 1; i < len(ports); i++ {
			ports[i] = in.H.Next[ports[i-1]]
			ix.place[ports[i]] = int32(i)
		}
	}
	blocks := flat.NewSets[Vertex](len(in.VertexCluster))
	for d, p := range in.DartPort {
		if p == None {
			blocks.Unite(in.DartVertex[d], in.DartVertex[d^1])
			ix.inner[in.DartVertex[d]] = true
		}
	}
	ix.block = blocks.Names()
	return ix
}

// width returns the number of strands in the pipe of p.
func (ix *index) width(p Port) int32 { return ix.dartsIn.Size(int32(p)) }

// blockOf returns the block that d leaves.
func (ix *index) blockOf(d Dart) Vertex { return ix.block[ix.DartVertex[d]] }

// clusterOf returns the cluster that d leaves.
func (in *Instance) clusterOf(d Dart) Cluster { return in.VertexCluster[in.DartVertex[d]] }

// offset returns how many steps counterclockwise lead from port p to port q.
func (ix *index) offset(p, q Port) int32 {
	steps := ix.place[q] - ix.place[p]
	if steps < 0 {
		steps += ix.portsAt.Size(int32(ix.PortCluster[p]))
	}
	return steps
}

// rotations returns the rotations that an order gives to vertices with no inner
// edge: their legs as they come round the disc. Inner darts follow in any order.
func (ix *index) rotations(rank []int32) []Dart {
	legs := make([]Dart, len(ix.dartsIn.Items))
	next := make([]Dart, len(ix.DartPort))
	last := nones[Dart](len(ix.VertexCluster))
	add := func(d Dart) {
		v := ix.DartVertex[d]
		next[d] = d
		if before := last[v]; before != None {
			next[d], next[before] = next[before], d
		}
		last[v] = d
	}
	for d, p := range ix.DartPort {
		switch {
		case p == None:
			add(Dart(d))
		case p&1 == 0:
			legs[ix.dartsIn.Start[p]+rank[d/2]] = Dart(d)
		default:
			legs[ix.dartsIn.Start[p+1]-1-rank[d/2]] = Dart(d)
		}
	}
	for _, p := range ix.portsAt.Items {
		for _, d := range legs[ix.dartsIn.Start[p]:ix.dartsIn.Start[p+1]] {
			add(d)
		}
	}
	return next
}

// listedRanks returns the order in which ix lists the strands at even ports.
func listedRanks(ix *index) []int32 {
	rank := nones[int32](len(ix.DartPort) / 2)
	for p := int32(0); p < int32(ix.dartsIn.Len()); p += 2 {
		for i, d := range ix.dartsIn.At(p) {
			rank[d/2] = int32(i)
		}
	}
	return rank
}

// regionsAround returns, for each cluster, a region of H that touches it.
func (in *Instance) regionsAround() []Region {
	around := make([]Region, in.Clusters)
	copy(around, in.Around)
	for p, c := range in.PortCluster {
		around[c] = in.H.Left[p]
	}
	return around
}
