package snap

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/plane"
)

// A frame measures distances near its origin. Positions are never projected,
// since a segment that is straight in degrees is not straight in metres.
type frame struct {
	at     orb.Point
	kx, ky float64
}

// Distance returns the distance from p to the segment ab.
func (o *Options) Distance(p, a, b orb.Point) float64 {
	f := o.frame(p)
	return f.distanceTo(a, b)
}

func (o *Options) frame(p orb.Point) frame {
	if !o.LonLat {
		return frame{p, 1, 1}
	}
	kx, ky := geo.Scale(p)
	return frame{p, kx, ky}
}

// wide returns a frame that understates the distances within r of a box.
func (o *Options) wide(box orb.Bound, r float64) frame {
	if !o.LonLat {
		return frame{kx: 1, ky: 1}
	}
	return o.frame(orb.Point{0, min(max(box.Max[1], -box.Min[1])+r/metresPerDegree, 90)})
}

var _, metresPerDegree = geo.Scale(orb.Point{})

// margin returns how far, in x and y, a distance of r can reach from a box.
func (o *Options) margin(r float64) func(orb.Bound) orb.Point {
	return func(box orb.Bound) orb.Point {
		f := o.wide(box, r)
		return orb.Point{r / f.kx, r / f.ky}
	}
}

// Pad returns a box with a margin of at least r.
func (o *Options) Pad(box orb.Bound, r float64) orb.Bound { return plane.Grow(box, o.margin(r)(box)) }

func (f *frame) offset(p orb.Point) (x, y float64) {
	return (p[0] - f.at[0]) * f.kx, (p[1] - f.at[1]) * f.ky
}

func (f *frame) distance(p orb.Point) float64 {
	x, y := f.offset(p)
	return math.Sqrt(x*x + y*y)
}

// project returns how far along the segment ab, from 0 to 1, its nearest point
// to the origin is, and how far away.
func (f *frame) project(a, b orb.Point) (share, distance float64) {
	ax, ay := f.offset(a)
	dx, dy := (b[0]-a[0])*f.kx, (b[1]-a[1])*f.ky
	along, square := -(ax*dx + ay*dy), dx*dx+dy*dy
	switch {
	case along <= 0:
		return 0, math.Sqrt(ax*ax + ay*ay)
	case along >= square:
		return 1, f.distance(b)
	}
	return along / square, math.Abs(ax*dy-ay*dx) / math.Sqrt(square)
}

func (f *frame) distanceTo(a, b orb.Point) float64 {
	_, distance := f.project(a, b)
	return distance
}

// within reports whether p is within r of the segment ab, at the frame's scale.
func (f *frame) within(p, a, b orb.Point, r float64) bool {
	ax, ay, bx, by := (a[0]-p[0])*f.kx, (a[1]-p[1])*f.ky, (b[0]-p[0])*f.kx, (b[1]-p[1])*f.ky
	dx, dy := bx-ax, by-ay
	if area := ax*dy - ay*dx; area*area > r*r*(dx*dx+dy*dy) {
		return false
	}
	return ax*ax+ay*ay <= r*r || bx*bx+by*by <= r*r || ax*dx+ay*dy < 0 && bx*dx+by*dy > 0
}

func lerp(a, b orb.Point, share float64) orb.Point {
	return orb.Point{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])}
}
