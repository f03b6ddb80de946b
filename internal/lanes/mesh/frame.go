package mesh

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/plane/boxtree"
)

// A Frame relates a drawing's coordinates to gaps, the unit of every distance in
// lanes. Positions stay in the file's units, so that each check sees the very
// doubles that are written.
type Frame struct {
	// MaxShift is how far a point may be from the centre line, in gaps.
	MaxShift float64
	// Range is the coordinates that may be written.
	Range orb.Bound

	metric crs.Metric
	gap    float64
	scaleY float64
	// steadyLatitude is that up to which the scale changes by less than the margin as points move.
	steadyLatitude float64
	grid           boxtree.Grid
	// decimal is the power of ten that coordinates are rounded by, or 0.
	decimal float64
}

const (
	// shiftMargin keeps the limit a little short, for the change of scale on the way.
	shiftMargin = 0.998
	// nearLatitude is the degrees, about a kilometre, within which two points may share a scale.
	nearLatitude = 0.01
	// stepsInAGap is how finely coordinates are rounded: too finely to see.
	stepsInAGap = 100
	// mostDecimals is all that a double holds.
	mostDecimals = 15
	// mostPadding, in sizes of the data, keeps a huge MaxShift from making the grid coarse.
	mostPadding = 4
)

// NewFrame returns the frame for lanes round the points of a drawing. gap and
// maxShift are on the ground. wrapped is as for [crs.Metric.Range].
func NewFrame(points []orb.Point, metric crs.Metric, wrapped bool, gap, maxShift float64) *Frame {
	f := &Frame{MaxShift: shiftMargin * maxShift / gap, Range: metric.Range(wrapped), metric: metric, gap: gap}
	all := plane.BoundOf(points)
	k, size := f.ScaleAt(all.Center()), max(all.Right()-all.Left(), all.Top()-all.Bottom())
	f.scaleY = k.Y
	// The scale changes by the tangent of the latitude for each radian of it.
	f.steadyLatitude = math.Atan((1-shiftMargin)/2/((2*f.MaxShift/k.Y+nearLatitude)*math.Pi/180)) * 180 / math.Pi
	f.grid = boxtree.NewGrid(all.Pad(min(2*f.MaxShift/k.X, mostPadding*size)))
	if decimals := math.Ceil(math.Log10(stepsInAGap * k.Y)); decimals <= mostDecimals {
		f.decimal = math.Pow(10, max(decimals, 0))
	}
	return f
}

// ScaleAt returns the gaps in one unit of x and of y at p.
func (f *Frame) ScaleAt(p orb.Point) crs.Scale { return f.metric.Scale(p).In(f.gap) }

// ScaleY returns the gaps in one unit of y, which is the same everywhere.
func (f *Frame) ScaleY() float64 { return f.scaleY }

// InRange returns the nearest point to p that may be written.
func (f *Frame) InRange(p orb.Point) orb.Point {
	if f.Range.Contains(p) {
		return p
	}
	return plane.Clamp(p, f.Range)
}

// Box returns the box of a segment.
func (f *Frame) Box(a, b orb.Point) boxtree.Box { return f.grid.Box(a, b) }

// BoxNear returns a box around all that is within reach gaps of a segment.
func (f *Frame) BoxNear(a, b orb.Point, k crs.Scale, reach float64) boxtree.Box {
	return f.grid.Padded(a, b, reach/k.X, reach/k.Y)
}

// Rounded cuts p to the decimals that can be seen at this gap.
func (f *Frame) Rounded(p orb.Point) orb.Point {
	if f.decimal == 0 {
		return p
	}
	// Adding 0 turns −0 into 0.
	return orb.Point{math.Round(p[0]*f.decimal)/f.decimal + 0, math.Round(p[1]*f.decimal)/f.decimal + 0}
}
