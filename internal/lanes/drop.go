package lanes

import (
	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// A shortcut drops the points strictly between two of one line. None of those
// may be joined, and no two shortcuts may share a segment.
type shortcut struct {
	from, to int32
	// second and last are the dropped points next to the two ends.
	second, last int32
}

// drops is a change that takes shortcuts. Those of a group are undone together.
type drops struct {
	m       *mesh
	cuts    []shortcut
	groups  []int32
	groupOf []int32
}

// drop takes the shortcuts that the gate allows. groups has the first of each
// group and then their number; nil puts each in its own. It returns 1 for each
// group that was refused, and 0 for the others.
func (m *mesh) drop(cuts []shortcut, groups []int32) []uint8 {
	if groups == nil {
		groups = flat.Count(len(cuts) + 1)
	}
	n := len(groups) - 1
	c := &drops{m, cuts, groups, make([]int32, len(cuts))}
	var altered []int32
	for g := range int32(n) {
		for i := groups[g]; i < groups[g+1]; i++ {
			cut := &cuts[i]
			cut.second, cut.last = m.points[cut.from].next, m.points[cut.to].prev
			c.groupOf[i], m.tag[cut.from] = g, i+1
			altered = append(altered, cut.from)
			for p := cut.second; p != cut.to; p = m.points[p].next {
				m.index.widen(cut.from, m.segmentBox(p))
				m.points[p].state |= dropped
				altered = append(altered, p)
			}
			m.points[cut.from].next, m.points[cut.to].prev = cut.to, cut.from
		}
	}
	refused := m.admit(c, n, altered)
	for _, cut := range cuts {
		m.tag[cut.from] = 0
	}
	return refused
}

// dropApart drops inner points, but no two neighbours. It returns the nodes
// beside those that went.
func (m *mesh) dropApart(points []int32) (beside []int32) {
	var cuts []shortcut
	var taken []int32
	for _, i := range points {
		if p := &m.points[i]; !m.mark[i] && !m.mark[p.prev] {
			cuts, taken = append(cuts, shortcut{from: p.prev, to: p.next}), append(taken, p.prev, i)
			m.mark[p.prev], m.mark[i] = true, true
		}
	}
	m.setMarks(taken, false)
	for i, refused := range m.drop(cuts, nil) {
		if refused == 0 {
			beside = append(beside, m.points[cuts[i].from].node, m.points[cuts[i].to].node)
		}
	}
	return beside
}

func (c *drops) causes(s int32) [2]int32 {
	if tag := c.m.tag[s]; tag != 0 {
		return [2]int32{c.groupOf[tag-1], none}
	}
	return [2]int32{none, none}
}

func (c *drops) retreat(group int32, _ uint8, altered []int32) []int32 {
	m := c.m
	for _, cut := range c.cuts[c.groups[group]:c.groups[group+1]] {
		m.tag[cut.from] = 0
		m.points[cut.from].next, m.points[cut.to].prev = cut.second, cut.last
		for p := cut.from; p != cut.to; p = m.points[p].next {
			m.points[p].state &^= dropped
			altered = append(altered, p)
		}
	}
	return altered
}

func (c *drops) jumps(s, t int32) bool { return c.encloses(s, t) || c.encloses(t, s) }

// encloses reports whether an end of t lies between shortcut s and the old way.
func (c *drops) encloses(s, t int32) bool {
	m := c.m
	if m.tag[s] == 0 {
		return false
	}
	cut := c.cuts[m.tag[s]-1]
	from, to := m.points[cut.from].pos, m.points[cut.to].pos
	for _, q := range [2]orb.Point{m.points[t].pos, m.points[m.points[t].next].pos} {
		if q == from || q == to {
			continue
		}
		winding, a := winds(to, from, q), from
		for p := cut.second; a != to || p == cut.second; p = m.points[p].next {
			winding, a = winding+winds(a, m.points[p].pos, q), m.points[p].pos
		}
		if winding != 0 {
			return true
		}
	}
	return false
}

// winds is the signed number of times that ab crosses the ray from q to the east.
func winds(a, b, q orb.Point) int {
	if (a[1] > q[1]) == (b[1] > q[1]) {
		return 0
	}
	if side := plane.Orient(a, b, q); (side > 0) == (b[1] > a[1]) {
		return side
	}
	return 0
}
