package lanes

import (
	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/plane"
)

// A meeting is how two segments meet.
type meeting uint8

const (
	apart meeting = iota
	// crosses is at one point inside both.
	crosses
	// touches is at one point, which is an end of one or both.
	touches
	overlaps
)

// meet says exactly how the segments ab and cd meet. Neither may be a point.
func meet(a, b, c, d orb.Point) meeting {
	oc, od := plane.Orient(a, b, c), plane.Orient(a, b, d)
	if oc*od > 0 {
		return apart
	}
	if oc == 0 && od == 0 {
		axis := 0
		if a[0] == b[0] {
			axis = 1
		}
		low := max(min(a[axis], b[axis]), min(c[axis], d[axis]))
		high := min(max(a[axis], b[axis]), max(c[axis], d[axis]))
		switch {
		case low < high:
			return overlaps
		case low == high:
			return touches
		}
		return apart
	}
	switch sides := plane.Orient(c, d, a) * plane.Orient(c, d, b); {
	case sides > 0:
		return apart
	case sides < 0 && oc*od < 0:
		return crosses
	}
	return touches
}

// meeting is meet for two segments of the mesh, for which a shared node is no touch.
func (m *mesh) meeting(s, t int32) meeting {
	a, c := &m.points[s], &m.points[t]
	b, d := &m.points[a.next], &m.points[c.next]
	var shared, p, q *point
	switch {
	case a.node == c.node:
		shared, p, q = a, b, d
	case a.node == d.node:
		shared, p, q = a, b, c
	case b.node == c.node:
		shared, p, q = b, a, d
	case b.node == d.node:
		shared, p, q = b, a, c
	default:
		return meet(a.pos, b.pos, c.pos, d.pos)
	}
	if sameWay(shared.pos, p.pos, q.pos) {
		return overlaps
	}
	return apart
}

// sameWay reports exactly whether p and q lie on one ray from o.
func sameWay(o, p, q orb.Point) bool {
	return (p[0] > o[0]) == (q[0] > o[0]) && (p[1] > o[1]) == (q[1] > o[1]) &&
		(p[0] < o[0]) == (q[0] < o[0]) && (p[1] < o[1]) == (q[1] < o[1]) && plane.Orient(o, p, q) == 0
}

// crossingPoint returns about where two segments that cross do so.
func (m *mesh) crossingPoint(s, t int32) orb.Point {
	a, c := &m.points[s], &m.points[t]
	ab, cd := m.step(s, a.next), m.scale(s).step(c.pos, m.points[c.next].pos)
	share := 0.5
	if turn := ab.cross(cd); turn != 0 {
		share = clamp(m.step(s, t).cross(cd)/turn, 0, 1)
	}
	return between(a.pos, m.points[a.next].pos, share)
}
