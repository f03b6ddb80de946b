package collapse

import (
	"slices"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// A plan is one attempt at the coarser graph. That is just what its walks cover.
type plan struct {
	*network
	// nodes start with one for each vertex.
	nodes []node
	// home is the node that each vertex maps to: its own, unless it lies in one corner of one region.
	home []int32
	// way is the number in ways of the nodes along each edge in a region, or none.
	way  []int32
	ways flat.Lists
	// walks are those of the streets that touch a region, or touch such a street.
	walks []walk
	// latest is the memory of the latest graph.
	latest graph
}

type kind uint8

const (
	fixed      kind = iota // a vertex away from any region
	spareable              // a sample, which may move to make a bend gentler
	attachment             // a vertex at which an edge leaves a region
	axial                  // a node of a skeleton
)

type node struct {
	at vec
	// radius is the distance from an axial node to the outline of its region.
	radius, width float64
	kind          kind
	// free says that the place of the node means nothing, so that smoothing may ignore it.
	free bool
	// near marks the ends of the streets that touch a region.
	near bool
}

// A walk is the image of a street.
type walk struct {
	street int32
	steps  []step
}

// A step is a visit to a node. It belongs to the place i+t of its street, which
// is the share t of the way along dart i.
type step struct {
	node  int32
	place float64
}

func newPlan(n *network, regions []*region) *plan {
	nodes, ways, steps := len(n.vertices)+2*n.streets.Len(), 0, 0
	for _, r := range regions {
		nodes, ways, steps = nodes+len(r.nodes), ways+len(r.edges), steps+len(r.ways.Items)
	}
	p := &plan{
		network: n, nodes: make([]node, len(n.vertices), nodes),
		home: flat.Filled[int32](len(n.vertices), none), way: flat.Filled[int32](len(n.edges), none), ways: flat.NewLists(ways, steps),
	}
	for v := range int32(len(n.vertices)) {
		if p.nodes[v] = (node{at: n.vertices[v].at, width: n.vertices[v].width}); n.isSample(v) {
			p.nodes[v].kind = spareable
		}
	}
	for _, r := range regions {
		p.addRegion(r)
	}
	return p
}

func (p *plan) addNode(v node) int32 {
	p.nodes = append(p.nodes, v)
	return int32(len(p.nodes) - 1)
}

func (p *plan) addHome(v, home int32) {
	if p.home[v] != none && p.home[v] != home {
		home = v
	}
	p.home[v] = home
}

// vertexAt returns vertex i of a street, counting from 0 to the number of its darts.
func (n *network) vertexAt(street int32, i int) int32 {
	return n.streetVertices.Items[int(n.streetVertices.Start[street])+i]
}

func (n *network) streetEnds(street int32) [2]int32 {
	return [2]int32{n.vertexAt(street, 0), n.vertexAt(street, int(n.streets.Size(street)))}
}

// walkStreets makes the walks, and uses up the ways.
func (p *plan) walkStreets() {
	for street := range int32(p.streets.Len()) {
		if slices.ContainsFunc(p.streetVertices.At(street), func(v int32) bool { return p.home[v] != none }) {
			for _, v := range p.streetEnds(street) {
				p.nodes[v].near = true
			}
		}
	}
	var w walk
	for street := range int32(p.streets.Len()) {
		if ends := p.streetEnds(street); p.nodes[ends[0]].near || p.nodes[ends[1]].near {
			w.steps = w.steps[:0]
			for i, dart := range p.streets.At(street) {
				p.follow(&w, dart, float64(i))
			}
			p.walks = append(p.walks, walk{street, slices.Clone(w.steps)})
		}
	}
	p.way, p.ways = nil, flat.Lists{}
}

func (w *walk) visit(node int32, place float64) {
	if len(w.steps) == 0 || w.steps[len(w.steps)-1].node != node {
		w.steps = append(w.steps, step{node, place})
	}
}

// leeway is how much of a straight edge, in widths, may turn towards a junction that moves.
const leeway = 0.7

// follow adds the steps along a dart, which starts at the given place.
func (p *plan) follow(w *walk, dart int32, place float64) {
	u, v := p.from(dart), p.from(dart^1)
	if p.home[u] != none {
		w.visit(p.home[u], place)
	}
	if p.way[dart/2] == none {
		w.visit(u, place)
		a, b := p.nodes[u], p.nodes[v]
		length := plane.Distance(a.at, b.at)
		for i, end := range [2]node{a, b} {
			if share := leeway * end.width / length; (end.near || end.kind == attachment) && share < 0.45 {
				share = [2]float64{share, 1 - share}[i]
				w.visit(p.addNode(node{at: plane.Mix(a.at, b.at, share), width: end.width, kind: spareable}), place+share)
			}
		}
		w.visit(v, place+1)
	} else {
		way := p.ways.At(p.way[dart/2])
		for i := range way {
			at := i
			if dart%2 == 1 {
				at = len(way) - 1 - i
			}
			w.visit(way[at], place+float64(i)/float64(max(len(way)-1, 1)))
		}
	}
	if p.home[v] != none {
		w.visit(p.home[v], place+1)
	}
}

// shortSpur is the depth, in widths, below which a walk's way out and back is left out.
const shortSpur = 0.7

// tighten removes the short spurs of a walk, the shortest first so that a waver does not hide a long one.
func (p *plan) tighten(w *walk) {
	for _, limit := range [2]float64{shortSpur / 3, shortSpur} {
		in, out := w.steps, w.steps[:0]
		for i := 0; i < len(in); i++ {
			if last := len(out) - 1; last > 0 && out[last-1].node == in[i].node && p.nodes[out[last].node].kind >= attachment {
				tip, depth := &p.nodes[out[last].node], 1
				near := func(s step) bool { return plane.Distance(tip.at, p.nodes[s.node].at) < limit*tip.width }
				for depth < last && i+depth < len(in) && out[last-1-depth].node == in[i+depth].node && near(out[last-depth]) {
					depth++
				}
				if near(out[last-depth]) {
					out, i = out[:last+1-depth], i+depth-1
					continue
				}
			}
			out = append(out, in[i])
		}
		w.steps = out
	}
}

func (p *plan) tightenAll() {
	for i := range p.walks {
		p.tighten(&p.walks[i])
	}
}
