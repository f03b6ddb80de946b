package validate

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/reduce"
)

// A shift is what is known of how far a batch of lines has moved.
type shift struct {
	largest float64
	faults  []Fault
	// moved lists the lines that have left their snapped course.
	moved []int32
}

const (
	// shiftBatch is how many lines share a shift.
	shiftBatch = 32
	// Finding a distance exactly takes a scan of the whole line. That is done only
	// for a vertex that beats the largest shift so far by this factor.
	recordStep = 1.01
)

// measureShifts measures the batches that have a changed line.
func (c *Checker) measureShifts(ctx context.Context, now *course) error {
	now.shifts = make([]shift, (len(c.d.Lines)+shiftBatch-1)/shiftBatch)
	courses := make([][]orb.Point, par.Workers())
	return par.For(ctx, len(c.d.Lines), shiftBatch, func(worker, lo, hi int) {
		s := &now.shifts[lo/shiftBatch]
		if !slices.Contains(now.changed[lo:hi], true) {
			*s = c.earlier.shifts[lo/shiftBatch]
			return
		}
		for l := lo; l < hi; l++ {
			snapped := appendCourse(courses[worker][:0], c.d, c.d.Lines[l])
			if courses[worker] = snapped; len(snapped) == 0 || slices.Equal(snapped, now.At(l)) {
				continue
			}
			if !c.follows(c.d.Lines[l], now.At(l)) {
				s.moved = append(s.moved, int32(l))
			}
			c.measure(s, l, now.At(l), snapped)
			c.measure(s, l, snapped, now.At(l))
		}
	})
}

func appendCourse(points []orb.Point, d *reduce.Drawing, line reduce.Line) []orb.Point {
	for e := line.First; e < line.End; e++ {
		if e == line.First {
			points = append(points, pointOf(d, 2*cpipe.Dart(e)))
		}
		points = append(points, pointOf(d, 2*cpipe.Dart(e)+1))
	}
	return points
}

// follows reports whether points are a line's snapped course, but for vertices that are not its own.
func (c *Checker) follows(line reduce.Line, points []orb.Point) bool {
	for dart := 2 * cpipe.Dart(line.First); dart < 2*cpipe.Dart(line.End); dart += 1 + dart&1 {
		if len(points) > 0 && points[0] == pointOf(c.d, dart) {
			points = points[1:]
		} else if c.d.Own[dart] {
			return false
		}
	}
	return len(points) == 0
}

// measure raises s to the distance from the furthest of the points to a course of line l.
func (c *Checker) measure(s *shift, l int, points, course []orb.Point) {
	segment := 0
	for _, p := range points {
		var distance float64
		enough := min(recordStep*s.largest, c.limits.MaxShift)
		if segment, distance = seek(c.metric.Scale(p), p, course, segment, enough); distance <= enough {
			continue
		}
		if s.largest = max(s.largest, distance); distance > c.limits.MaxShift {
			s.faults = append(s.faults, Fault{TooFar, [2]int32{int32(l), int32(l)}, p})
			return
		}
	}
}

// seek returns a segment of a course that is near enough to p, or else the
// nearest, and its distance. It looks outwards from a guess.
func seek(k crs.Scale, p orb.Point, course []orb.Point, guess int, enough float64) (segment int, distance float64) {
	least := math.Inf(1)
	for step := 0; step < len(course) && least > enough*enough; step++ {
		for _, i := range [2]int{guess + step, guess - step - 1} {
			if i >= 0 && i+1 < len(course) && least > enough*enough {
				if foot, _ := plane.Nearest(k.Step(p, course[i]), k.Step(p, course[i+1])); foot.Dot(foot) < least {
					segment, least = i, foot.Dot(foot)
				}
			}
		}
	}
	return segment, math.Sqrt(least)
}

func (c *Checker) judgeShifts(now *course, f *Findings) {
	var moved []int32
	for _, s := range now.shifts {
		f.LargestShift, f.Faults, moved = max(f.LargestShift, s.largest), append(f.Faults, s.faults...), append(moved, s.moved...)
	}
	if c.limits.Rounded {
		return
	}
	for _, l := range c.needlesslyMoved(now, moved) {
		f.Faults = append(f.Faults, Fault{NeedlessMove, [2]int32{l, l}, now.Points[now.Start[l]]})
	}
}
