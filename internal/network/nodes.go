package network

import (
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
)

// A numbering counts, from 1, the nodes at which lines end and the components.
type numbering struct {
	// number, degree and component are those of each node of the graph.
	number, degree, component []int32
	components                int
	// first has the first dart at each number.
	first []int32
}

// numberNodes takes them in the order in which the lines reach them.
func (g *Graph) numberNodes(links []link) *numbering {
	n := &numbering{number: make([]int32, len(g.darts)), degree: make([]int32, len(g.darts)), component: make([]int32, len(g.darts))}
	for _, l := range links {
		for _, dart := range [...]int32{l.chain[0], l.chain[len(l.chain)-1] ^ 1} {
			v := g.node[dart]
			if n.degree[v]++; n.degree[v] == 1 {
				n.first = append(n.first, dart)
				n.number[v] = int32(len(n.first))
			}
		}
	}
	for _, c := range g.components() {
		n.components++
		for _, e := range c.edges {
			n.component[g.node[2*e]], n.component[g.node[2*e+1]] = int32(n.components), int32(n.components)
		}
	}
	return n
}

// Nodes returns the points at which the lines end.
func (d *Dissolved) Nodes(system geo.CRS) *geo.Layer {
	g, n := d.graph, d.nodes
	layer := &geo.Layer{CRS: system, Features: make([]geo.Feature, len(n.first))}
	layer.Fields = []geo.Field{{Name: "node", Type: "INTEGER"}, {Name: "degree", Type: "INTEGER"}, {Name: "component", Type: "INTEGER"}}
	var o attr.Object
	for i, dart := range n.first {
		v, line := g.node[dart], &g.edges[dart/2].Line
		o.Int("node", int64(n.number[v]))
		o.Int("degree", int64(n.degree[v]))
		o.Int("component", int64(n.component[v]))
		point := geo.Geometry{Type: geo.Point, Layout: line.Layout, Coords: position(line, int(dart%2)*(line.Len()-1))}
		layer.Features[i] = geo.Feature{Properties: o.Close(), Geometry: point}
	}
	return layer
}
