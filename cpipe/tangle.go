package cpipe

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/par"
)

// A cut is an instance that has been cut wherever, in any class, the orders on
// one side cannot matter to the other: across each thin pipe, and at each free
// disc, which holds one vertex and no inner edge. Its components are tangles.
//
// Clusters, vertices and edges keep their numbers, and those that cutting adds
// come after them.
type cut struct {
	*problem
	whole  *index
	origin []Edge    // the edge of the whole that each edge is a part of
	tangle []Cluster // by cluster: the least cluster of its tangle
}

// freeDiscs marks the clusters in which no order can cause a crossing.
func freeDiscs(ix *index) []bool {
	free, vertices := make([]bool, ix.Clusters), make([]int32, ix.Clusters)
	for v, c := range ix.VertexCluster {
		vertices[c]++
		free[c] = vertices[c] == 1 && !ix.inner[v]
	}
	return free
}

// withRoom returns a copy of s that can take n more.
func withRoom[T any](s []T, n int) []T { return append(make([]T, 0, len(s)+n), s...) }

// cutTangles makes the cut of ix, whose free discs are given.
func cutTangles(ix *index, free []bool) *cut {
	// A port adds at most one cluster, one port and one dart, and a dart one vertex.
	ports, darts := len(ix.PortCluster), len(ix.DartPort)
	in := &Instance{
		H:             Embedding[Port]{Next: withRoom(ix.H.Next, ports)},
		Clusters:      ix.Clusters,
		PortCluster:   withRoom(ix.PortCluster, ports),
		VertexCluster: withRoom(ix.VertexCluster, darts),
		DartVertex:    withRoom(ix.DartVertex, ports),
		DartPort:      withRoom(ix.DartPort, ports),
	}
	c := &cut{whole: ix, origin: flat.Sequence[Edge](darts / 2)}
	// detach moves a port to a cluster of its own, where its strands end.
	detach := func(p Port, darts ...Dart) {
		in.H.Next[p], in.PortCluster[p] = p, Cluster(in.Clusters)
		for _, d := range darts {
			in.DartVertex[d] = Vertex(len(in.VertexCluster))
			in.VertexCluster = append(in.VertexCluster, Cluster(in.Clusters))
		}
		in.Clusters++
	}
	for cluster := range int32(ix.portsAt.Len()) {
		ports := ix.portsAt.At(cluster)
		var first, last Port
		for i, p := range ports {
			darts := ix.dartsIn.At(int32(p))
			if free[cluster] {
				detach(p, darts...)
				continue
			}
			if len(darts) == 1 && p&1 == 1 && !free[ix.PortCluster[p^1]] {
				// This side gets a copy of the pipe, and the other keeps the original.
				stub, d := Port(len(in.PortCluster)), darts[0]
				twin := Dart(len(in.DartPort)) | d&1 ^ 1
				in.H.Next, in.PortCluster = append(in.H.Next, None, None), append(in.PortCluster, None, Cluster(cluster))
				in.DartPort, in.DartVertex = append(in.DartPort, stub+1, stub+1), append(in.DartVertex, ix.DartVertex[d], ix.DartVertex[d])
				in.DartPort[twin], c.origin = stub, append(c.origin, Edge(d/2))
				detach(stub, twin)
				detach(p, d)
				p = stub + 1
			}
			if i == 0 {
				first, last = p, p
			}
			in.H.Next[last] = p
			in.H.Next[p], last = first, p
		}
	}
	tangles := flat.NewSets[Cluster](in.Clusters)
	for d := Dart(0); int(d) < len(in.DartPort); d += 2 {
		tangles.Unite(in.clusterOf(d), in.clusterOf(d+1))
	}
	c.problem, c.tangle = newProblem(in, nil), tangles.Names()
	return c
}

// tangleOf returns the tangle of an edge of the cut.
func (c *cut) tangleOf(e Edge) Cluster { return c.tangle[c.clusterOf(Dart(2*e))] }

// batches returns the edges of the tangles that need a solver, tangle by tangle.
// Most tangles are tiny, so many share one run of a solver.
func (c *cut) batches(failed []bool) [][]Edge {
	const minBatch, maxBatches = 1 << 14, 8
	general := make([]bool, c.Clusters)
	for _, v := range c.unlikePaths() {
		general[c.tangle[c.VertexCluster[v]]] = true
	}
	tangle := make([]Cluster, len(c.edge))
	for e := range Edge(len(tangle)) {
		// A tangle of new clusters alone is one pipe with loose ends.
		if tangle[e] = c.tangleOf(e); failed[tangle[e]] || int(tangle[e]) >= c.whole.Clusters {
			tangle[e] = None
		}
	}
	edges := flat.Group[Edge](tangle, c.whole.Clusters)
	var batches [][]Edge
	for _, kind := range []bool{true, false} {
		var batch []Edge
		for t := range int32(edges.Len()) {
			if general[t] == kind {
				batch = append(batch, edges.At(t)...)
			}
			if len(batch) >= max(minBatch, len(edges.Items)/maxBatches) || len(batch) > 0 && t == int32(edges.Len())-1 {
				batches, batch = append(batches, batch), nil
			}
		}
	}
	slices.SortStableFunc(batches, func(a, b []Edge) int { return cmp.Compare(len(b), len(a)) })
	return batches
}

// solveTangles writes into s the order of each tangle that has one, with the
// rotations of its blocks that have inner edges, and returns the other tangles.
// It leaves out those that are known to have failed.
func (c *cut) solveTangles(ctx context.Context, failed []bool, s *Solution) ([]*problem, error) {
	batches := c.batches(failed)
	refused, errs := make([][]*problem, len(batches)), make([]error, len(batches))
	err := par.For(ctx, len(batches), 1, func(_, i, _ int) {
		refused[i], errs[i] = c.solveBatch(ctx, c.keep(batches[i]), s)
	})
	return slices.Concat(refused...), cmp.Or(err, errors.Join(errs...))
}

// solveBatch halves a batch until each part says yes or is one tangle.
func (c *cut) solveBatch(ctx context.Context, batch *problem, s *Solution) ([]*problem, error) {
	solved, err := batch.solve(ctx)
	if err != nil {
		return nil, err
	}
	if solved != nil {
		c.adopt(batch, solved, s)
		return nil, nil
	}
	var starts []int
	for i := 1; i < len(batch.edge); i++ {
		if c.tangleOf(batch.edge[i]) != c.tangleOf(batch.edge[i-1]) {
			starts = append(starts, i)
		}
	}
	if len(starts) == 0 {
		return []*problem{batch}, nil
	}
	all, middle := flat.Sequence[Edge](len(batch.edge)), starts[len(starts)/2]
	first, err := c.solveBatch(ctx, batch.keep(all[:middle]), s)
	if err != nil {
		return nil, err
	}
	second, err := c.solveBatch(ctx, batch.keep(all[middle:]), s)
	return append(first, second...), err
}

// adopt copies a part's solution into s. No two tangles write the same entry.
func (c *cut) adopt(part *problem, solved, s *Solution) {
	inWhole := func(d Dart) Dart { return Dart(2*c.origin[part.edge[d/2]]) | d&1 }
	for i, e := range part.edge {
		if c.origin[e] == e {
			s.Rank[e] = solved.Rank[i]
		}
		for d := Dart(2 * i); d <= Dart(2*i+1); d++ {
			if v := c.DartVertex[Dart(2*e)|d&1]; int(v) < len(c.whole.inner) && c.whole.inner[v] {
				s.Next[inWhole(d)] = inWhole(solved.Next[d])
			}
		}
	}
}
