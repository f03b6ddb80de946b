package mesh

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// A Shift takes one node to a new position.
type Shift struct {
	Node int32
	To   orb.Point
	// From is filled in by Move.
	From orb.Point
}

// moves is a change that shifts nodes.
type moves struct {
	m       *Mesh
	shifts  []Shift
	groups  []int32
	shares  []float64
	groupOf []int32
}

// Move shifts nodes as far as the gate allows, and returns how often each group
// retreated. groups has the first shift of each group and then their number; nil
// puts each in its own. The nodes of a group retreat together, which keeps the
// lanes of a bundle evenly spaced. They try each of the shares of the way in
// turn, and then stay where they were.
func (m *Mesh) Move(ctx context.Context, shifts []Shift, groups []int32, shares ...float64) []uint8 {
	if groups == nil {
		groups = flat.Count(len(shifts) + 1)
	}
	n := len(groups) - 1
	c := &moves{m, shifts, groups, shares, make([]int32, len(shifts))}
	var altered []int32
	for g := range int32(n) {
		for i := groups[g]; i < groups[g+1]; i++ {
			s := &shifts[i]
			c.groupOf[i], m.gate.edit[s.Node] = g, i+1
			s.From, s.To = m.points[s.Node].pos, m.InRange(s.To)
		}
		altered = c.retreat(g, 0, altered)
	}
	altered = m.gate.marks.Distinct(altered)
	m.rebox(altered, m.index.widen)
	retreats := m.admit(ctx, c, n, altered)
	for _, s := range shifts {
		m.gate.edit[s.Node] = 0
	}
	return retreats
}

func (c *moves) retreat(group int32, n uint8, altered []int32) []int32 {
	try := int(n)
	if try > len(c.shares) {
		return altered
	}
	for _, s := range c.shifts[c.groups[group]:c.groups[group+1]] {
		pos := s.To
		if try == len(c.shares) {
			pos = s.From
		} else if c.shares[try] != 1 {
			pos = plane.Lerp(s.From, s.To, c.shares[try])
		}
		for i := range c.m.Joined(s.Node) {
			c.m.points[i].pos = pos
		}
		for segment := range c.m.Arms(s.Node) {
			altered = append(altered, segment)
		}
	}
	return altered
}

func (c *moves) causes(s int32) [2]int32 {
	groups := [2]int32{None, None}
	for end, i := range [2]int32{s, c.m.points[s].next} {
		if edit := c.m.gate.edit[c.m.points[i].node]; edit != 0 {
			groups[end] = c.groupOf[edit-1]
		}
	}
	return groups
}

// A path is where a point was and where it is, seen from some origin.
type path struct{ from, to plane.Vec }

// sweepDepth is how often time is halved before a doubtful sweep counts as a hit.
const sweepDepth = 10

func (c *moves) jumps(s, t int32) bool {
	m := c.m
	ends := [4]int32{s, m.points[s].next, t, m.points[t].next}
	var paths [4]path
	k, origin := m.Scale(s), m.points[s].pos
	for i, end := range ends {
		p := &m.points[end]
		ends[i], paths[i].to = p.node, k.Step(origin, p.pos)
		paths[i].from = paths[i].to
		if edit := m.gate.edit[p.node]; edit != 0 {
			paths[i].from = k.Step(origin, c.shifts[edit-1].From)
		}
	}
	for i := range ends {
		a := 2 - i&2
		if ends[i] != ends[a] && ends[i] != ends[a+1] && sweeps(paths[i], paths[a], paths[a+1], sweepDepth) {
			return true
		}
	}
	return false
}

// sweeps reports whether v may meet the segment ab on its way. Being on the
// line and between its ends are quadratics in time, whose Bernstein
// coefficients bound them; where these do not settle it, time is halved.
func sweeps(v, a, b path, depth int) bool {
	va, vb := path{a.from.Sub(v.from), a.to.Sub(v.to)}, path{b.from.Sub(v.from), b.to.Sub(v.to)}
	start, end := va.from.Cross(vb.from), va.to.Cross(vb.to)
	middle := va.from.Cross(vb.to) + va.to.Cross(vb.from)
	if start > 0 && middle >= 0 && end > 0 || start < 0 && middle <= 0 && end < 0 {
		return false
	}
	if va.from.Dot(vb.from) > 0 && va.from.Dot(vb.to)+va.to.Dot(vb.from) >= 0 && va.to.Dot(vb.to) > 0 {
		return false
	}
	if va.from == va.to && vb.from == vb.to {
		return false // Nothing moves, and the exact test has passed.
	}
	if depth == 0 {
		return true
	}
	am, bm := va.from.Add(va.to).Times(0.5), vb.from.Add(vb.to).Times(0.5)
	return sweeps(path{}, path{va.from, am}, path{vb.from, bm}, depth-1) ||
		sweeps(path{}, path{am, va.to}, path{bm, vb.to}, depth-1)
}
