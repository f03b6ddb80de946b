package collapse

import (
	"slices"

	"github.com/unlap/unlap/internal/flat"
)

// A graph is what the walks of a plan cover.
type graph struct {
	// from is the node that each dart leaves, and darts lists those of each node.
	from  []int32
	darts flat.Lists
	// links are lists of nodes from one junction or end to the next. Link i has
	// the arms 2i and 2i+1, which leave its first and last node.
	links flat.Lists
	arms  flat.Lists
}

func (p *plan) graph() *graph {
	var lower, upper []int32
	isEnd := make([]bool, len(p.nodes))
	for _, w := range p.walks {
		for i, s := range w.steps[1:] {
			lower, upper = append(lower, min(s.node, w.steps[i].node)), append(upper, max(s.node, w.steps[i].node))
		}
		// Streets with no walk may meet here too.
		for _, s := range [2]step{w.steps[0], w.steps[len(w.steps)-1]} {
			isEnd[s.node] = p.nodes[s.node].kind == fixed && !p.nodes[s.node].near
		}
	}
	g := &graph{from: make([]int32, 0, len(lower))}
	byLower, latest := flat.Invert(len(p.nodes), lower), flat.Filled[int32](len(p.nodes), none)
	for v := range int32(len(p.nodes)) {
		for _, i := range byLower.At(v) {
			if latest[upper[i]] != v {
				latest[upper[i]], g.from = v, append(g.from, v, upper[i])
			}
		}
	}
	g.darts = flat.Invert(len(p.nodes), g.from)
	darts := chains(len(g.from)/2, &g.darts, func(dart int32) int32 { return g.from[dart] },
		func(v int32) bool { return g.darts.Size(v) == 2 && !isEnd[v] })
	g.links = flat.NewLists(darts.Len(), len(darts.Items)+darts.Len())
	ends := make([]int32, 0, 2*darts.Len())
	for i := range int32(darts.Len()) {
		first := g.from[darts.At(i)[0]]
		g.links.Items = append(g.links.Items, first)
		for _, dart := range darts.At(i) {
			g.links.Items = append(g.links.Items, g.from[dart^1])
		}
		g.links.Close()
		ends = append(ends, first, g.links.Items[len(g.links.Items)-1])
	}
	g.arms = flat.Invert(len(p.nodes), ends)
	return g
}

func (g *graph) isJunction(v int32) bool { return g.darts.Size(v) > 2 }

// appendArm appends the nodes of an arm, from its own end of the link.
func (g *graph) appendArm(nodes []int32, arm int32) []int32 {
	nodes = append(nodes, g.links.At(arm/2)...)
	if arm%2 == 1 {
		slices.Reverse(nodes[len(nodes)-int(g.links.Size(arm/2)):])
	}
	return nodes
}

func (p *plan) length(nodes []int32) (length float64) {
	for i, v := range nodes[1:] {
		length += distance(p.nodes[nodes[i]].at, p.nodes[v].at)
	}
	return length
}
