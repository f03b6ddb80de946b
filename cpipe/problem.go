package cpipe

import (
	"context"

	"github.com/unlap/unlap/cpipe/internal/contraction"
	"github.com/unlap/unlap/internal/flat"
)

// A problem is a part of a larger instance, with the class that it inherits.
type problem struct {
	*Instance
	class *Embedding[Dart] // nil for any
	edge  []Edge           // the number of each edge in the whole
}

func newProblem(in *Instance, class *Embedding[Dart]) *problem {
	return &problem{in, class, flat.Sequence[Edge](len(in.DartPort) / 2)}
}

// solve returns nil for a no.
func (p *problem) solve(ctx context.Context) (*Solution, error) {
	if ix, class := p.onlyClass(); class != nil {
		return solveInClass(ctx, ix, class)
	}
	return contract(ctx, p.Instance)
}

// decide is solve for the verdict alone. work counts the strands that the solver
// handled beyond those of p, which on a spiral are quadratic in them.
func (p *problem) decide(ctx context.Context) (ok bool, work int, err error) {
	ix, class := p.onlyClass()
	if class == nil {
		return contraction.Decide(ctx, forContraction(p.Instance))
	}
	first := normalize(ix, class)
	ok, work, err = first.sortPipes(ctx)
	return ok && readOrder(ix, class, first) != nil, work, err
}

// onlyClass returns the class that p asks for, if any. Disjoint open paths have
// one class only, so the derivative decides them in any.
func (p *problem) onlyClass() (*index, *Embedding[Dart]) {
	if p.class != nil {
		return newIndex(p.Instance), p.class
	}
	if len(p.unlikePaths()) > 0 {
		return nil, nil
	}
	ix := newIndex(p.Instance)
	return ix, &Embedding[Dart]{Next: ix.rotations(listedRanks(ix)), Left: make([]Region, len(p.DartPort))}
}

// unlikePaths returns the vertices at which G₀ branches or closes a cycle.
func (in *Instance) unlikePaths() []Vertex {
	var found []Vertex
	paths, degree := flat.NewSets[Vertex](len(in.VertexCluster)), make([]int32, len(in.VertexCluster))
	for d, v := range in.DartVertex {
		if degree[v]++; degree[v] == 3 || d&1 == 1 && !paths.Unite(v, in.DartVertex[d-1]) {
			found = append(found, v)
		}
	}
	return found
}

// A renaming numbers some of the old indices anew, in the order they are met.
type renaming[T ~int32] struct {
	name []T // by old index, or None
	old  []T // by new index
}

func newRenaming[T ~int32](n int) *renaming[T] { return &renaming[T]{name: nones[T](n)} }

func (r *renaming[T]) add(x T) T {
	if r.name[x] == None {
		r.name[x], r.old = T(len(r.old)), append(r.old, x)
	}
	return r.name[x]
}

// addPair adds both ends of an edge or pipe, and returns the name of x.
func (r *renaming[T]) addPair(x T) T {
	r.add(x &^ 1)
	r.add(x | 1)
	return r.name[x]
}

// rotations returns next without the darts that have no name.
func (r *renaming[T]) rotations(next []T) []T {
	kept := make([]T, len(r.old))
	for i, d := range r.old {
		for d = next[d]; r.name[d] == None; {
			d = next[d]
		}
		kept[i] = r.name[d]
	}
	return kept
}

// keep returns the problem of some edges, in the given order, with the pipes
// and clusters that they use. It takes time linear in the size of p.
func (p *problem) keep(edges []Edge) *problem {
	darts, ports := newRenaming[Dart](len(p.DartPort)), newRenaming[Port](len(p.PortCluster))
	vertices, clusters := newRenaming[Vertex](len(p.VertexCluster)), newRenaming[Cluster](p.Clusters)
	in := &Instance{DartVertex: make([]Vertex, 2*len(edges)), DartPort: nones[Port](2 * len(edges))}
	part := &problem{Instance: in, edge: make([]Edge, len(edges))}
	darts.old = make([]Dart, 0, 2*len(edges))
	for i, e := range edges {
		part.edge[i] = p.edge[e]
		darts.addPair(Dart(2 * e))
	}
	for d, old := range darts.old {
		in.DartVertex[d] = vertices.add(p.DartVertex[old])
		if port := p.DartPort[old]; port != None {
			in.DartPort[d] = ports.addPair(port)
		}
	}
	in.VertexCluster, in.PortCluster = make([]Cluster, len(vertices.old)), make([]Cluster, len(ports.old))
	for v, old := range vertices.old {
		in.VertexCluster[v] = clusters.add(p.VertexCluster[old])
	}
	for port, old := range ports.old {
		in.PortCluster[port] = clusters.name[p.PortCluster[old]]
	}
	in.Clusters, in.H.Next = len(clusters.old), ports.rotations(p.H.Next)
	if p.class == nil {
		return part
	}
	part.class = &Embedding[Dart]{Next: darts.rotations(p.class.Next)}
	part.class.Left, _ = keepRegions(darts, p.class.Left, in.DartVertex, len(vertices.old))
	var region []Region
	in.H.Left, region = keepRegions(ports, p.H.Left, in.PortCluster, in.Clusters)
	around := p.regionsAround()
	for _, old := range clusters.old {
		in.Around = append(in.Around, region[around[old]])
	}
	return part
}

// keepRegions returns the regions left of the kept darts, which leave the
// vertices at, and the new name of each old region. Deleting an edge unites the
// regions on its sides.
func keepRegions[D, V ~int32](darts *renaming[D], left []Region, at []V, vertices int) (kept, name []Region) {
	sets := flat.NewSets[Region](len(left) + 1)
	for d := 0; d < len(left); d += 2 {
		if darts.name[d] == None {
			sets.Unite(left[d], left[d+1])
		}
	}
	united := sets.Names()
	kept = make([]Region, len(at))
	for d, old := range darts.old {
		kept[d] = united[left[old]]
	}
	nested := nestRegions(kept, len(united), at, vertices)
	for r := range united {
		united[r] = nested[united[r]]
	}
	return kept, united
}

// nestRegions renumbers the regions in left from 0 inwards, so that each comes
// after the one around it, and returns their new names.
func nestRegions[V ~int32](left []Region, regions int, at []V, vertices int) []Region {
	sets := flat.NewSets[V](vertices)
	for d := 0; d < len(at); d += 2 {
		sets.Unite(at[d], at[d+1])
	}
	component := make([]V, len(at))
	for d, v := range at {
		component[d] = sets.Find(v)
	}
	byRegion, byComponent := flat.Group[int32](left, regions), flat.Group[int32](component, vertices)
	names, seen := newRenaming[Region](regions), make([]bool, vertices)
	names.add(0)
	for i := 0; i < len(names.old); i++ {
		for _, d := range byRegion.At(int32(names.old[i])) {
			if c := component[d]; !seen[c] {
				seen[c] = true
				for _, inner := range byComponent.At(int32(c)) {
					left[inner] = names.add(left[inner])
				}
			}
		}
	}
	return names.name
}
