package cpipe

import (
	"context"
	"slices"

	"github.com/unlap/unlap/internal/flat"
)

// completeRotations fills in the rotations that no solver has set. Those of plain
// vertices follow from the order.
func completeRotations(ctx context.Context, ix *index, s *Solution) error {
	unsolved := nones[Vertex](len(ix.DartPort))
	for d, next := range ix.rotations(s.Rank) {
		if s.Next[d] == None {
			if s.Next[d] = next; ix.inner[ix.DartVertex[d]] {
				unsolved[d] = ix.blockOf(Dart(d))
			}
		}
	}
	blocks := flat.Group[Dart](unsolved, len(ix.block))
	for b := range int32(blocks.Len()) {
		if blocks.Size(b) > 0 {
			if err := embedBlock(ctx, ix, blocks.At(b), s.Next); err != nil {
				return err
			}
		}
	}
	return nil
}

// embedBlock gives a block of a failed tangle rotations that draw it alone in
// its disc with no crossing: if it can, with its legs in the order of their ports.
func embedBlock(ctx context.Context, ix *index, darts, next []Dart) error {
	for _, byPort := range []bool{true, false} {
		alone, old := isolateBlock(ix, darts, byPort)
		s, err := contract(ctx, alone)
		if err != nil {
			return err
		}
		if s == nil {
			continue
		}
		for d, was := range old {
			if was != None {
				next[was] = old[s.Next[d]]
			}
		}
		break
	}
	return nil
}

// isolateBlock returns the instance of one block whose legs have loose ends, in
// their own pipes or all in one, and which dart of ix each of its darts is.
func isolateBlock(ix *index, darts []Dart, byPort bool) (*Instance, []Dart) {
	var places []int32
	var vertices []Vertex
	placeOf := func(d Dart) int32 {
		if byPort {
			return ix.place[ix.DartPort[d]]
		}
		return 0
	}
	for _, d := range darts {
		if vertices = append(vertices, ix.DartVertex[d]); ix.DartPort[d] != None {
			places = append(places, placeOf(d))
		}
	}
	slices.Sort(places)
	slices.Sort(vertices)
	places, vertices = slices.Compact(places), slices.Compact(vertices)
	in := &Instance{Clusters: 1 + len(places), VertexCluster: make([]Cluster, len(vertices))}
	for i := range places {
		in.PortCluster = append(in.PortCluster, 0, Cluster(i+1))
		in.H.Next = append(in.H.Next, Port(2*((i+1)%len(places))), Port(2*i+1))
	}
	vertexOf := func(d Dart) Vertex {
		v, _ := slices.BinarySearch(vertices, ix.DartVertex[d])
		return Vertex(v)
	}
	var old []Dart
	for _, d := range darts {
		if ix.DartPort[d] == None { // its twin comes just before or after it
			old, in.DartVertex, in.DartPort = append(old, d), append(in.DartVertex, vertexOf(d)), append(in.DartPort, None)
			continue
		}
		pipe, _ := slices.BinarySearch(places, placeOf(d))
		old, in.DartPort = append(old, d, None), append(in.DartPort, Port(2*pipe), Port(2*pipe+1))
		in.DartVertex = append(in.DartVertex, vertexOf(d), Vertex(len(in.VertexCluster)))
		in.VertexCluster = append(in.VertexCluster, Cluster(pipe+1))
	}
	return in, old
}
