package snap

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// A bead is a node near an edge, in the edge's own coordinates.
type bead struct {
	node int32
	// along is how far it lies along the edge, in any unit, and power the square
	// of its distance from the edge's first end.
	along, power float64
}

// thread routes each edge through the nodes within radius of it, as far as the
// limit allows, and reports whether there were any. A node that would close a
// loose wedge may be as far away as wedge.
func (m *noder) thread(radius, wedge float64) bool {
	if m.err != nil {
		return false
	}
	nodes := m.indexNodes()
	near := m.beads(radius, wedge)
	if len(near.Items) == 0 {
		return false
	}
	through := flat.NewLists(len(m.edges), len(near.Items))
	var beads []bead
	for e := range int32(len(m.edges)) {
		if len(near.At(e)) > 0 {
			if m.fail(m.ctx.Err()) {
				return false
			}
			beads = beads[:0]
			for _, i := range near.At(e) {
				if f := &m.nodes[nodes.list[i]].Frame; m.reaches(e, f) || f.ToSegment(m.edgeEnds(e)) <= m.grain {
					beads = append(beads, bead{node: nodes.list[i]})
				}
			}
			through.Items = m.appendNearest(through.Items, e, beads)
		}
		through.Close()
	}
	if len(through.Items) == 0 {
		return false
	}
	m.cut(through)
	return true
}

// beads lists, for each edge, the items of the node index that it should be threaded through.
func (m *noder) beads(radius, wedge float64) flat.Lists {
	nodes := m.indexNodes()
	return m.gather(nodes.Index, max(radius, wedge), func(e, i int32) bool {
		v := nodes.list[i]
		if v == m.edges[e][0] || v == m.edges[e][1] || !m.alive(v) {
			return false
		}
		f := &m.nodes[v].Frame
		a, b := m.edgeEnds(e)
		toA, toB := f.Offset(a), f.Offset(b)
		if toA.Dot(toB) >= 0 {
			return false // Outside the circle on ab, it is nearer to an end than to the edge.
		}
		ab := toB.Sub(toA)
		area, square := toA.Cross(toB), ab.Dot(ab)
		if m.leavesGroup(v) && !m.runsBeside(v, e) {
			return area*area <= m.grain*m.grain*square
		}
		return area*area <= radius*radius*square || area*area <= wedge*wedge*square && m.inWedge(e, v)
	})
}

// inWedge reports whether an edge from v meets edge e, at a loose node.
func (m *noder) inWedge(e, v int32) bool {
	ends := m.edges[e]
	return (m.nodes[v].loose || m.nodes[ends[0]].loose || m.nodes[ends[1]].loose) && slices.ContainsFunc(m.ports.At(v), func(port int32) bool {
		return m.neighbour(port) == ends[0] || m.neighbour(port) == ends[1]
	})
}

// appendNearest appends, in order along edge e, the beads whose Voronoi cells it
// visits. They are the lower hull of the points (along, power).
func (m *noder) appendNearest(through []int32, e int32, beads []bead) []int32 {
	if len(beads) == 0 {
		return through
	}
	// All are measured at the scale of one of them, which may be far from the edge's ends.
	f := m.nodes[slices.MinFunc(beads, func(p, q bead) int { return int(p.node - q.node) }).node].Frame
	a, b := m.edgeEnds(e)
	f.At = a
	ab := f.Offset(b)
	for i := range beads {
		step := f.Offset(m.nodes[beads[i].node].At)
		beads[i].along, beads[i].power = step.Dot(ab), step.Dot(step)
	}
	slices.SortFunc(beads, func(p, q bead) int {
		return cmp.Or(cmp.Compare(p.along, q.along), cmp.Compare(p.power, q.power), int(p.node-q.node))
	})
	hull := beads[:0]
	for _, r := range beads {
		for len(hull) > 0 {
			p, q := bead{}, hull[len(hull)-1]
			if len(hull) > 1 {
				p = hull[len(hull)-2]
			}
			if (q.along-p.along)*(r.power-p.power) >= (q.power-p.power)*(r.along-p.along) {
				break
			}
			hull = hull[:len(hull)-1]
		}
		hull = append(hull, r)
	}
	for _, r := range hull {
		through = append(through, r.node)
	}
	return through
}

// land routes each source that passes within the tolerance of a dead end
// through that end's node. Threading may miss it, since both have moved.
// It runs before any threading, while a route has only the nodes of its ends.
func (m *noder) land() {
	type tip struct {
		crs.Frame
		node int32
	}
	var tips []tip
	for s, source := range m.sources {
		route := m.routes.At(int32(s))
		for side, dead := range source.dead {
			if v := route[side*(len(route)-1)]; dead && m.alive(v) {
				tips = append(tips, tip{m.Frame(m.points[source.ends[side]]), v})
			}
		}
	}
	if len(tips) == 0 {
		return
	}
	index := plane.NewIndex(len(tips), func(i int32) orb.Bound { return tips[i].At.Bound() })
	weight := func(s int32) int { return int(m.sources[s].weight) }
	near := m.gatherFor(len(m.sources), weight, index, m.indexSources(), m.Tolerance, func(s, i int32) bool {
		share, distance := tips[i].Project(m.sourceEnds(s))
		v := tips[i].node
		if distance > m.Tolerance || slices.Contains(m.routes.At(s), v) {
			return false
		}
		// Landing beside a node of the source bends it sharply, which only an end
		// that still dangles is worth. A fixed one may be near its own lone line.
		beside := share == 0 || share == 1 || len(m.routes.At(s)) == 1
		return (!beside || len(m.ports.At(v)) == 1 && !m.nodes[v].fixed) && m.strainAt(s, false, false, &m.nodes[v].Frame) <= m.limit
	})
	if len(near.Items) == 0 {
		return
	}
	old := m.routes.Items
	var beads []bead
	m.reroute(func(route []int32, stop int32) []int32 {
		route = append(route, old[stop])
		s := m.owner[stop]
		if !m.isFirst(stop) || m.fail(m.ctx.Err()) {
			return route
		}
		beads = beads[:0]
		for _, i := range near.At(s) {
			share, _ := m.nodes[tips[i].node].Project(m.sourceEnds(s))
			beads = append(beads, bead{node: tips[i].node, along: share})
		}
		slices.SortFunc(beads, func(p, q bead) int { return cmp.Or(cmp.Compare(p.along, q.along), int(p.node-q.node)) })
		for _, b := range beads {
			route = append(route, b.node)
		}
		if m.isLast(stop) {
			route = append(route, old[stop])
		}
		return route
	})
}
