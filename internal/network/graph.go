package network

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/reduce"
)

const none = -1

// A Graph is edges with the nodes at which they end. Edge e leaves its first node
// by the dart 2e and its last by 2e+1. Repairs change a Graph, but never the
// coordinates or lists that it holds, so that a clone is cheap.
type Graph struct {
	// edges that were removed have no passes.
	edges []Edge
	// node is that of each dart, and darts are those of each node.
	node  []int32
	darts [][]int32
	// rest is the piece that was cut off each edge's far end, or none. The edges
	// before uncut are those that the graph was made with.
	rest  []int32
	uncut int32

	metric crs.Metric
	wrap   crs.Wrap
}

// NewGraph joins the edges of some drawings wherever their ends coincide.
func NewGraph(drawings []*reduce.Drawing, edges []Edge) *Graph {
	g := &Graph{edges: edges, rest: flat.Filled[int32](len(edges), none), uncut: int32(len(edges))}
	if len(drawings) > 0 {
		if g.metric.LonLat = drawings[0].LonLat; drawings[0].Wrapped {
			g.wrap = wrapEdges(edges)
		}
	}
	ends := make([]orb.Point, 2*len(edges))
	for dart := range ends {
		ends[dart] = g.from(int32(dart), 0)
	}
	ends, g.node = plane.Distinct(ends)
	lists := flat.Invert(len(ends), g.node)
	g.darts = make([][]int32, len(ends))
	for v := range g.darts {
		g.darts[v] = slices.Clip(lists.At(int32(v)))
	}
	return g
}

func wrapEdges(edges []Edge) crs.Wrap {
	var points []orb.Point
	start := []int32{0}
	for i := range edges {
		for k := range edges[i].Line.Len() {
			points = append(points, edges[i].Line.At(k))
		}
		start = append(start, int32(len(points)))
	}
	wrap, _ := crs.WrapLines(points, start, 0) // The drawing has refused lines that cannot be wrapped.
	return wrap
}

// Clone returns a graph that can be repaired without changing g.
func (g *Graph) Clone() *Graph {
	c := *g
	c.edges, c.node, c.darts, c.rest = withSpare(g.edges), withSpare(g.node), withSpare(g.darts), withSpare(g.rest)
	return &c
}

// withSpare returns a copy with room for repairs to add to it.
func withSpare[T any](s []T) []T { return append(make([]T, 0, len(s)+len(s)/spareEdges), s...) }

// SetShares is the function of that name, on the graph's edges.
func (g *Graph) SetShares(features int) { SetShares(g.edges, features) }

// point returns position i of an edge, wrapped at the antimeridian.
func (g *Graph) point(e int32, i int) orb.Point { return g.wrap.Apply(g.edges[e].Line.At(i)) }

// unwrap returns a point in the file's coordinates.
func (g *Graph) unwrap(p orb.Point) orb.Point {
	if g.wrap.Active() {
		return g.wrap.Undo(p)
	}
	return p
}

// from returns the point some steps along an edge from one of its darts.
func (g *Graph) from(dart int32, steps int) orb.Point {
	if dart%2 == 1 {
		steps = g.segments(dart/2) - steps
	}
	return g.point(dart/2, steps)
}

func (g *Graph) segments(e int32) int { return g.edges[e].Line.Len() - 1 }

// at returns the point of a node that has an edge.
func (g *Graph) at(v int32) orb.Point { return g.from(g.darts[v][0], 0) }

// onward returns the other dart at the node of a dart, if it has just those two.
func (g *Graph) onward(dart int32) int32 {
	if darts := g.darts[g.node[dart]]; len(darts) == 2 {
		return darts[0] ^ darts[1] ^ dart
	}
	return none
}

// pieces yields what is left of one of the first edges, in order.
func (g *Graph) pieces(first int32) func(yield func(e int32) bool) {
	return func(yield func(int32) bool) {
		for e := first; e != none; e = g.rest[e] {
			if g.edges[e].Passes != nil && !yield(e) {
				return
			}
		}
	}
}

// ordered returns the edges by their first sources, and along each of those.
func (g *Graph) ordered() []int32 {
	order := make([]int32, 0, len(g.edges))
	for first := range g.uncut {
		order = slices.AppendSeq(order, g.pieces(first))
	}
	bySource := func(a, b int32) int { return int(g.edges[a].Passes[0].Feature - g.edges[b].Passes[0].Feature) }
	if !slices.IsSortedFunc(order, bySource) {
		slices.SortStableFunc(order, bySource)
	}
	return order
}

// features returns the position in the layer of each pass along some edges.
func (g *Graph) features(edges ...int32) (positions []int) {
	for _, e := range edges {
		for _, pass := range g.edges[e].Passes {
			positions = append(positions, int(pass.Feature))
		}
	}
	return positions
}

// A spot is a place on an edge: a share of the way along one of its segments.
type spot struct {
	edge    int32
	segment int
	share   float64
}

func (g *Graph) spotPoint(s spot) orb.Point {
	if s.share == 1 {
		return g.point(s.edge, s.segment+1)
	}
	return plane.Lerp(g.point(s.edge, s.segment), g.point(s.edge, s.segment+1), s.share)
}

// cut returns a node at p, which is at or very near a spot. Unless that is an
// end, the edge keeps the part before it, and a new edge gets the rest.
func (g *Graph) cut(s spot, p orb.Point) int32 {
	e, line := s.edge, g.edges[s.edge].Line
	before, after := s.segment+1, s.segment+1
	middle := between(&line, s.segment, s.share, g.unwrap(p))
	if p == g.point(e, s.segment) {
		before, middle = s.segment, position(&line, s.segment)
	} else if p == g.point(e, s.segment+1) {
		after, middle = s.segment+2, position(&line, s.segment+1)
	}
	switch {
	case before == 0:
		return g.node[2*e]
	case after == line.Len():
		return g.node[2*e+1]
	}
	stride, rest, v := line.Layout.Stride(), int32(len(g.edges)), int32(len(g.darts))
	g.edges = append(g.edges, g.edges[e])
	g.setCoords(e, slices.Concat(line.Coords[:before*stride], middle))
	g.setCoords(rest, slices.Concat(middle, line.Coords[after*stride:]))
	g.rest = append(g.rest, g.rest[e])
	g.rest[e] = rest
	last := g.node[2*e+1]
	g.node, g.darts = append(g.node, v, last), append(g.darts, []int32{2 * rest})
	g.darts[last] = append(slices.Clip(g.darts[last]), 2*rest+1)
	g.attach(2*e+1, v)
	return v
}

func (g *Graph) setCoords(e int32, coords []float64) {
	edge := &g.edges[e]
	edge.Line = geo.Geometry{Type: geo.LineString, Layout: edge.Line.Layout, Coords: coords}
	edge.Length = length(g.metric, &edge.Line)
}

// attach moves a dart to another node, or with none takes it away.
func (g *Graph) attach(dart, v int32) {
	old := g.node[dart]
	g.darts[old] = slices.DeleteFunc(slices.Clone(g.darts[old]), func(d int32) bool { return d == dart })
	if g.node[dart] = v; v != none {
		g.darts[v] = append(slices.Clip(g.darts[v]), dart)
	}
}

// fuse moves the darts of a node, if it is not none, to another at the same point.
func (g *Graph) fuse(v, into int32) {
	for v != none && v != into && len(g.darts[v]) > 0 {
		g.attach(g.darts[v][0], into)
	}
}

// moveEnd puts the vertex at a dart elsewhere.
func (g *Graph) moveEnd(dart int32, p orb.Point) {
	line := g.edges[dart/2].Line
	line.Coords = slices.Clone(line.Coords)
	copy(position(&line, int(dart%2)*(line.Len()-1)), p[:])
	g.setCoords(dart/2, line.Coords)
}

// restore puts a node back where it was, if it was moved from under a line that now meets it.
func (g *Graph) restore(v int32) {
	if p, ok := g.edges[g.darts[v][0]/2].cleared[g.unwrap(g.at(v))]; ok {
		for _, dart := range g.darts[v] {
			g.moveEnd(dart, p)
		}
	}
}

func (g *Graph) remove(e int32) {
	g.attach(2*e, none)
	g.attach(2*e+1, none)
	g.edges[e] = Edge{}
}
