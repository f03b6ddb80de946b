package labels

import (
	"math"

	"github.com/tidwall/rtree"

	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/paper"
)

// A Rectangle has half its width along a direction, and half its height across it.
type Rectangle struct {
	Centre, Along plane.Vec
	Half          plane.Vec
}

var east = plane.Vec{X: 1}

// around returns the rectangle round a segment with a margin.
func around(a, b plane.Vec, margin float64) Rectangle {
	along, length := b.Sub(a).Unit()
	if length == 0 {
		along = east
	}
	return Rectangle{paper.Mix(a, b, 0.5), along, plane.Vec{X: length/2 + margin, Y: margin}}
}

// Reach returns how far the rectangle goes from its centre in a direction.
func (r Rectangle) Reach(direction plane.Vec) float64 {
	return r.Half.X*math.Abs(r.Along.Dot(direction)) + r.Half.Y*math.Abs(r.Along.Cross(direction))
}

// Corners returns two opposite corners of the upright box round the rectangle.
func (r Rectangle) Corners() (lo, hi plane.Vec) {
	half := plane.Vec{X: r.Reach(east), Y: r.Reach(east.Left())}
	return r.Centre.Sub(half), r.Centre.Add(half)
}

// Meets reports whether two rectangles overlap: whether no side of either parts them.
func (r Rectangle) Meets(s Rectangle) bool {
	for _, axis := range [4]plane.Vec{r.Along, r.Along.Left(), s.Along, s.Along.Left()} {
		if math.Abs(s.Centre.Sub(r.Centre).Dot(axis)) >= r.Reach(axis)+s.Reach(axis) {
			return false
		}
	}
	return true
}

// laneMargin is how far, in gaps, labels keep from the middle of a lane.
const laneMargin = 0.7

// room knows what is on the paper.
type room struct {
	lanes *paper.Lanes
	taken rtree.RTreeG[Rectangle]
}

func (m *room) take(r Rectangle) {
	lo, hi := r.Corners()
	m.taken.Insert([2]float64{lo.X, lo.Y}, [2]float64{hi.X, hi.Y}, r)
}

// isUntaken reports whether a rectangle is clear of marks and labels.
func (m *room) isUntaken(r Rectangle) bool {
	lo, hi := r.Corners()
	free := true
	m.taken.Search([2]float64{lo.X, lo.Y}, [2]float64{hi.X, hi.Y}, func(_, _ [2]float64, other Rectangle) bool {
		free = !r.Meets(other)
		return free
	})
	return free
}

// isFree reports whether a rectangle is clear of the lanes too.
func (m *room) isFree(r Rectangle) bool {
	lo, hi := r.Corners()
	return !m.lanes.Any(paper.Box(laneMargin, lo, hi), func(s paper.Segment) bool { return r.Meets(around(s.A, s.B, laneMargin)) }) && m.isUntaken(r)
}
