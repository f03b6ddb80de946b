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
	return Rectangle{plane.Mix(a, b, 0.5), along, plane.Vec{X: length/2 + margin, Y: margin}}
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

// anchor returns the point of its edge that is opposite a side.
func (r Rectangle) anchor(side plane.Vec) plane.Vec {
	return r.Centre.Sub(r.Along.Times(side.X * r.Half.X)).Sub(r.Along.Left().Times(side.Y * r.Half.Y))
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
	taken rtree.RTreeG[obstacle]
}

// An obstacle is a mark, a label or a leader. Only a caption may be moved.
type obstacle struct {
	Rectangle
	caption *caption
}

func (r Rectangle) box() (lo, hi [2]float64) {
	a, b := r.Corners()
	return [2]float64{a.X, a.Y}, [2]float64{b.X, b.Y}
}

func (m *room) take(r Rectangle, c *caption) {
	lo, hi := r.box()
	m.taken.Insert(lo, hi, obstacle{r, c})
}

func (m *room) release(r Rectangle, c *caption) {
	lo, hi := r.box()
	m.taken.Delete(lo, hi, obstacle{r, c})
}

// eachObstacle visits those that meet a rectangle, until visit returns false.
func (m *room) eachObstacle(r Rectangle, visit func(obstacle) bool) {
	lo, hi := r.box()
	m.taken.Search(lo, hi, func(_, _ [2]float64, o obstacle) bool { return !r.Meets(o.Rectangle) || visit(o) })
}

// isUntaken reports whether a rectangle is clear of marks and labels.
func (m *room) isUntaken(r Rectangle) bool {
	free := true
	m.eachObstacle(r, func(obstacle) bool {
		free = false
		return false
	})
	return free
}

// soleObstacle returns the caption that meets a rectangle, if nothing else does.
func (m *room) soleObstacle(r Rectangle) (sole *caption) {
	m.eachObstacle(r, func(o obstacle) bool {
		if sole != nil {
			sole = nil
		} else {
			sole = o.caption
		}
		return sole != nil
	})
	return sole
}

func (m *room) coversLane(r Rectangle) bool {
	lo, hi := r.Corners()
	return m.lanes.Any(paper.Box(laneMargin, lo, hi), func(s paper.Segment) bool { return r.Meets(around(s.A, s.B, laneMargin)) })
}

// isFree reports whether a rectangle is clear of the lanes too.
func (m *room) isFree(r Rectangle) bool { return m.isUntaken(r) && !m.coversLane(r) }

// lanesOver counts the crossings of a straight line with the lanes.
func (m *room) lanesOver(line paper.Path) (n int) {
	m.lanes.Any(paper.Box(0, line...), func(s paper.Segment) bool {
		if u, v := paper.Meet(line[0], line[1].Sub(line[0]), s.A, s.B.Sub(s.A)); u >= 0 && u <= 1 && v >= 0 && v < 1 {
			n++
		}
		return false
	})
	return n
}
