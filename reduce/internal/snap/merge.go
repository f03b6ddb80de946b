package snap

import (
	"cmp"
	"slices"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// merge makes one node of those within radius of each other, as far as the
// limit allows, and reports whether there were any. Centres are chosen greedily,
// as the sites of S2Builder are.
func (m *noder) merge(radius float64) bool {
	if m.err != nil {
		return false
	}
	nodes := m.indexNodes()
	centres := m.crowded(nodes, radius)
	if len(centres) == 0 {
		return false
	}
	weight := make([]int, len(m.nodes))
	for _, v := range centres {
		weight[v] = m.weight(m.stops.At(v))
	}
	// Dead ends come early, so that whatever is near one is drawn into its node.
	slices.SortFunc(centres, func(v, w int32) int {
		return cmp.Or(m.nodes[w].rank()-m.nodes[v].rank(), weight[w]-weight[v], int(v-w))
	})
	into, merged := flat.Filled[int32](len(m.nodes), none), false
	var members []int32
	for _, v := range centres {
		if into[v] != none {
			continue
		}
		if m.fail(m.ctx.Err()) {
			return false
		}
		centre := &m.nodes[v]
		into[v], members = v, append(members[:0], v)
		nodes.Search(m.Pad(centre.At.Bound(), radius), func(i int32) bool {
			w := nodes.list[i]
			distance := centre.Distance(m.nodes[w].At)
			if into[w] != none || m.nodes[w].fixed || distance > radius {
				return true
			}
			if distance <= m.grain || m.draws(v, w) && !(centre.fixed && m.hasFixedWithin(w, distance)) {
				into[w], members, merged = v, append(members, w), true
			}
			return true
		})
		slices.Sort(members[1:]) // The order of the index depends on far-away nodes.
		m.absorb(members, weight)
	}
	if merged {
		m.rename(into)
	}
	return merged
}

// draws reports whether node v may take in node w.
func (m *noder) draws(v, w int32) bool {
	if m.leavesGroup(v) && !m.nodes[w].dead && len(m.ports.At(w)) > 0 &&
		!slices.ContainsFunc(m.ports.At(w), func(port int32) bool { return m.runsBeside(v, port/2) }) {
		return false
	}
	return m.strain(w, &m.nodes[v].Frame) <= m.limit
}

// hasFixedWithin reports whether a fixed node is nearer than distance
// to node w, and draws it. Fixed nodes may lie close together along a line, which
// would turn back if w went to any but the nearest.
func (m *noder) hasFixedWithin(w int32, distance float64) (found bool) {
	nodes, at := m.indexNodes(), m.nodes[w].At
	nodes.Search(m.Pad(at.Bound(), distance), func(i int32) bool {
		u := nodes.list[i]
		found = m.nodes[u].fixed && m.nodes[u].Distance(at) < distance && m.draws(u, w)
		return !found
	})
	return found
}

// leavesGroup reports whether node v is the end of a line that goes on in another
// group, as a ramp does in a bridge. It attracts only the lines that it runs beside.
func (m *noder) leavesGroup(v int32) bool { return m.nodes[v].pinned && len(m.ports.At(v)) == 1 }

// runsBeside reports whether the one edge at node v meets edge e or lies along it.
func (m *noder) runsBeside(v, e int32) bool {
	w, node := m.neighbour(m.ports.At(v)[0]), &m.nodes[v]
	return m.edges[e][0] == w || m.edges[e][1] == w || parallel(node.Offset(m.nodes[w].At), node.Step(m.edgeEnds(e)))
}

func (v *node) rank() int {
	switch {
	case v.fixed:
		return 3
	case v.dead:
		return 2
	case v.input:
		return 1
	}
	return 0
}

// crowded returns the nodes that have another within radius.
func (m *noder) crowded(nodes nodeIndex, radius float64) []int32 {
	marked := make([]bool, len(nodes.list))
	m.fail(nodes.Join(m.ctx, nodes.Index, m.Margin(radius), func(i int32, near *plane.Near) {
		for j := range near.All {
			if j != i && m.nodes[nodes.list[i]].Distance(m.nodes[nodes.list[j]].At) <= radius {
				marked[i] = true
				return
			}
		}
	}))
	var list []int32
	for i, v := range nodes.list {
		if marked[i] {
			list = append(list, v)
		}
	}
	return list
}

// absorb gives the first of the members the marks of the others. If it is a
// dead end it moves to the busiest, so that a side road does not bend a main one.
func (m *noder) absorb(members []int32, weight []int) {
	centre, busiest := &m.nodes[members[0]], members[0]
	for _, w := range members[1:] {
		if m.nodes[w].input && weight[w] > weight[busiest] {
			busiest = w
		}
	}
	there := &m.nodes[busiest].Frame
	if centre.dead && !centre.fixed && !slices.ContainsFunc(members, func(w int32) bool { return m.strain(w, there) > m.limit }) {
		centre.Frame = *there
	}
	for _, w := range members[1:] {
		centre.end = centre.end || m.nodes[w].end
		centre.dead = centre.dead || m.nodes[w].dead
		centre.fork = centre.fork || m.nodes[w].fork
	}
}
