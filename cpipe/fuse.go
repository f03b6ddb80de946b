package cpipe

// A fusion is an instance with its redundant clusters suppressed (section 4.1),
// so that each pipe stands for a run of the source's pipes, and each strand for
// a path along it. Fusing makes no loop, and drops vertices that have no edge.
// It keeps a strand's direction wherever the path has one.
type fusion struct {
	Instance
	source *Instance

	sourceCluster []Cluster // by cluster
	sourcePort    []Port    // by port
	sourceVertex  []Vertex  // by vertex
	sourceDart    []Dart    // by dart
	// along is, for each edge of the source, the dart that runs the way of its even dart.
	along []Dart
}

// fuse suppresses the redundant clusters of a valid instance.
func fuse(in *Instance) *fusion {
	// Darts at one vertex of degree two are mates.
	first, mate := nones[Dart](len(in.VertexCluster)), nones[Dart](len(in.DartVertex))
	redundant := make([]bool, in.Clusters)
	for p, q := range in.H.Next {
		redundant[in.PortCluster[p]] = q != Port(p) && in.H.Next[q] == Port(p)
	}
	for d, v := range in.DartVertex {
		if other := first[v]; other == None {
			first[v] = Dart(d)
		} else if mate[other] == None && in.DartPort[d] != in.DartPort[other] {
			mate[d], mate[other] = other, Dart(d)
		}
	}
	for d, other := range mate {
		if other == None || in.DartPort[d] == None {
			redundant[in.clusterOf(Dart(d))] = false
		}
	}
	f := &fusion{source: in}
	port := f.fusePipes(redundant)
	cluster := nones[Cluster](in.Clusters)
	for c := range Cluster(in.Clusters) {
		if !redundant[c] {
			cluster[c] = Cluster(len(f.sourceCluster))
			f.sourceCluster = append(f.sourceCluster, c)
		}
	}
	f.Clusters = len(f.sourceCluster)
	f.PortCluster, f.H.Next = make([]Cluster, len(f.sourcePort)), make([]Port, len(f.sourcePort))
	for p, source := range f.sourcePort {
		f.PortCluster[p], f.H.Next[p] = cluster[in.PortCluster[source]], port[in.H.Next[source]]
	}
	vertex := nones[Vertex](len(in.VertexCluster))
	for v, c := range in.VertexCluster {
		if !redundant[c] && first[v] != None {
			vertex[v] = Vertex(len(f.sourceVertex))
			f.sourceVertex = append(f.sourceVertex, Vertex(v))
			f.VertexCluster = append(f.VertexCluster, cluster[c])
		}
	}
	f.fuseStrands(mate, vertex, port)
	return f
}

// fusePipes finds the runs and returns the new number of each port at an end of
// one. It keeps enough of the redundant clusters that no run closes up.
func (f *fusion) fusePipes(redundant []bool) []Port {
	in := f.source
	port, done := nones[Port](len(in.PortCluster)), make([]bool, len(in.PortCluster)/2)
	run := func(from Port) {
		for p := from; !done[p/2]; {
			done[p/2] = true
			c, next := in.PortCluster[p^1], in.H.Next[p^1]
			if !redundant[c] || in.PortCluster[next^1] == in.PortCluster[from] {
				port[from], port[p^1] = Port(len(f.sourcePort)), Port(len(f.sourcePort)+1)
				f.sourcePort = append(f.sourcePort, from, p^1)
				if !redundant[c] {
					return
				}
				redundant[c], from = false, next
			}
			p = next
		}
	}
	for p, c := range in.PortCluster {
		if !redundant[c] {
			run(Port(p))
		}
	}
	for p, c := range in.PortCluster {
		if !done[p/2] { // on a ring
			redundant[c] = false
			run(Port(p))
		}
	}
	return port
}

// fuseStrands follows each path between kept vertices, from an even dart if it
// starts with one at either end.
func (f *fusion) fuseStrands(mate []Dart, vertex []Vertex, port []Port) {
	in := f.source
	f.along = nones[Dart](len(mate) / 2)
	for parity := range Dart(2) {
		for from := parity; int(from) < len(mate); from += 2 {
			if f.along[from/2] != None || vertex[in.DartVertex[from]] == None {
				continue
			}
			for d := from; ; d = mate[d^1] {
				f.along[d/2] = Dart(len(f.sourceDart)) | d&1
				if vertex[in.DartVertex[d^1]] != None {
					f.sourceDart = append(f.sourceDart, from, d^1)
					break
				}
			}
		}
	}
	f.DartVertex, f.DartPort = make([]Vertex, len(f.sourceDart)), nones[Port](len(f.sourceDart))
	for d, source := range f.sourceDart {
		f.DartVertex[d] = vertex[in.DartVertex[source]]
		if p := in.DartPort[source]; p != None {
			f.DartPort[d] = port[p]
		}
	}
}

// inClass returns the fused instance under a class of its source.
func (f *fusion) inClass(class *Embedding[Dart]) *problem {
	in := f.Instance
	in.H.Left, in.Around = make([]Region, len(f.sourcePort)), make([]Region, f.Clusters)
	for p, source := range f.sourcePort {
		in.H.Left[p] = f.source.H.Left[source]
	}
	around := f.source.regionsAround()
	for c, source := range f.sourceCluster {
		in.Around[c] = around[source]
	}
	fused := &Embedding[Dart]{Next: make([]Dart, len(f.sourceDart)), Left: make([]Region, len(f.sourceDart))}
	for d, source := range f.sourceDart {
		next := class.Next[source]
		fused.Next[d], fused.Left[d] = f.along[next/2]^next&1, class.Left[source]
	}
	return newProblem(&in, fused)
}

// lift returns the solution of the source that s, a solution of f, stands for.
func (f *fusion) lift(s *Solution) *Solution {
	in := f.source
	out := &Solution{Rank: make([]int32, len(f.along)), Next: make([]Dart, len(in.DartPort)), Crossings: s.Crossings}
	width := make([]int32, len(f.PortCluster))
	for _, p := range f.DartPort {
		if p != None {
			width[p]++
		}
	}
	for e, d := range f.along {
		out.Rank[e] = s.Rank[d/2]
		if p := f.DartPort[d]; p != None && (p^in.DartPort[2*e])&1 != 0 {
			out.Rank[e] = width[p] - 1 - s.Rank[d/2]
		}
	}
	// Suppressed vertices have degree two. The others are overwritten.
	last := make([]Dart, len(in.VertexCluster))
	for d, v := range in.DartVertex {
		last[v] = Dart(d)
	}
	for d, v := range in.DartVertex {
		out.Next[d], last[v] = last[v], Dart(d)
	}
	for d, next := range s.Next {
		out.Next[f.sourceDart[d]] = f.sourceDart[next]
	}
	for _, dot := range s.Dots {
		out.Dots = append(out.Dots, dot.through(f.sourceDart))
	}
	if s.Root != nil {
		out.Root = nones[Dart](len(in.VertexCluster))
		for v, d := range s.Root {
			if d != None {
				out.Root[f.sourceVertex[v]] = f.sourceDart[d]
			}
		}
	}
	return out
}

// through renames the darts of a dot.
func (dot Dot) through(name []Dart) Dot {
	if dot.Host != None {
		dot.Host = name[dot.Host]
	}
	return Dot{Outer: name[dot.Outer], Host: dot.Host}
}
