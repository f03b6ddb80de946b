package lanes

import (
	"cmp"
	"slices"
)

// A cut asks for a new point at a share of a segment.
type cut struct {
	segment int32
	share   float64
}

// splits is a change that adds points. Rounding may put one a hair off its
// segment, so these pass the gate too. A group is the cuts of one segment.
type splits struct {
	m *mesh
	// spans has the ends of each segment that was cut.
	spans [][2]int32
}

// split adds the points that are at least apart gaps from each other and from
// their segment's ends, and returns them.
func (m *mesh) split(cuts []cut, apart float64) (added []int32) {
	slices.SortFunc(cuts, func(a, b cut) int {
		return cmp.Or(cmp.Compare(a.segment, b.segment), cmp.Compare(a.share, b.share))
	})
	c, first := &splits{m: m}, int32(len(m.points))
	for len(cuts) > 0 {
		s := cuts[0].segment
		end := m.points[s].next
		least, last, done := apart/m.step(s, end).len(), s, 0.0
		for ; len(cuts) > 0 && cuts[0].segment == s; cuts = cuts[1:] {
			if t := cuts[0].share; t >= done+least && t <= 1-least {
				last, done = m.insert(s, end, last, t), t
			}
		}
		if last != s {
			c.spans = append(c.spans, [2]int32{s, end})
		}
	}
	if len(c.spans) == 0 {
		return nil
	}
	m.reindex()
	var altered []int32
	for g, span := range c.spans {
		m.index.widen(span[0], m.box(m.points[span[0]].pos, m.points[span[1]].pos))
		for p := span[0]; p != span[1]; p = m.points[p].next {
			m.tag[p], altered = int32(g)+1, append(altered, p)
		}
	}
	tagged := slices.Clone(altered)
	m.admit(c, len(c.spans), altered)
	for _, p := range tagged {
		if m.tag[p] = 0; p >= first && !m.is(p, dropped) {
			added = append(added, p)
		}
	}
	return added
}

// insert adds a point after last, at share t of the way from a to b.
func (m *mesh) insert(a, b, last int32, t float64) int32 {
	i, pa, pb := int32(len(m.points)), &m.points[a], &m.points[b]
	p := point{
		pos: between(pa.pos, pb.pos, t), home: between(pa.home, pb.home, t),
		next: b, prev: last, node: i, twin: i, line: pa.line, room: max(pa.room, pb.room), width: min(pa.width, pb.width),
	}
	for c := range p.last {
		p.last[c] = pa.last[c] + float32(t)*(pb.last[c]-pa.last[c])
	}
	if (pa.state|pb.state)&lane != 0 {
		p.state = lane | loose
	}
	k := m.scaleAt(p.pos)
	p.scaleX, p.at = float32(k.x), m.project(between(m.base(a), m.base(b), t), k, m.points[last].at, pb.at)
	m.points[last].next, pb.prev = i, i
	m.points = append(m.points, p)
	return i
}

func (c *splits) causes(s int32) [2]int32 { return [2]int32{c.m.tag[s] - 1, none} }

func (c *splits) retreat(group int32, _ uint8, altered []int32) []int32 {
	m, a, b := c.m, c.spans[group][0], c.spans[group][1]
	for p := a; p != b; p = m.points[p].next {
		if m.tag[p], altered = 0, append(altered, p); p != a {
			m.points[p].state |= dropped
		}
	}
	m.points[a].next, m.points[b].prev = b, a
	return altered
}

// jumps is false: a point that a rounding error could pass is the audit's to find.
func (c *splits) jumps(_, _ int32) bool { return false }
