package mesh

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/plane/boxtree"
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
	m        *Mesh
	shifts   []Shift
	groups   []int32
	shares   []float64
	groupOf  []int32
	retreats []uint8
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
	c := &moves{m, shifts, groups, shares, make([]int32, len(shifts)), make([]uint8, n)}
	const chunk = 2048
	altered := par.Collect(context.WithoutCancel(ctx), n, chunk, func(_, lo, hi int) []int32 {
		segments := make([]int32, 0, 2*(groups[hi]-groups[lo]))
		for g := int32(lo); int(g) < hi; g++ {
			for i := groups[g]; i < groups[g+1]; i++ {
				s := &shifts[i]
				c.groupOf[i], m.gate.edit[s.Node] = g, i+1
				s.From, s.To = m.points[s.Node].pos, m.InRange(s.To)
			}
			segments = c.retreat(g, 0, segments)
		}
		return segments
	})
	m.admit(ctx, c, c.retreats, altered)
	for _, s := range shifts {
		m.gate.edit[s.Node] = 0
	}
	return c.retreats
}

func (c *moves) tries() uint8 { return uint8(len(c.shares)) }

func (c *moves) retreat(group int32, n uint8, altered []int32) []int32 {
	try := int(n)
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
		if edit := c.m.gate.edit[c.m.points[i].node]; edit != 0 && int(c.retreats[c.groupOf[edit-1]]) < len(c.shares) {
			groups[end] = c.groupOf[edit-1]
		}
	}
	return groups
}

// from returns where a point was.
func (c *moves) from(p *Point) *orb.Point {
	if edit := c.m.gate.edit[p.node]; edit != 0 {
		return &c.shifts[edit-1].From
	}
	return &p.pos
}

func (c *moves) cover(s int32) boxtree.Box {
	a := &c.m.points[s]
	b := &c.m.points[a.next]
	return c.m.Box(a.pos, b.pos).Union(c.m.Box(*c.from(a), *c.from(b)))
}

// A path is where a point was and where it is, seen from some other. Its units
// are the file's, since to pass through a segment is the same at any scale.
type path struct{ from, to plane.Vec }

func (p path) minus(q path) path { return path{p.from.Sub(q.from), p.to.Sub(q.to)} }

// side returns 1 or -1 if v stays on that side of the line from the origin to b, else 0.
func side(b, v path) int {
	start, middle, end := b.from.Cross(v.from), b.from.Cross(v.to)+b.to.Cross(v.from), b.to.Cross(v.to)
	return flat.Bit(start > 0 && middle >= 0 && end > 0) - flat.Bit(start < 0 && middle <= 0 && end < 0)
}

// sweepDepth is how often time is halved before a doubtful sweep counts as a hit.
const sweepDepth = 10

func (c *moves) jumps(s, t int32) bool {
	points := c.m.points
	a, p := &points[s], &points[t]
	b, q := &points[a.next], &points[p.next]
	origin := c.from(a)
	fromA := func(v *Point) path {
		from := c.from(v)
		return path{plane.Vec{X: from[0] - origin[0], Y: from[1] - origin[1]}, plane.Vec{X: v.pos[0] - a.pos[0], Y: v.pos[1] - a.pos[1]}}
	}
	ab, ap, aq := fromA(b), fromA(p), fromA(q)
	pSide, qSide := side(ab, ap), side(ab, aq)
	if pSide*qSide > 0 {
		return false
	}
	free := func(v, from, to *Point) bool { return v.node != from.node && v.node != to.node }
	return pSide == 0 && free(p, a, b) && sweeps(path{}.minus(ap), ab.minus(ap), sweepDepth) ||
		qSide == 0 && free(q, a, b) && sweeps(path{}.minus(aq), ab.minus(aq), sweepDepth) ||
		free(a, p, q) && sweeps(ap, aq, sweepDepth) ||
		free(b, p, q) && sweeps(ap.minus(ab), aq.minus(ab), sweepDepth)
}

// sweeps reports whether the segment ab may meet the origin on its way. Being on
// the line and between its ends are quadratics in time, whose Bernstein
// coefficients bound them; where these do not settle it, time is halved.
func sweeps(a, b path, depth int) bool {
	if a.from.Dot(b.from) > 0 && a.from.Dot(b.to)+a.to.Dot(b.from) >= 0 && a.to.Dot(b.to) > 0 || side(a, b) != 0 {
		return false
	}
	if a.from == a.to && b.from == b.to {
		return false // Nothing moves, and the exact test has passed.
	}
	if depth == 0 {
		return true
	}
	am, bm := a.from.Add(a.to).Times(0.5), b.from.Add(b.to).Times(0.5)
	return sweeps(path{a.from, am}, path{b.from, bm}, depth-1) || sweeps(path{am, a.to}, path{bm, b.to}, depth-1)
}
