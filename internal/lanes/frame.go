package lanes

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/lanes/boxtree"
	"github.com/unlap/unlap/reduce"
)

// A vec is a step on the ground, in gaps. Positions stay in the file's units,
// so that every check sees the very doubles that are written.
type vec struct{ x, y float64 }

func (a vec) add(b vec) vec       { return vec{a.x + b.x, a.y + b.y} }
func (a vec) sub(b vec) vec       { return vec{a.x - b.x, a.y - b.y} }
func (a vec) times(k float64) vec { return vec{a.x * k, a.y * k} }
func (a vec) dot(b vec) float64   { return a.x*b.x + a.y*b.y }
func (a vec) cross(b vec) float64 { return a.x*b.y - a.y*b.x }
func (a vec) left() vec           { return vec{-a.y, a.x} }
func (a vec) len() float64        { return math.Sqrt(a.dot(a)) }

// unit returns the direction and the length of a; both are zero if a is.
func (a vec) unit() (vec, float64) {
	length := a.len()
	if length == 0 {
		return vec{}, 0
	}
	return a.times(1 / length), length
}

func (a vec) capped(most float64) vec {
	if length := a.len(); length > most {
		return a.times(most / length)
	}
	return a
}

// nearest returns the point of the segment from a to b that is nearest to the
// origin, and its share of the way.
func nearest(a, b vec) (vec, float64) {
	ab := b.sub(a)
	along, square := -a.dot(ab), ab.dot(ab)
	switch {
	case along <= 0:
		return a, 0
	case along >= square:
		return b, 1
	}
	return a.add(ab.times(along / square)), along / square
}

func clamp(x, low, high float64) float64 {
	if x < low {
		return low
	}
	if x > high {
		return high
	}
	return x
}

func between(a, b orb.Point, t float64) orb.Point {
	return orb.Point{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])}
}

// A scale is the gaps in one unit of x and of y, near some point.
type scale struct{ x, y float64 }

func (k scale) step(from, to orb.Point) vec {
	return vec{(to[0] - from[0]) * k.x, (to[1] - from[1]) * k.y}
}

func (k scale) move(p orb.Point, by vec) orb.Point {
	return orb.Point{p[0] + by.x/k.x, p[1] + by.y/k.y}
}

// A frame relates a drawing's coordinates to gaps.
type frame struct {
	lonLat bool
	gap    float64
	// maxShift is in gaps, a little short for the change of scale on the way.
	maxShift float64
	// limit is the range of coordinates that may be written.
	limit orb.Bound
	// origin and cells place the index's grid, cells to a unit.
	origin orb.Point
	cells  float64
	// decimal is the power of ten that coordinates are rounded by, or 0.
	decimal float64
}

func newFrame(d *reduce.Drawing, opts Options) frame {
	f := frame{lonLat: d.LonLat, gap: opts.Gap, maxShift: 0.998 * opts.MaxShift / opts.Gap}
	all := orb.MultiPoint(d.Points).Bound()
	size := max(all.Right()-all.Left(), all.Top()-all.Bottom(), 1e-100)
	all = all.Pad(min(2*f.maxShift/f.scaleAt(all.Center()).x, 4*size))
	f.origin, f.cells = all.Min, boxtree.Side/max(all.Right()-all.Left(), all.Top()-all.Bottom(), size)
	if decimals := math.Ceil(math.Log10(100 * f.scaleAt(all.Center()).y)); decimals <= 15 {
		f.decimal = math.Pow(10, max(decimals, 0))
	}
	switch {
	case d.Wrapped:
		f.limit = orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{540, 90}}
	case d.LonLat:
		f.limit = orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}}
	default:
		f.limit = orb.Bound{Min: orb.Point{-1e12, -1e12}, Max: orb.Point{1e12, 1e12}}
	}
	return f
}

func (f *frame) scaleAt(p orb.Point) scale {
	x, y := 1.0, 1.0
	if f.lonLat {
		x, y = geo.Scale(p)
	}
	return scale{x / f.gap, y / f.gap}
}

func (f *frame) inRange(p orb.Point) orb.Point {
	return orb.Point{clamp(p[0], f.limit.Min[0], f.limit.Max[0]), clamp(p[1], f.limit.Min[1], f.limit.Max[1])}
}

func (f *frame) box(a, b orb.Point) boxtree.Box { return f.padded(a, b, 0, 0) }

// boxNear returns a box around all that is within reach gaps of a segment.
func (f *frame) boxNear(a, b orb.Point, k scale, reach float64) boxtree.Box {
	return f.padded(a, b, reach/k.x, reach/k.y)
}

func (f *frame) padded(a, b orb.Point, x, y float64) boxtree.Box {
	if a[0] > b[0] {
		a[0], b[0] = b[0], a[0]
	}
	if a[1] > b[1] {
		a[1], b[1] = b[1], a[1]
	}
	return boxtree.NewBox(f.cell(a[0]-x, 0), f.cell(a[1]-y, 1), f.cell(b[0]+x, 0), f.cell(b[1]+y, 1))
}

// cell never falls as the coordinate rises, so boxes that meet still meet on the grid.
func (f *frame) cell(coordinate float64, axis int) uint32 {
	return uint32(clamp((coordinate-f.origin[axis])*f.cells, 0, boxtree.Side-1))
}

// rounded cuts p to the decimals that a hundredth of a gap needs.
func (f *frame) rounded(p orb.Point) orb.Point {
	if f.decimal == 0 {
		return p
	}
	// Adding 0 turns −0 into 0.
	return orb.Point{math.Round(p[0]*f.decimal)/f.decimal + 0, math.Round(p[1]*f.decimal)/f.decimal + 0}
}
