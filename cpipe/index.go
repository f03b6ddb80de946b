package cpipe

// groups holds a list for each key in one flat slice.
type groups[T ~int32] struct {
	start []int32 // list k is items[start[k]:start[k+1]]
	items []T
}

// groupBy lists, for each key below n, the indices that have it, ascending.
// Those whose key is None are left out.
func groupBy[T, K ~int32](keys []K, n int) groups[T] {
	start := make([]int32, n+2)
	for _, k := range keys {
		if k != None {
			start[k+2]++
		}
	}
	for k := 2; k < len(start); k++ {
		start[k] += start[k-1]
	}
	items := make([]T, start[n+1])
	for i, k := range keys {
		if k != None {
			items[start[k+1]] = T(i)
			start[k+1]++
		}
	}
	return groups[T]{start[:n+1], items}
}

func (g groups[T]) of(key int32) []T     { return g.items[g.start[key]:g.start[key+1]] }
func (g groups[T]) size(key int32) int32 { return g.start[key+1] - g.start[key] }
func (g groups[T]) count() int32         { return int32(len(g.start) - 1) }

// nones returns n indices that are all None.
func nones[T ~int32](n int) []T {
	s := make([]T, n)
	for i := range s {
		s[i] = None
	}
	return s
}

// sequence returns the indices below n.
func sequence[T ~int32](n int) []T {
	s := make([]T, n)
	for i := range s {
		s[i] = T(i)
	}
	return s
}

// disjointSets is a union-find structure. Each set is named by its least member.
type disjointSets[T ~int32] []T

func newDisjointSets[T ~int32](n int) disjointSets[T] { return sequence[T](n) }

func (s disjointSets[T]) find(x T) T {
	for s[x] != x {
		s[x] = s[s[x]]
		x = s[x]
	}
	return x
}

// unite reports whether a and b were in different sets.
func (s disjointSets[T]) unite(a, b T) bool {
	a, b = s.find(a), s.find(b)
	s[max(a, b)] = min(a, b)
	return a != b
}

// names returns the name of each member's set, in the memory of s.
func (s disjointSets[T]) names() []T {
	for i, parent := range s {
		s[i] = s[parent]
	}
	return s
}

// An index holds the inverses of a valid instance's maps. It is never changed.
type index struct {
	*Instance
	portsAt groups[Port] // by cluster, counterclockwise
	dartsIn groups[Dart] // by port
	dartsAt groups[Dart] // by vertex
	place   []int32      // of each port in portsAt
	block   []Vertex     // the least vertex of each vertex's block
	inner   []bool       // by vertex: its block has inner edges
}

func newIndex(in *Instance) *index {
	ix := &index{
		Instance: in,
		portsAt:  groupBy[Port](in.PortCluster, in.Clusters),
		dartsIn:  groupBy[Dart](in.DartPort, len(in.PortCluster)),
		dartsAt:  groupBy[Dart](in.DartVertex, len(in.VertexCluster)),
		place:    make([]int32, len(in.PortCluster)),
		inner:    make([]bool, len(in.VertexCluster)),
	}
	for c := range ix.portsAt.count() {
		ports := ix.portsAt.of(c)
		for i := 1; i < len(ports); i++ {
			ports[i] = in.H.Next[ports[i-1]]
			ix.place[ports[i]] = int32(i)
		}
	}
	blocks := newDisjointSets[Vertex](len(in.VertexCluster))
	for d, p := range in.DartPort {
		if p == None {
			blocks.unite(in.DartVertex[d], in.DartVertex[d^1])
			ix.inner[in.DartVertex[d]] = true
		}
	}
	ix.block = blocks.names()
	return ix
}

// width returns the number of strands in the pipe of p.
func (ix *index) width(p Port) int32 { return ix.dartsIn.size(int32(p)) }

// blockOf returns the block that d leaves.
func (ix *index) blockOf(d Dart) Vertex { return ix.block[ix.DartVertex[d]] }

// clusterOf returns the cluster that d leaves.
func (in *Instance) clusterOf(d Dart) Cluster { return in.VertexCluster[in.DartVertex[d]] }

// offset returns how many steps counterclockwise lead from port p to port q.
func (ix *index) offset(p, q Port) int32 {
	steps := ix.place[q] - ix.place[p]
	if steps < 0 {
		steps += ix.portsAt.size(int32(ix.PortCluster[p]))
	}
	return steps
}

// rotations returns the rotations that an order gives to vertices with no inner
// edge: their legs as they come round the disc. Inner darts follow in any order.
func (ix *index) rotations(rank []int32) []Dart {
	legs := make([]Dart, len(ix.dartsIn.items))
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
			legs[ix.dartsIn.start[p]+rank[d/2]] = Dart(d)
		default:
			legs[ix.dartsIn.start[p+1]-1-rank[d/2]] = Dart(d)
		}
	}
	for _, p := range ix.portsAt.items {
		for _, d := range legs[ix.dartsIn.start[p]:ix.dartsIn.start[p+1]] {
			add(d)
		}
	}
	return next
}

// listedRanks returns the order in which ix lists the strands at even ports.
func listedRanks(ix *index) []int32 {
	rank := nones[int32](len(ix.DartPort) / 2)
	for p := int32(0); p < ix.dartsIn.count(); p += 2 {
		for i, d := range ix.dartsIn.of(p) {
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
