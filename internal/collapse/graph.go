package collapse

import (
	"slices"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// A graph is what the walks of a plan cover.
type graph struct {
	// two has the first neighbours of each node, and more the rest of a junction's.
	two  [][2]int32
	more map[int32][]int32
	// ends marks the nodes at which links end, and junctions those with three neighbours or more.
	ends, junctions []bool
	// links are lists of nodes from one junction or end to the next. Link i has
	// the arms 2i and 2i+1, which leave its first and last node.
	links flat.Lists
}

// cover returns the graph of the walks, with no links yet. It takes the memory of the last one.
func (p *plan) cover() *graph {
	g := &p.latest
	*g = graph{
		two: refill(g.two, len(p.nodes), [2]int32{none, none}), more: map[int32][]int32{},
		ends: refill(g.ends, len(p.nodes), false), junctions: refill(g.junctions, len(p.nodes), false),
		links: flat.Lists{Start: append(g.links.Start[:0], 0), Items: g.links.Items[:0]},
	}
	for _, w := range p.walks {
		for i, s := range w.steps[1:] {
			g.connect(s.node, w.steps[i].node)
			g.connect(w.steps[i].node, s.node)
		}
		// Streets with no walk may meet here too.
		for _, s := range [2]step{w.steps[0], w.steps[len(w.steps)-1]} {
			g.ends[s.node] = p.nodes[s.node].kind == fixed && !p.nodes[s.node].near
		}
	}
	return g
}

func refill[T any](s []T, n int, value T) []T {
	s = slices.Grow(s[:0], n+n/16)[:n]
	for i := range s {
		s[i] = value
	}
	return s
}

func (g *graph) connect(v, u int32) {
	switch two := &g.two[v]; {
	case two[0] == u || two[1] == u:
	case two[0] == none:
		two[0] = u
	case two[1] == none:
		two[1] = u
	case !slices.Contains(g.more[v], u):
		g.more[v], g.junctions[v] = append(g.more[v], u), true
	}
}

func (g *graph) appendNeighbours(nodes []int32, v int32) []int32 {
	for _, u := range g.two[v] {
		if u != none {
			nodes = append(nodes, u)
		}
	}
	if g.junctions[v] {
		nodes = append(nodes, g.more[v]...)
	}
	return nodes
}

func (g *graph) isJunction(v int32) bool { return g.junctions[v] }
func (g *graph) isCovered(v int32) bool  { return g.two[v][0] != none }
func (g *graph) isTip(v int32) bool      { return g.isCovered(v) && g.two[v][1] == none }

// graph returns the graph of the walks, with its links.
func (p *plan) graph() *graph {
	g := p.cover()
	for v := range int32(len(g.ends)) {
		g.ends[v] = g.ends[v] || g.isJunction(v) || g.isTip(v)
	}
	inLink := make([]bool, len(g.ends))
	var next []int32
	for _, rings := range [2]bool{false, true} {
		for first := range int32(len(g.ends)) {
			if g.ends[first] == rings || inLink[first] || !g.isCovered(first) {
				continue
			}
			g.ends[first], next = true, g.appendNeighbours(next[:0], first)
			for _, v := range next {
				if !inLink[v] && (!g.ends[v] || first < v) {
					g.addLink(first, v, inLink)
				}
			}
		}
	}
	return g
}

func (g *graph) addLink(last, v int32, inLink []bool) {
	g.links.Items = append(g.links.Items, last, v)
	for !g.ends[v] {
		inLink[v] = true
		last, v = v, other(g.two[v][:], last)
		g.links.Items = append(g.links.Items, v)
	}
	g.links.Close()
}

// arms lists those of each node.
func (g *graph) arms() flat.Lists {
	ends := make([]int32, 0, 2*g.links.Len())
	for i := range int32(g.links.Len()) {
		link := g.links.At(i)
		ends = append(ends, link[0], link[len(link)-1])
	}
	return flat.Invert(len(g.two), ends)
}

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
		length += plane.Distance(p.nodes[nodes[i]].at, p.nodes[v].at)
	}
	return length
}
