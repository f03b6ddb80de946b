package plane

import "github.com/paulmach/orb"

// A Relation is how two segments meet.
type Relation uint8

// The relations.
const (
	Disjoint Relation = iota
	// Crosses is at one point inside both.
	Crosses
	// Touches is at one point, which is an end of one or both.
	Touches
	// Overlaps is along a stretch.
	Overlaps
)

// Relate says exactly how the segments ab and cd meet. Neither may be a point.
func Relate(a, b, c, d orb.Point) Relation {
	oc, od := Orient(a, b, c), Orient(a, b, d)
	if oc*od > 0 {
		return Disjoint
	}
	if oc == 0 && od == 0 {
		return relateCollinear(a, b, c, d)
	}
	switch sides := Orient(c, d, a) * Orient(c, d, b); {
	case sides > 0:
		return Disjoint
	case sides < 0 && oc*od < 0:
		return Crosses
	}
	return Touches
}

func relateCollinear(a, b, c, d orb.Point) Relation {
	axis := 0
	if a[0] == b[0] {
		axis = 1
	}
	low := max(min(a[axis], b[axis]), min(c[axis], d[axis]))
	high := min(max(a[axis], b[axis]), max(c[axis], d[axis]))
	switch {
	case low < high:
		return Overlaps
	case low == high:
		return Touches
	}
	return Disjoint
}

// SameRay reports exactly whether p and q lie on one ray from o.
func SameRay(o, p, q orb.Point) bool {
	return (p[0] > o[0]) == (q[0] > o[0]) && (p[1] > o[1]) == (q[1] > o[1]) &&
		(p[0] < o[0]) == (q[0] < o[0]) && (p[1] < o[1]) == (q[1] < o[1]) && Orient(o, p, q) == 0
}

// A Line is a line through two points, made ready for many tests.
type Line struct{ x, y, dx, dy float64 }

// NewLine returns the line through a and b.
func NewLine(a, b orb.Point) Line { return Line{a[0], a[1], b[0] - a[0], b[1] - a[1]} }

// PlainlyMisses reports whether p and q are on one side of the line, by the quick
// half of [Orient]. It is sure of true, and false may mean that it is in doubt.
func (l Line) PlainlyMisses(p, q *orb.Point) bool {
	a, b := float64(l.dx*(p[1]-l.y)), float64(l.dy*(p[0]-l.x))
	c, d := float64(l.dx*(q[1]-l.y)), float64(l.dy*(q[0]-l.x))
	// Neither factor is above |a|+|b|+|c|+|d|, whose square is at most 4 times this sum.
	// So if the product passes, each factor is beyond its rounding error.
	return (a-b)*(c-d) > 5*orientError*(a*a+b*b+c*c+d*d)+1e-290
}
