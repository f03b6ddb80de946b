// Package cpipe decides c-planarity with embedded pipes, after Fulek,
// "Embedding graphs into embedded graphs", section 4. It sees no coordinates.
//
// H is a plane graph. Its vertices are clusters, each thickened to a disc, and
// its edges are pipes. G₀ is a graph that γ maps into H: each vertex to a
// cluster, and each edge either along one pipe (a strand) or into one cluster
// (an inner edge). The question is whether the strands can be ordered in each
// pipe so that nothing crosses in any disc.
//
// A block is a component of G₀ inside one disc, and its legs are the darts of
// the strands that leave it. A dot is a block with no legs.
package cpipe

// The index types. Each counts from 0.
type (
	// A Cluster is a vertex of H.
	Cluster int32
	// A Port is one end of a pipe, the paper's valve. Pipe p runs from port 2p
	// to port 2p+1.
	Port int32
	// A Vertex is a vertex of G₀.
	Vertex int32
	// An Edge is an edge of G₀.
	Edge int32
	// A Dart is one end of an edge, looking along it. Edge e runs from dart 2e
	// to dart 2e+1.
	Dart int32
	// A Region is a face of an embedding, with all its boundary walks. The
	// unbounded one is 0, and each other comes after the one around it.
	Region int32
)

// None stands for no index, in any of the index types.
const None = -1

// An Embedding is an isotopy class of a plane graph: its rotations, its outer
// face and the nesting of its components. D is Port for H and Dart for G₀.
type Embedding[D Port | Dart] struct {
	// Next is the next dart counterclockwise about the same vertex.
	Next []D
	// Left is the region on the left of each dart.
	Left []Region
}

// An Instance is the triple (G₀, H, γ). Both graphs may have loops and parallel
// edges, and a pipe may be empty. A vertex with no edge plays no part.
type Instance struct {
	// H must be plane. It needs its Left only when a class is asked for.
	H Embedding[Port]
	// Clusters is the number of vertices of H.
	Clusters int
	// PortCluster is the cluster of each port.
	PortCluster []Cluster
	// Around is, for each cluster with no pipe, the region of H that it lies
	// in. It is read only when a class is asked for; nil means region 0.
	Around []Region

	// VertexCluster is γ on vertices.
	VertexCluster []Cluster
	// DartVertex is the vertex that each dart leaves.
	DartVertex []Vertex
	// DartPort is γ on edges: the port through which each dart leaves its
	// cluster, or None on an inner edge.
	DartPort []Port
	// Own may say, for each dart, whether its pass had a vertex in its cluster
	// before G was subdivided. It only tells bridges from other crossings; nil
	// means that there are none.
	Own []bool
}

// A Solution is an order in every pipe, with what else it takes to draw it.
type Solution struct {
	// Rank is each edge's place in its pipe, from 0 on the right as seen from
	// the pipe's even port; None for an inner edge. So ranks rise
	// counterclockwise about the cluster at an even port, and fall at an odd one.
	Rank []int32
	// Next is the next dart counterclockwise about the same vertex.
	Next []Dart
	// Dots places the blocks that have edges but no legs, each after its host's.
	Dots []Dot
	// Root is nil if nothing crosses. Otherwise it has, for each vertex of three
	// or more legs that is crossed, the leg at whose mouth it sits, and None for
	// the other vertices.
	Root []Dart
	// Crossings counts the pairs of chords that cross in the discs.
	Crossings int
}

// A Dot says where a block with no legs lies in its disc.
type Dot struct {
	// Outer is a dart of the dot that has the dot's outside on its left.
	Outer Dart
	// Host is a dart in the same cluster in whose left face the dot lies. It is
	// None in the outermost face of a cluster with no strands.
	Host Dart
}
