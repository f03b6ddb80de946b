package crs

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/plane"
)

// MetresPerDegree is along a great circle of the Earth's mean radius. orb uses
// the equatorial radius, which overstates ground distances by 0.1%.
const MetresPerDegree = 6371008.8 * math.Pi / 180

// leastCosine keeps a degree of longitude from having no length at a pole.
const leastCosine = 1e-6

// A Metric measures on the ground: in metres if coordinates are longitude and
// latitude, and otherwise in their own unit. Positions are never projected,
// since a segment that is straight in degrees is not straight in metres.
type Metric struct{ LonLat bool }

// A Scale is the distance in one unit of x and in one of y, near some point.
type Scale struct{ X, Y float64 }

// Scale returns the scale at p.
func (m Metric) Scale(p orb.Point) Scale {
	if !m.LonLat {
		return Scale{1, 1}
	}
	return Scale{MetresPerDegree * max(math.Cos(p[1]*(math.Pi/180)), leastCosine), MetresPerDegree}
}

// LeastScale returns a scale that understates the distances within r of a box.
func (m Metric) LeastScale(box orb.Bound, r float64) Scale {
	if !m.LonLat {
		return Scale{1, 1}
	}
	return m.Scale(orb.Point{0, min(max(box.Max[1], -box.Min[1])+r/MetresPerDegree, Pole)})
}

// Margin returns how far, in x and y, a distance of r can reach from a box. It
// is for [plane.Index.Join].
func (m Metric) Margin(r float64) func(orb.Bound) orb.Point {
	return func(box orb.Bound) orb.Point {
		k := m.LeastScale(box, r)
		return orb.Point{r / k.X, r / k.Y}
	}
}

// Pad returns a box with a margin of at least r.
func (m Metric) Pad(box orb.Bound, r float64) orb.Bound { return plane.Grow(box, m.Margin(r)(box)) }

// Distance returns the length of the step from a to b, the short way round the Earth.
func (m Metric) Distance(a, b orb.Point) float64 {
	dx, dy := math.Abs(b[0]-a[0]), b[1]-a[1]
	if m.LonLat {
		k := m.Scale(orb.Point{0, (a[1] + b[1]) / 2})
		dx, dy = k.X*min(dx, fullTurn-dx), k.Y*dy
	}
	// The conversions forbid fused multiplication, which only some machines have.
	return math.Sqrt(float64(dx*dx) + float64(dy*dy))
}

// ToSegment returns the distance from p to the segment ab, in the frame at p.
func (m Metric) ToSegment(p, a, b orb.Point) float64 {
	f := m.Frame(p)
	return f.ToSegment(a, b)
}

// In returns the scale that counts distances in multiples of unit.
func (k Scale) In(unit float64) Scale { return Scale{k.X / unit, k.Y / unit} }

// Step returns the step on the ground between two points.
func (k Scale) Step(from, to orb.Point) plane.Vec {
	return plane.Vec{X: (to[0] - from[0]) * k.X, Y: (to[1] - from[1]) * k.Y}
}

// Move returns the point that a step on the ground leads to from p.
func (k Scale) Move(p orb.Point, by plane.Vec) orb.Point {
	return orb.Point{p[0] + by.X/k.X, p[1] + by.Y/k.Y}
}

// Within reports whether p is within r of the segment ab. It takes no roots.
func (k Scale) Within(p, a, b orb.Point, r float64) bool {
	u, v := k.Step(p, a), k.Step(p, b)
	d := v.Sub(u)
	if area := u.Cross(d); area*area > r*r*d.Dot(d) {
		return false
	}
	return u.Dot(u) <= r*r || v.Dot(v) <= r*r || u.Dot(d) < 0 && v.Dot(d) > 0
}

// A Frame measures from one point, at that point's scale. It does not look
// across the antimeridian, so lines that cross it need a [Wrap] first.
type Frame struct {
	At orb.Point
	Scale
}

// Frame returns the frame at p.
func (m Metric) Frame(p orb.Point) Frame { return Frame{p, m.Scale(p)} }

// Offset returns the step on the ground to p.
func (f *Frame) Offset(p orb.Point) plane.Vec { return f.Step(f.At, p) }

// Distance returns the distance to p.
func (f *Frame) Distance(p orb.Point) float64 { return f.Offset(p).Len() }

// Project returns how far along the segment ab, from 0 to 1, its nearest point
// is, and how far away.
func (f *Frame) Project(a, b orb.Point) (share, distance float64) {
	start, ab := f.Offset(a), f.Step(a, b)
	along, square := -start.Dot(ab), ab.Dot(ab)
	switch {
	case along <= 0:
		return 0, start.Len()
	case along >= square:
		return 1, f.Distance(b)
	}
	return along / square, math.Abs(start.Cross(ab)) / math.Sqrt(square)
}

// ToSegment returns the distance to the segment ab.
func (f *Frame) ToSegment(a, b orb.Point) float64 {
	_, distance := f.Project(a, b)
	return distance
}
