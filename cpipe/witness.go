package cpipe

import (
	"context"
	"slices"

	"github.com/unlap/unlap/internal/flat"
)

// The work of a search for witnesses, counted in edges handed to a solver so
// that the result is the same on any machine. Each problem adds to the budget.
const (
	baseBudget    = 1 << 20
	problemBudget = 1 << 12
	edgeBudget    = 12
	// usualWork is how often a solver handles each edge of a map. What it does
	// beyond that, as on a track of many laps, counts as more edges.
	usualWork = 2
	// smallProblem is the size below which halving is not tried before shrinking.
	smallProblem = 32
)

// A witnessSearch shrinks problems that say no, with the solvers as a black box.
// This works because a no stays a no when edges are added.
type witnessSearch struct {
	ctx   context.Context
	fused *fusion
	// origin is the edge of fused for each edge of the whole that is searched.
	origin []Edge
	paths  flat.ListsOf[Edge] // the edges of the source, by edge of fused
	line   []int32            // by edge of the source
	taken  []bool             // by edge of the whole: it is in a witness

	budget, spent int
	found         []*problem
	err           error
}

// findWitnesses returns a conflict or more for each problem. They share no edge,
// but for the two ends of a thin strand.
func findWitnesses(ctx context.Context, f *fusion, origin []Edge, problems []*problem, kind string) ([]Conflict, error) {
	if len(problems) == 0 {
		return nil, nil
	}
	w := &witnessSearch{ctx: ctx, fused: f, origin: origin, taken: make([]bool, len(origin)), budget: baseBudget}
	fusedEdge := make([]Edge, len(f.along))
	w.line = make([]int32, len(f.along))
	for e, d := range f.along {
		fusedEdge[e], w.line[e] = Edge(d/2), int32(e)
		if e > 0 && f.source.DartVertex[2*e] == f.source.DartVertex[2*e-1] {
			w.line[e] = w.line[e-1]
		}
	}
	w.paths = flat.Group[Edge](fusedEdge, len(f.DartPort)/2)
	for _, p := range problems {
		w.budget = max(w.budget, w.spent) + problemBudget + edgeBudget*len(p.edge)
		w.search(p)
	}
	conflicts := make([]Conflict, len(w.found))
	for i, p := range w.found {
		conflicts[i] = w.describe(p, kind)
	}
	return conflicts, w.err
}

// refused returns the problem of some edges of p if it says no, and else nil.
func (w *witnessSearch) refused(p *problem, edges []Edge) *problem {
	if w.err != nil || len(edges) == 0 {
		return nil
	}
	part := p.keep(edges)
	ok, work, err := part.decide(w.ctx)
	if w.spent, w.err = w.spent+max(len(p.edge), work/usualWork), err; ok || err != nil {
		return nil
	}
	return part
}

// search finds a witness in p, and more while half of the budget is left, so
// that the last one too can be shrunk.
func (w *witnessSearch) search(p *problem) {
	for p != nil {
		before := len(w.found)
		satisfied := func() bool { return len(w.found) > before && 2*w.spent > w.budget }
		if len(p.edge) > smallProblem {
			near := p.nearOrder()
			quarter := len(near) / 4
			w.search(w.refused(p, near[:2*quarter]))
			if !satisfied() {
				w.search(w.refused(p, near[2*quarter:]))
			}
			if len(w.found) == before { // it may straddle the halves
				w.search(w.refused(p, near[quarter:3*quarter]))
			}
		}
		if len(w.found) == before {
			// Whole lines go first, to leave few features. The two ends of a thin
			// strand go together, since the witness will name the whole edge.
			witness := w.shrink(p, func(e Edge) int32 { return w.line[w.fused.sourceDart[2*w.origin[e]]/2] })
			witness = w.shrink(witness, func(e Edge) int32 { return int32(w.origin[e]) })
			w.found = append(w.found, witness)
			for _, e := range witness.edge {
				w.taken[e] = true
			}
		}
		if satisfied() {
			return
		}
		p = w.refused(p, slices.DeleteFunc(flat.Sequence[Edge](len(p.edge)), func(e Edge) bool { return w.taken[p.edge[e]] }))
	}
}

// shrink deletes units of edges, in chunks of halving size, while the no holds.
func (w *witnessSearch) shrink(p *problem, unit func(Edge) int32) *problem {
	var units []int32
	for _, e := range p.edge {
		units = append(units, unit(e))
	}
	slices.Sort(units)
	units = slices.Compact(units)
	for chunk := len(units); chunk > 1; {
		chunk = (min(chunk, len(units)) + 1) / 2
		for lo := 0; lo < len(units) && w.spent < w.budget && w.err == nil; {
			hi := min(lo+chunk, len(units))
			rest := slices.DeleteFunc(flat.Sequence[Edge](len(p.edge)), func(e Edge) bool {
				u := unit(p.edge[e])
				return units[lo] <= u && u <= units[hi-1]
			})
			if smaller := w.refused(p, rest); smaller != nil {
				p, units = smaller, slices.Delete(units, lo, hi)
			} else {
				lo = hi
			}
		}
	}
	return p
}

// nearOrder lists the edges breadth first from a remote cluster, so that each
// half of the list is a compact part of H.
func (p *problem) nearOrder() []Edge {
	cluster := make([]Cluster, len(p.DartPort))
	for d := range Dart(len(cluster)) {
		cluster[d] = p.clusterOf(d)
	}
	darts := flat.Group[Dart](cluster, p.Clusters)
	clusters, edges := newRenaming[Cluster](p.Clusters), newRenaming[Edge](len(p.edge))
	// The last cluster is remote, since keep numbers them as the edges come.
	for start, i := Cluster(p.Clusters-1), 0; start >= 0; start-- {
		for clusters.add(start); i < len(clusters.old); i++ {
			for _, d := range darts.At(int32(clusters.old[i])) {
				edges.add(Edge(d / 2))
				clusters.add(cluster[d^1])
			}
		}
	}
	return edges.old
}

// describe returns a witness as edges of the source, at its busiest cluster of
// the fused instance. Of a strand that runs alone to a loose end, only the first
// edge matters.
func (w *witnessSearch) describe(p *problem, kind string) Conflict {
	ix := newIndex(p.Instance)
	conflict := Conflict{Kind: kind}
	load := make([]int, p.Clusters)
	busiest := Dart(0)
	loose := func(d Dart) bool {
		return p.DartPort[d] != None && ix.width(p.DartPort[d]) == 1 && ix.dartsAt.Size(int32(p.DartVertex[d])) == 1
	}
	fusedDart := func(d Dart) Dart { return Dart(2*w.origin[p.edge[d/2]]) | d&1 }
	for d := range Dart(len(p.DartPort)) {
		if load[p.clusterOf(d)]++; load[p.clusterOf(d)] > load[p.clusterOf(busiest)] {
			busiest = d
		}
		if loose(d ^ 1) {
			conflict.Edges = append(conflict.Edges, Edge(w.fused.sourceDart[fusedDart(d)]/2))
		} else if !loose(d) {
			conflict.Edges = append(conflict.Edges, w.paths.At(int32(fusedDart(d)/2))...)
		}
	}
	slices.Sort(conflict.Edges)
	conflict.Edges, conflict.At = slices.Compact(conflict.Edges), w.fused.clusterOf(fusedDart(busiest))
	return conflict
}
