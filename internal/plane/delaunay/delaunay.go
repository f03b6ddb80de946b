// Package delaunay builds constrained Delaunay triangulations.
//
// Points go in one at a time, by Lawson's flips, and constraints by Sloan's.
// Orientations are exact, so the triangles always tile the plane. The circle
// test is rounded, and an edge stays wherever it is in doubt.
package delaunay

import (
	"context"
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// None stands for no side or label.
const None = -1

// A Mesh is a triangulation. Triangle t has the sides 3t, 3t+1 and 3t+2, each
// with the triangle on its left.
type Mesh struct {
	// Points are those given, then three far ones round them, then those of Split.
	Points []orb.Point
	// From is the point at which each side starts.
	From []int32
	// Twin is the same edge seen from the next triangle, or None on the rim.
	Twin []int32
	// Label is None unless the side is constrained. The labels of twins differ in their last bit.
	Label []int32

	given   int32
	out     []int32 // a side from each point, or None for a repeat of another point
	suspect []int32 // sides that may need a flip
}

// Next returns the side that follows s round its triangle.
func Next(s int32) int32 {
	if s%3 == 2 {
		return s - 2
	}
	return s + 1
}

// Prev returns the side that comes before s round its triangle.
func Prev(s int32) int32 {
	if s%3 == 0 {
		return s + 2
	}
	return s - 1
}

// New triangulates one or more points, and takes over their slice. Its spare
// capacity tells how many Split may add.
func New(ctx context.Context, points []orb.Point) (*Mesh, error) {
	n := int32(len(points))
	order := plane.HilbertOrder(len(points), func(v int32) orb.Bound { return points[v].Bound() })
	box := orb.MultiPoint(points).Bound()
	c := box.Center()
	r := 16*max(box.Max[0]-box.Min[0], box.Max[1]-box.Min[1]) + 1e-9*(math.Abs(c[0])+math.Abs(c[1])) + 1e-100
	sides := 6*cap(points) + 3
	m := &Mesh{
		Points: append(points, orb.Point{c[0] - r, c[1] - r}, orb.Point{c[0] + r, c[1] - r}, orb.Point{c[0], c[1] + r}),
		From:   make([]int32, 0, sides), Twin: make([]int32, 0, sides), Label: make([]int32, 0, sides),
		given: n, out: flat.Filled[int32](len(points)+3, None),
	}
	m.set(m.addTriangle(), n, n+1, n+2)
	// Points in a row make long flips, unless a thin sample of them goes in first.
	near := int32(0)
	for stride, done := 1<<21, 0; stride > 0; stride, done = stride/8, stride {
		for i := stride - 1; i < len(order); i += stride {
			if done > 0 && (i+1)%done == 0 {
				continue
			}
			if i%1024 == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			near = m.Locate(m.Points[order[i]], near)
			m.insert(order[i], near)
		}
	}
	return m, nil
}

// Triangles returns the number of triangles.
func (m *Mesh) Triangles() int32 { return int32(len(m.From) / 3) }

// To returns the point at which a side ends.
func (m *Mesh) To(s int32) int32 { return m.From[Next(s)] }

// Far reports whether v is one of the three points round the others.
func (m *Mesh) Far(v int32) bool { return m.given <= v && v < m.given+3 }

// Turn returns the next side counterclockwise about the start of s.
func (m *Mesh) Turn(s int32) int32 { return m.Twin[Prev(s)] }

// Side returns the side from a to b, or None. a must not be far.
func (m *Mesh) Side(a, b int32) int32 {
	first := m.out[a]
	for s := first; s != None; {
		if m.To(s) == b {
			return s
		}
		if s = m.Turn(s); s == first {
			break
		}
	}
	return None
}

// Locate returns a triangle that holds p, walking there from the triangle t.
func (m *Mesh) Locate(p orb.Point, t int32) int32 {
	entry := int32(None)
walk:
	for step := int32(0); ; step++ {
		// A fixed order of sides could lead round in circles.
		s := 3*t + int32(plane.Scatter(step)>>40)%3
		for range 3 {
			if s = Next(s); s != entry && m.Twin[s] != None && plane.Orient(m.Points[m.From[s]], m.Points[m.To(s)], p) < 0 {
				entry = m.Twin[s]
				t = entry / 3
				continue walk
			}
		}
		return t
	}
}

func (m *Mesh) addTriangle() (first int32) {
	m.From, m.Twin, m.Label = append(m.From, 0, 0, 0), append(m.Twin, None, None, None), append(m.Label, None, None, None)
	return int32(len(m.From) - 3)
}

// set gives a triangle its corners, starting at the side s.
func (m *Mesh) set(s, a, b, c int32) {
	next, prev := Next(s), Prev(s)
	m.From[s], m.From[next], m.From[prev] = a, b, c
	m.out[a], m.out[b], m.out[c] = s, next, prev
}

// link makes twins of two sides, and gives the first a label.
func (m *Mesh) link(s, twin, label int32) {
	m.Twin[s], m.Label[s] = twin, label
	if twin != None {
		if m.Twin[twin], m.Label[twin] = s, label; label != None {
			m.Label[twin] ^= 1
		}
	}
}

// insert adds the point v, which lies in the triangle t.
func (m *Mesh) insert(v, t int32) {
	p := m.Points[v]
	if p == m.Points[m.From[3*t]] || p == m.Points[m.From[3*t+1]] || p == m.Points[m.From[3*t+2]] {
		return
	}
	for s := 3 * t; s < 3*t+3; s++ {
		if plane.Orient(m.Points[m.From[s]], m.Points[m.To(s)], p) == 0 {
			m.divide(s, v, None)
			return
		}
	}
	s, u, w := 3*t, m.addTriangle(), m.addTriangle()
	a, b, c := m.From[s], m.From[s+1], m.From[s+2]
	m.link(u, m.Twin[s+1], None)
	m.link(w, m.Twin[s+2], None)
	m.set(s, a, b, v)
	m.set(u, b, c, v)
	m.set(w, c, a, v)
	m.link(s+1, u+2, None)
	m.link(u+1, w+2, None)
	m.link(w+1, s+2, None)
	m.suspect = append(m.suspect, s, u, w)
	m.legalize(false)
}

// Split adds the point p on the side s, or all but on it, and gives the second
// half a new label. It refuses if a triangle would turn over.
func (m *Mesh) Split(s int32, p orb.Point, label int32) bool {
	for _, rim := range [4]int32{Next(s), Prev(s), Next(m.Twin[s]), Prev(m.Twin[s])} {
		if plane.Orient(m.Points[m.From[rim]], m.Points[m.To(rim)], p) <= 0 {
			return false
		}
	}
	m.Points, m.out = append(m.Points, p), append(m.out, None)
	m.divide(s, int32(len(m.Points)-1), label)
	return true
}

// divide makes four triangles of the two beside s, round the point v.
func (m *Mesh) divide(s, v, label int32) {
	t, u, w := m.Twin[s], m.addTriangle(), m.addTriangle()
	a, b, c, d := m.From[s], m.From[t], m.From[Prev(s)], m.From[Prev(t)]
	m.link(u+1, m.Twin[Next(s)], m.Label[Next(s)])
	m.link(w+2, m.Twin[Prev(t)], m.Label[Prev(t)])
	m.set(s, a, v, c)
	m.set(t, v, a, d)
	m.set(u, v, b, c)
	m.set(w, b, v, d)
	m.link(u, w, label)
	m.link(Next(s), u+2, None)
	m.link(Prev(t), w+1, None)
	m.suspect = append(m.suspect, Prev(s), Next(t), u+1, w+2)
	m.legalize(false)
}

// flip swaps the diagonal s, from a to b, for the one from d to c, where c is
// the corner opposite s. The side before s then runs from a to d.
func (m *Mesh) flip(s int32) {
	t := m.Twin[s]
	sn, sp, tn, tp := Next(s), Prev(s), Next(t), Prev(t)
	a, b, c, d := m.From[s], m.From[t], m.From[sp], m.From[tp]
	bc, ca, ad, db := m.Twin[sn], m.Twin[sp], m.Twin[tn], m.Twin[tp]
	bcLabel, caLabel, adLabel, dbLabel := m.Label[sn], m.Label[sp], m.Label[tn], m.Label[tp]
	m.set(s, d, c, a)
	m.set(t, c, d, b)
	m.link(sn, ca, caLabel)
	m.link(sp, ad, adLabel)
	m.link(tn, db, dbLabel)
	m.link(tp, bc, bcLabel)
}

// legalize flips the suspect sides that need it, and those that come to.
// After a new point only the sides opposite it can, unless all is set.
func (m *Mesh) legalize(all bool) {
	for len(m.suspect) > 0 {
		s := m.suspect[len(m.suspect)-1]
		m.suspect = m.suspect[:len(m.suspect)-1]
		t := m.Twin[s]
		if t == None || m.Label[s] != None ||
			!inCircle(&m.Points[m.From[s]], &m.Points[m.From[t]], &m.Points[m.From[Prev(s)]], &m.Points[m.From[Prev(t)]]) {
			continue
		}
		m.flip(s)
		if m.suspect = append(m.suspect, Prev(s), Next(t)); all {
			m.suspect = append(m.suspect, Next(s), Prev(t))
		}
	}
}

// circleError bounds the relative error of the circle test: (10+96ε)ε in
// Shewchuk's "Adaptive precision floating-point arithmetic", rounded well up.
const circleError = 4e-15

// inCircle reports whether d is certainly inside the circle through a, b and c,
// which turn left.
func inCircle(a, b, c, d *orb.Point) bool {
	ax, ay, bx, by, cx, cy := a[0]-d[0], a[1]-d[1], b[0]-d[0], b[1]-d[1], c[0]-d[0], c[1]-d[1]
	a2, b2, c2 := ax*ax+ay*ay, bx*bx+by*by, cx*cx+cy*cy
	det := a2*(bx*cy-by*cx) + b2*(cx*ay-cy*ax) + c2*(ax*by-ay*bx)
	return det > 0 && det > 1e-290+circleError*
		(a2*(math.Abs(bx*cy)+math.Abs(by*cx))+b2*(math.Abs(cx*ay)+math.Abs(cy*ax))+c2*(math.Abs(ax*by)+math.Abs(ay*bx)))
}
