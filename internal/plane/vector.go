package plane

import (
	"math"

	"github.com/paulmach/orb"
)

// A Vec is a step in the plane, with the same unit on both axes. Its arithmetic rounds.
type Vec struct{ X, Y float64 }

// Add returns a + b.
func (a Vec) Add(b Vec) Vec { return Vec{a.X + b.X, a.Y + b.Y} }

// Sub returns a − b.
func (a Vec) Sub(b Vec) Vec { return Vec{a.X - b.X, a.Y - b.Y} }

// Times returns a scaled by k.
func (a Vec) Times(k float64) Vec { return Vec{a.X * k, a.Y * k} }

// Dot returns the dot product.
func (a Vec) Dot(b Vec) float64 { return a.X*b.X + a.Y*b.Y }

// Cross returns the cross product, which is positive if b points left of a.
func (a Vec) Cross(b Vec) float64 { return a.X*b.Y - a.Y*b.X }

// Left returns a turned counterclockwise by a right angle.
func (a Vec) Left() Vec { return Vec{-a.Y, a.X} }

// Len returns the length of a.
func (a Vec) Len() float64 { return math.Sqrt(a.Dot(a)) }

// Unit returns the direction and the length of a; both are zero if a is.
func (a Vec) Unit() (Vec, float64) {
	length := a.Len()
	if length == 0 {
		return Vec{}, 0
	}
	return a.Times(1 / length), length
}

// Capped returns a, shortened if it is longer than most.
func (a Vec) Capped(most float64) Vec {
	if length := a.Len(); length > most {
		return a.Times(most / length)
	}
	return a
}

// Nearest returns the point of the segment from a to b that is nearest to the
// origin, and its share of the way.
func Nearest(a, b Vec) (Vec, float64) {
	ab := b.Sub(a)
	along, square := -a.Dot(ab), ab.Dot(ab)
	switch {
	case along <= 0:
		return a, 0
	case along >= square:
		return b, 1
	}
	return a.Add(ab.Times(along / square)), along / square
}

// Mix returns the point at a share of the way from a to b.
func Mix(a, b Vec, share float64) Vec { return a.Add(b.Sub(a).Times(share)) }

// Distance returns that between two points.
func Distance(a, b Vec) float64 { return b.Sub(a).Len() }

// Heading returns the direction from a to b.
func Heading(a, b Vec) Vec {
	u, _ := b.Sub(a).Unit()
	return u
}

// Foot returns the point of the segment ab that is nearest to p, and its share of the way.
func Foot(p, a, b Vec) (Vec, float64) {
	foot, share := Nearest(a.Sub(p), b.Sub(p))
	return foot.Add(p), share
}

// Lerp returns the point at a share of the way from a to b.
func Lerp(a, b orb.Point, share float64) orb.Point {
	return orb.Point{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])}
}

// Clamp returns the point of a box that is nearest to p.
func Clamp(p orb.Point, box orb.Bound) orb.Point {
	return orb.Point{min(max(p[0], box.Min[0]), box.Max[0]), min(max(p[1], box.Min[1]), box.Max[1])}
}
