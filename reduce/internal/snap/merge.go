package snap

import (
	"cmp"
	"slices"

	"github.com/unlap/unlap/internal/crs"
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
			if into[w] == none && !m.nodes[w].fixed && distance <= radius && (distance <= m.grain || m.strain(w, &centre.Frame) <= m.limit) {
				into[w], members, merged = v, append(members, w), true
			}
			return true
		})
		m.absorb(members, weight)
	}
	if merged {
		m.rename(into)
	}
	return merged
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

// longestVisit bounds the search for where a line leaves a vertex's surroundings.
const longestVisit = 64

// fixLoneVertices fixes each end of a short segment that has nothing near it
// but the one line passing by once, so that fine detail is not merged away.
func (m *noder) fixLoneVertices() {
	var short []int32 // positions
	for s, source := range m.sources {
		a, b := m.sourceEnds(int32(s))
		if f := m.Frame(a); source.weight == 1 && f.Distance(b) <= 2*m.Tolerance {
			short = append(short, source.position, source.position+1)
		}
	}
	if len(short) == 0 {
		return
	}
	radius, lone := 2*m.Tolerance, make([]bool, len(short))
	nodes := make([]int32, len(short))
	for i, position := range short {
		nodes[i] = m.nodeOf[m.lines.Items[position]]
	}
	m.fail(m.indexSources().Join(m.ctx, m.indexList(nodes), m.Margin(radius), func(i int32, near *plane.Near) {
		f := &m.nodes[nodes[i]].Frame
		first, last, leaves := m.visit(short[i], f, radius)
		if !leaves {
			return
		}
		for s := range near.All {
			source := m.sources[s]
			if (source.weight != 1 || source.position < first || source.position >= last) && f.ToSegment(m.sourceEnds(s)) <= radius {
				return
			}
		}
		lone[i] = true
	}))
	for i, v := range nodes {
		m.nodes[v].fixed = m.nodes[v].fixed || lone[i]
	}
}

// visit returns the positions before and after one at which its line is first
// further than radius from f, or ends. leaves says that it gets beyond the tolerance.
func (m *noder) visit(position int32, f *crs.Frame, radius float64) (first, last int32, leaves bool) {
	line, _ := slices.BinarySearch(m.lines.Start, position+1)
	near := func(i int32) bool {
		distance := f.Distance(m.points[m.lines.Items[i]])
		leaves = leaves || distance > m.Tolerance
		return distance <= radius
	}
	first, last = position, position
	for near(first) && first > max(m.lines.Start[line-1], position-longestVisit) {
		first--
	}
	for near(last) && last < min(m.lines.Start[line]-1, position+longestVisit) {
		last++
	}
	return first, last, leaves
}
