package snap

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// A noder snaps a part of a network. Each of its segments
// is a source, and has a route through nodes.
//
// Every step keeps each node within the limit of the sources that are routed
// through it, and of their ends if it is first or last. That bounds the
// distance between a source and its route in both directions.
type noder struct {
	*network
	ctx context.Context
	// err is the first failure. Once it is set, every step does nothing.
	err     error
	sources []source
	nodes   []node
	// routes has the nodes of each source. An index of its items is a stop.
	routes flat.Lists
	// sourceOf and nodeOf map segments and vertices to the sources and the first nodes, or to none.
	sourceOf, nodeOf []int32

	// The rest is derived by setRoutes.
	edges  [][2]int32 // the distinct steps of the routes
	edgeAt []int32    // the edge from each stop to the next, or none
	owner  []int32    // the source of each stop
	over   flat.Lists // the stops from which each edge is taken
	stops  flat.Lists // the stops at each node
	ports  flat.Lists // 2·edge + side, for the edges at each node

	// aside marks the nodes that are out of focus. The indexes leave them and
	// their edges out, and are made when they are asked for.
	aside                  []bool
	nodeIndex              nodeIndex
	edgeIndex, sourceIndex *plane.Index
}

type source struct {
	ends [2]int32
	// weight is how often lines pass over it.
	weight int32
	// position is where one of them starts to.
	position int32
	// spent is how far its ends had moved before snapping.
	spent float64
	// dead says which of its ends are dead ends.
	dead [2]bool
}

type node struct {
	crs.Frame
	// fixed nodes neither move nor merge into others.
	fixed bool
	// pinned nodes are fixed because other groups have them too.
	pinned bool
	// input says that the node lies on an input vertex.
	input bool
	// end says that a line ends here, and dead that one does where no other goes on.
	end, dead bool
	// fork says that lines parted at a vertex here.
	fork bool
	// loose says that lines which lay well apart have fallen together here.
	loose bool
	// changed says that it has moved or gained an edge since the last focus.
	changed bool
	// dropped nodes are left out of the walks.
	dropped bool
}

// describe fills in what the lines say about the sources and nodes.
func (m *noder) describe() {
	for position, s := range m.step {
		if s != none && m.sourceOf[s] != none {
			source := &m.sources[m.sourceOf[s]]
			source.weight++
			source.position = int32(position)
		}
	}
	for _, position := range m.pinned {
		if v := m.nodeOf[m.lines.Items[position]]; v != none {
			m.nodes[v].fixed, m.nodes[v].pinned = true, true
		}
	}
	m.setRoutes(m.routes)
	m.markEnds()
	if len(m.moved) > 0 {
		spent := make([]float64, len(m.points))
		for _, move := range m.moved {
			v := m.lines.Items[move.Position]
			spent[v] = max(spent[v], move.Distance)
		}
		for s, source := range m.sources {
			m.sources[s].spent = max(spent[source.ends[0]], spent[source.ends[1]])
		}
	}
}

// markEnds marks the ends, dead ends and forks of the input.
func (m *noder) markEnds() {
	for i := range int32(m.lines.Len()) {
		line := m.lines.At(i)
		if len(line) == 0 {
			continue
		}
		for _, vertex := range [2]int32{line[0], line[len(line)-1]} {
			if v := m.nodeOf[vertex]; v != none {
				m.nodes[v].end = true
				m.nodes[v].dead = !m.nodes[v].fixed && len(m.stops.At(v)) == 1
			}
		}
	}
	for s, source := range m.sources {
		for side, vertex := range source.ends {
			v := m.nodeOf[vertex]
			m.sources[s].dead[side] = m.nodes[v].dead
			m.nodes[v].fork = len(m.ports.At(v)) > 2
		}
	}
}

// fail keeps an error, if it is the first, and reports whether there has been any.
func (m *noder) fail(err error) bool {
	if m.err == nil {
		m.err = err
	}
	return m.err != nil
}

func (m *noder) setRoutes(routes flat.Lists) {
	m.routes = routes
	m.forgetIndexes()
	m.edges, m.edgeAt = distinctSteps(len(m.nodes), &routes)
	m.owner = slices.Grow(m.owner[:0], len(routes.Items))
	for s := range int32(routes.Len()) {
		for range routes.At(s) {
			m.owner = append(m.owner, s)
		}
	}
	m.over, m.stops = flat.Invert(len(m.edges), m.edgeAt), flat.Invert(len(m.nodes), routes.Items)
	ends := make([]int32, 0, 2*len(m.edges))
	for _, e := range m.edges {
		ends = append(ends, e[0], e[1])
	}
	m.ports = flat.Invert(len(m.nodes), ends)
}

// move puts a node at a point of its own.
func (v *node) move(to crs.Frame) { v.Frame, v.input, v.changed = to, false, true }

func (m *noder) addNode(p orb.Point) int32 {
	m.nodes = append(m.nodes, node{Frame: m.Frame(p)})
	return int32(len(m.nodes) - 1)
}

func (m *noder) edgeEnds(e int32) (a, b orb.Point) {
	return m.nodes[m.edges[e][0]].At, m.nodes[m.edges[e][1]].At
}

func (m *noder) sourceEnds(s int32) (a, b orb.Point) {
	return m.points[m.sources[s].ends[0]], m.points[m.sources[s].ends[1]]
}

// neighbour returns the node that a port leads to.
func (m *noder) neighbour(port int32) int32 { return m.edges[port/2][1-port%2] }

// A course is a route in the direction of one line.
type course struct {
	nodes     []int32
	backwards bool
}

// routeFrom returns the route of the segment that starts at a position.
func (m *noder) routeFrom(position int32) course {
	s := m.sourceOf[m.step[position]]
	return course{m.routes.At(s), m.lines.Items[position] != m.sources[s].ends[0]}
}

func (c course) len() int { return len(c.nodes) }

func (c course) at(i int) int32 {
	if c.backwards {
		return c.nodes[len(c.nodes)-1-i]
	}
	return c.nodes[i]
}

func (m *noder) isFirst(stop int32) bool { return stop == m.routes.Start[m.owner[stop]] }
func (m *noder) isLast(stop int32) bool  { return stop+1 == m.routes.Start[m.owner[stop]+1] }

// weight returns how often lines pass the stops.
func (m *noder) weight(stops []int32) (sum int) {
	for _, stop := range stops {
		sum += int(m.sources[m.owner[stop]].weight)
	}
	return sum
}

// strain returns how far the sources at node v would have moved, were it at f.
func (m *noder) strain(v int32, f *crs.Frame) (most float64) {
	for _, stop := range m.stops.At(v) {
		most = max(most, m.strainAt(m.owner[stop], m.isFirst(stop), m.isLast(stop), f))
	}
	return most
}

// strainAt returns how far source s would have moved with a stop at f.
func (m *noder) strainAt(s int32, first, last bool, f *crs.Frame) float64 {
	a, b := m.sourceEnds(s)
	distance := f.ToSegment(a, b)
	if first {
		distance = f.Distance(a)
	}
	if last {
		distance = max(distance, f.Distance(b))
	}
	return distance + m.sources[s].spent
}

// reaches reports whether every source of edge e may be routed through f.
func (m *noder) reaches(e int32, f *crs.Frame) bool {
	for _, stop := range m.over.At(e) {
		if m.strainAt(m.owner[stop], false, false, f) > m.limit {
			return false
		}
	}
	return true
}

// alive reports whether node v will be a cluster.
func (m *noder) alive(v int32) bool {
	return len(m.ports.At(v)) > 0 || m.Dots && len(m.stops.At(v)) > 0
}

// cut routes each edge through its list of nodes, given from its lower end.
func (m *noder) cut(through flat.Lists) {
	for _, v := range through.Items {
		m.nodes[v].changed = true
	}
	old := m.routes.Items
	m.reroute(func(route []int32, stop int32) []int32 {
		route = append(route, old[stop])
		if e := m.edgeAt[stop]; e != none {
			route = append(route, through.At(e)...)
			if old[stop] != m.edges[e][0] {
				slices.Reverse(route[len(route)-len(through.At(e)):])
			}
		}
		return route
	})
}

// rename replaces each node v with into[v], unless that is none.
func (m *noder) rename(into []int32) {
	old := m.routes.Items
	m.reroute(func(route []int32, stop int32) []int32 {
		if v := into[old[stop]]; v != none {
			m.nodes[v].changed = m.nodes[v].changed || v != old[stop]
			return append(route, v)
		}
		return append(route, old[stop])
	})
}

// reroute replaces each stop with the nodes that expand appends for it. A
// straight source has no reason to come back to a node, so loops are cut out,
// unless a dead end has landed on them.
func (m *noder) reroute(expand func(route []int32, stop int32) []int32) {
	routes := flat.NewLists(len(m.sources), len(m.routes.Items))
	latest := make([]int32, len(m.nodes)) // where each node was last put
	var raw []int32
	for s := range m.sources {
		raw = raw[:0]
		for stop := m.routes.Start[s]; stop < m.routes.Start[s+1]; stop++ {
			raw = expand(raw, stop)
		}
		floor := routes.Start[s]
		for _, v := range raw {
			if at := latest[v]; at >= floor && int(at) < len(routes.Items) && routes.Items[at] == v {
				routes.Items = routes.Items[:at+1]
				continue
			}
			if latest[v] = int32(len(routes.Items)); m.nodes[v].dead {
				floor = latest[v]
			}
			routes.Items = append(routes.Items, v)
		}
		routes.Close()
	}
	m.setRoutes(routes)
}
