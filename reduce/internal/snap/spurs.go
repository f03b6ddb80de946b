package snap

import (
	"slices"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// deepestSpur is how many edges of one spur are removed. A false spur is shorter
// than twice the limit, and nodes lie a tolerance apart.
const deepestSpur = 4

// A spurCutter removes false spurs: steps to a node and straight back, where the
// line itself turns back for no more than the tolerance. Such a line would be
// counted twice there, and its lane would zigzag. Routes only lose edges, so they
// stay plane.
type spurCutter struct {
	*noder
	// plain says, by vertex, that no line ends or forks there, and it may move.
	plain []bool
	// becomes is the node that replaces each stop, or none.
	becomes []int32
	// passes is how many stops still take each edge.
	passes []int32
	// edited says which sources are cut in this round. None is cut twice.
	edited []bool
}

func (m *noder) removeSpurs() {
	c := &spurCutter{noder: m, plain: m.plainVertices()}
	for round := 0; round < deepestSpur && !m.fail(m.ctx.Err()); round++ {
		c.becomes, c.edited = flat.Filled[int32](len(m.routes.Items), none), make([]bool, len(m.sources))
		c.passes = make([]int32, len(m.edges))
		for e := range c.passes {
			c.passes[e] = m.over.Size(int32(e))
		}
		c.findAtLandings()
		c.findAtVertices()
		if !slices.Contains(c.edited, true) {
			return
		}
		old := m.routes.Items
		m.reroute(func(route []int32, stop int32) []int32 {
			if v := c.becomes[stop]; v != none {
				return append(route, v)
			}
			return append(route, old[stop])
		})
	}
}

func (m *noder) plainVertices() []bool {
	degree, plain := make([]uint8, len(m.points)), make([]bool, len(m.points))
	for _, source := range m.sources {
		for _, v := range source.ends {
			degree[v] = min(degree[v]+1, 3)
			plain[v] = degree[v] == 2
		}
	}
	for _, source := range m.segments {
		// The rim of the noder has segments outside it.
		if m.nodeOf[source[0]] == none || m.nodeOf[source[1]] == none {
			plain[source[0]], plain[source[1]] = false, false
		}
	}
	for i := range int32(m.lines.Len()) {
		if line := m.lines.At(i); len(line) > 0 {
			plain[line[0]], plain[line[len(line)-1]] = false, false
		}
	}
	for _, position := range m.pinned {
		plain[m.lines.Items[position]] = false
	}
	return plain
}

// findAtLandings finds the spurs inside routes, which lead to a dead end.
func (c *spurCutter) findAtLandings() {
	nodes := c.routes.Items
	for stop := int32(1); int(stop)+1 < len(nodes); stop++ {
		s := c.owner[stop]
		if nodes[stop-1] == nodes[stop+1] && !c.isFirst(stop) && !c.isLast(stop) && !c.edited[s] && c.mayLeave(stop, c.edgeAt[stop]) {
			c.becomes[stop], c.edited[s] = nodes[stop+1], true
			c.passes[c.edgeAt[stop]] -= 2
		}
	}
}

// findAtVertices finds the spurs whose tip has vertices of the line.
func (c *spurCutter) findAtVertices() {
	for line := range c.lines.Len() {
		in := int32(none) // where the last segment with an edge starts
		for out := c.lines.Start[line]; out+1 < c.lines.Start[line+1]; out++ {
			switch {
			case c.step[out] == none:
			case c.sourceOf[c.step[out]] == none:
				in = none
			case c.routeFrom(out).len() > 1:
				if in != none {
					c.cutBetween(in, out)
				}
				in = out
			}
		}
	}
}

// cutBetween moves the vertices between two segments back to the foot of their
// spur, if they make a false one.
func (c *spurCutter) cutBetween(in, out int32) {
	before, after := c.routeFrom(in), c.routeFrom(out)
	foot := after.at(1)
	if before.at(before.len()-2) != foot || !c.isFalseSpur(in, out, foot) {
		return
	}
	tip := c.stopAt(out, c.lines.Items[out])
	e := c.edgeAt[tip]
	if after.backwards {
		e = c.edgeAt[tip-1]
	}
	if !c.mayLeave(tip, e) {
		return
	}
	c.passes[e] -= 2
	for position := in; position <= out; position++ {
		if c.step[position] != none {
			c.becomes[c.stopAt(position, c.lines.Items[max(position, in+1)])] = foot
			c.edited[c.sourceOf[c.step[position]]] = true
		}
	}
}

// stopAt returns the stop of a vertex on the segment from a position.
func (m *noder) stopAt(position, vertex int32) int32 {
	s := m.sourceOf[m.step[position]]
	if m.sources[s].ends[0] == vertex {
		return m.routes.Start[s]
	}
	return m.routes.Start[s+1] - 1
}

// isFalseSpur reports whether the vertices between two segments may all go to
// the foot, and stray no further than the tolerance from a shortcut past it.
func (c *spurCutter) isFalseSpur(in, out, foot int32) bool {
	f, vertices := &c.nodes[foot].Frame, c.lines.Items
	a, b, p, q := c.points[vertices[in]], c.points[vertices[in+1]], c.points[vertices[out]], c.points[vertices[out+1]]
	arrives, _ := f.Project(a, b)
	leaves, _ := f.Project(p, q)
	from, to := plane.Lerp(a, b, arrives), plane.Lerp(p, q, leaves)
	for position := in; position <= out; position++ {
		if c.step[position] == none {
			continue
		}
		s, v := c.sourceOf[c.step[position]], vertices[max(position, in+1)]
		at := c.points[v]
		if c.edited[s] || !c.plain[v] || f.Distance(at)+c.sources[s].spent > c.limit || !f.Within(at, from, to, c.Tolerance) {
			return false
		}
	}
	return c.step[in] != c.step[out]
}

// mayLeave reports whether a line may give up the tip of its spur along edge e.
// It may not if a line that ends at the tip would lose its junction.
func (c *spurCutter) mayLeave(tip, e int32) bool {
	v := c.routes.Items[tip]
	if !c.nodes[v].end {
		return true
	}
	along := c.nodes[v].Step(c.sourceEnds(c.owner[tip]))
	return c.passes[e] > 2 && !slices.ContainsFunc(c.stops.At(v), func(stop int32) bool {
		source := &c.sources[c.owner[stop]]
		lands := c.isFirst(stop) && source.dead[0] || c.isLast(stop) && source.dead[1]
		return lands && !parallel(along, c.nodes[v].Step(c.sourceEnds(c.owner[stop])))
	})
}

// parallel reports whether two steps lie along each other, in either direction.
func parallel(a, b plane.Vec) bool {
	return a.Dot(b)*a.Dot(b) >= kinkCosine*kinkCosine*a.Dot(a)*b.Dot(b)
}
