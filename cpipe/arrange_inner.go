package cpipe

import (
	"cmp"
	"context"
	"slices"
)

// looseBlocks marks the blocks with inner edges whose rotations the verdict
// does not settle, since they lie in a tangle that failed.
func (a *arrangement) looseBlocks() []bool {
	loose := make([]bool, len(a.ix.block))
	for d, v := range a.ix.DartVertex {
		if a.ix.inner[v] && a.failed(Dart(d)) {
			loose[a.ix.block[v]] = true
		}
	}
	return loose
}

// embedBlocks gives each loose block plane rotations, if the order of its legs
// allows any.
func (a *arrangement) embedBlocks(ctx context.Context, next []Dart) error {
	loose := a.looseBlocks()
	if !slices.Contains(loose, true) {
		return nil
	}
	blockOf := nones[Vertex](len(next))
	for d := range Dart(len(next)) {
		if b := a.ix.blockOf(d); loose[b] && (a.port[d] != None || d&1 == 0) {
			blockOf[d] = b
		}
	}
	darts := groupBy[Dart](blockOf, len(loose))
	for b := range darts.count() {
		if !loose[b] {
			continue
		}
		own := darts.of(b)
		slices.SortStableFunc(own, func(x, y Dart) int { return cmp.Compare(a.seat[x], a.seat[y]) })
		s, err := contract(ctx, a.alone(own))
		if err != nil {
			return err
		}
		if s == nil {
			continue
		}
		for d, n := range s.Next {
			if from := own[d/2]; d&1 == 0 || a.port[from] == None {
				next[from^Dart(d&1)] = own[n/2] ^ n&1
			}
		}
	}
	return nil
}

// alone returns the instance of one block, with a dead-end pipe for each leg.
// Its edge i starts with darts[i], and the legs are given counterclockwise.
func (a *arrangement) alone(darts []Dart) *Instance {
	in := &Instance{Clusters: 1}
	names := map[Vertex]Vertex{}
	name := func(d Dart) Vertex {
		v := a.ix.DartVertex[d]
		if _, ok := names[v]; !ok {
			names[v], in.VertexCluster = Vertex(len(in.VertexCluster)), append(in.VertexCluster, 0)
		}
		return names[v]
	}
	for _, d := range darts {
		if a.port[d] == None {
			in.DartVertex, in.DartPort = append(in.DartVertex, name(d), name(d^1)), append(in.DartPort, None, None)
			continue
		}
		from, p, end := name(d), Port(len(in.PortCluster)), Cluster(in.Clusters)
		in.DartVertex, in.DartPort = append(in.DartVertex, from, Vertex(len(in.VertexCluster))), append(in.DartPort, p, p+1)
		in.VertexCluster, in.PortCluster = append(in.VertexCluster, end), append(in.PortCluster, 0, end)
		in.H.Next = append(in.H.Next, p+2, p+1)
		in.Clusters++
	}
	if n := len(in.H.Next); n > 0 {
		in.H.Next[n-2] = 0
	}
	return in
}
