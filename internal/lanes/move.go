package lanes

import (
	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
)

// A shift takes one node to a new position.
type shift struct {
	node     int32
	from, to orb.Point
}

// moves is a change that shifts nodes. The nodes of a group retreat together,
// which keeps the lanes of a bundle evenly spaced.
type moves struct {
	m      *mesh
	shifts []shift
	// groups has the first shift of each group, and then their number.
	groups []int32
	// shares are the parts of the way that a group tries in turn, before 0.
	shares  []float64
	groupOf []int32
}

// move shifts nodes as far as the gate allows. A nil groups puts each in its
// own. It returns how often each group retreated.
func (m *mesh) move(shifts []shift, groups []int32, shares ...float64) []uint8 {
	if groups == nil {
		groups = flat.Count(len(shifts) + 1)
	}
	n := len(groups) - 1
	c := &moves{m, shifts, groups, shares, make([]int32, len(shifts))}
	var altered []int32
	for g := range int32(n) {
		for i := groups[g]; i < groups[g+1]; i++ {
			c.groupOf[i], m.tag[shifts[i].node] = g, i+1
			shifts[i].from, shifts[i].to = m.points[shifts[i].node].pos, m.inRange(shifts[i].to)
		}
		altered = c.retreat(g, 0, altered)
	}
	altered = m.distinct(altered)
	m.rebox(altered, m.index.widen)
	retreats := m.admit(c, n, altered)
	for _, s := range shifts {
		m.tag[s.node] = 0
	}
	return retreats
}

func (c *moves) retreat(group int32, n uint8, altered []int32) []int32 {
	if int(n) > len(c.shares) {
		return altered
	}
	for _, s := range c.shifts[c.groups[group]:c.groups[group+1]] {
		switch try := int(n); {
		case try == len(c.shares):
			c.m.put(s.node, s.from)
		case c.shares[try] == 1:
			c.m.put(s.node, s.to)
		default:
			c.m.put(s.node, between(s.from, s.to, c.shares[try]))
		}
		for segment := range c.m.arms(s.node) {
			altered = append(altered, segment)
		}
	}
	return altered
}

func (c *moves) causes(s int32) [2]int32 {
	groups := [2]int32{none, none}
	for end, i := range [2]int32{s, c.m.points[s].next} {
		if tag := c.m.tag[c.m.points[i].node]; tag != 0 {
			groups[end] = c.groupOf[tag-1]
		}
	}
	return groups
}

// A path is where a point was and where it is, seen from some origin.
type path struct{ from, to vec }

func (c *moves) jumps(s, t int32) bool {
	m := c.m
	ends := [4]int32{s, m.points[s].next, t, m.points[t].next}
	var paths [4]path
	k, origin := m.scale(s), m.points[s].pos
	for i, end := range ends {
		p := &m.points[end]
		ends[i], paths[i].to = p.node, k.step(origin, p.pos)
		paths[i].from = paths[i].to
		if tag := m.tag[p.node]; tag != 0 {
			paths[i].from = k.step(origin, c.shifts[tag-1].from)
		}
	}
	for i := range ends {
		a := 2 - i&2
		if ends[i] != ends[a] && ends[i] != ends[a+1] && sweeps(paths[i], paths[a], paths[a+1], 10) {
			return true
		}
	}
	return false
}

// sweeps reports whether v may meet the segment ab on its way. Being on the
// line and between its ends are quadratics in time, whose Bernstein
// coefficients bound them; where these do not settle it, time is halved.
func sweeps(v, a, b path, depth int) bool {
	va, vb := path{a.from.sub(v.from), a.to.sub(v.to)}, path{b.from.sub(v.from), b.to.sub(v.to)}
	start, end := va.from.cross(vb.from), va.to.cross(vb.to)
	middle := va.from.cross(vb.to) + va.to.cross(vb.from)
	if start > 0 && middle >= 0 && end > 0 || start < 0 && middle <= 0 && end < 0 {
		return false
	}
	if va.from.dot(vb.from) > 0 && va.from.dot(vb.to)+va.to.dot(vb.from) >= 0 && va.to.dot(vb.to) > 0 {
		return false
	}
	if va.from == va.to && vb.from == vb.to {
		return false // Nothing moves, and the exact test has passed.
	}
	if depth == 0 {
		return true
	}
	am, bm := va.from.add(va.to).times(0.5), vb.from.add(vb.to).times(0.5)
	return sweeps(path{}, path{va.from, am}, path{vb.from, bm}, depth-1) ||
		sweeps(path{}, path{am, va.to}, path{bm, vb.to}, depth-1)
}
