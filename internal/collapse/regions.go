package collapse

import (
	"cmp"
	"context"
	"slices"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/par"
)

// A region is thin triangles that touch, with what a plan needs of their
// skeleton. It has no nodes if its outline cannot be triangulated.
type region struct {
	triangles []int32
	nodes     []node
	// ways has the nodes along each of the edges, and attachments the vertices that have other edges too.
	edges, attachments []int32
	ways               flat.Lists
}

// chooseRegions returns those of all meshes, but for what has been given up.
func chooseRegions(ctx context.Context, meshes []*mesh) (regions []*region, err error) {
	for _, m := range meshes {
		m.choose()
		if err := m.findRegions(ctx); err != nil {
			return nil, err
		}
		regions = append(regions, m.regions...)
	}
	return regions, nil
}

// findRegions groups the chosen triangles. Only a region that is new since the last round needs a skeleton.
func (m *mesh) findRegions(ctx context.Context) error {
	known := make(map[int32]*region, len(m.regions))
	for _, r := range m.regions {
		known[r.triangles[0]] = r
	}
	groups := m.groups(m.chosen, acrossEdges, m.isThin)
	m.regions = m.regions[:0]
	var fresh []*region
	for i := range int32(groups.Len()) {
		triangles := groups.At(i)
		r := known[triangles[0]]
		if r == nil || !slices.Equal(r.triangles, triangles) {
			r = &region{}
			fresh = append(fresh, r)
		}
		r.triangles, m.regions = triangles, append(m.regions, r)
	}
	if len(fresh) == 0 {
		return nil
	}
	// One motorway can be a tenth of the work, so it must not come last.
	slices.SortFunc(fresh, func(a, b *region) int { return cmp.Compare(len(b.triangles), len(a.triangles)) })
	// Regions share no side, so they can share home.
	indexes, home := make([][]int32, par.Workers()), flat.Filled[int32](len(m.From), none)
	return par.For(ctx, len(fresh), 1, func(worker, i, _ int) {
		if indexes[worker] == nil {
			indexes[worker] = flat.Filled[int32](len(m.Points), none)
		}
		r := fresh[i]
		if k := newSkeleton(ctx, m, r.triangles, indexes[worker], home); k != nil {
			k.route(m.n, r, edgesOf(m, r.triangles, home))
		}
	})
}

// addRegion adds the nodes of a region, and the way of each edge in it.
func (p *plan) addRegion(r *region) {
	for _, v := range r.attachments {
		p.nodes[v].kind = attachment
	}
	first := int32(len(p.nodes))
	p.nodes = append(p.nodes, r.nodes...)
	for i, e := range r.edges {
		p.way[e] = int32(p.ways.Len())
		way := r.ways.At(int32(i))
		for _, v := range way {
			p.ways.Items = append(p.ways.Items, first+v)
		}
		p.ways.Close()
		p.addHome(p.edges[e].ends[0], first+way[0])
		p.addHome(p.edges[e].ends[1], first+way[len(way)-1])
	}
}
