package match

import (
	"context"
	"math"
	"slices"

	"github.com/unlap/unlap/internal/plane"
)

const (
	// fitSamples is how many points are enough to fit the model to.
	fitSamples = 64
	// shiftDoubt is the weight of the belief that a line is not shifted, in points.
	shiftDoubt = 4.0
	// clearance, in noises, is how far a road must be from any other to leave no doubt.
	clearance = 4.0
	// probeStep, in reaches, is the usual step from which other shifts are tried,
	// each probeDistance noises from the first.
	probeStep, probeDistance = 2, 0.6
)

// A sighting is the nearest road as seen from a point.
type sighting struct {
	towards plane.Vec
	offset  float64
	// clear is the distance from that road to the next.
	clear float64
}

// fit estimates the model from the line itself, so that a generous reach does
// no harm to a precise line.
func (m *Matcher) fit() {
	n := m.line.Len()
	var seen []sighting
	var steps []float64
	m.shift = plane.Vec{}
	for i := 0; i < n; i += (n + fitSamples - 1) / fitSamples {
		s := sample{point: m.wrap.Apply(m.line.At(i))}
		if m.findSpots(&s); len(m.spots) > 0 {
			road := sighting{clear: math.Inf(1)}
			road.towards, road.offset = m.Metric.Scale(s.point).Step(s.point, m.spots[0].point).Unit()
			if len(m.spots) > 1 {
				road.clear = m.Metric.Distance(m.spots[0].point, m.spots[1].point)
			}
			seen = append(seen, road)
		}
		if i > 0 {
			steps = append(steps, m.distance[i]-m.distance[i-1])
		}
	}
	m.noise = m.scatter(seen)
	m.shift = m.commonShift(seen)
	m.step = 0
	// A line of one or two long steps is more likely a surveyed street than a sparse log.
	if slices.Sort(steps); len(steps) > 2 {
		m.step = steps[(len(steps)-1)/2]
	}
	m.leave = leaveCost * max(m.Reach, m.step)
}

// scatter returns the root mean square distance from the points to their
// nearest roads, drawn towards the usual noise if the points are few.
func (m *Matcher) scatter(seen []sighting) float64 {
	squares, count := 0.0, float64(len(seen))
	for _, road := range seen {
		squares += road.offset * road.offset
	}
	scatter := max(math.Sqrt(squares/max(count, 1)), leastNoise*m.Reach)
	return scatter * math.Pow(usualNoise*m.Reach/scatter, 1/(count+1))
}

// commonShift returns the shift that puts the points nearest to their roads, by
// least squares. A receiver drifts slowly and a survey is often shifted whole,
// so the streets that leave no doubt tell which of two carriageways is meant.
func (m *Matcher) commonShift(seen []sighting) plane.Vec {
	xx, xy, yy, pull := shiftDoubt, 0.0, shiftDoubt, plane.Vec{}
	for _, road := range seen {
		if u := road.towards; road.clear > clearance*m.noise {
			xx, xy, yy = xx+u.X*u.X, xy+u.X*u.Y, yy+u.Y*u.Y
			pull = pull.Add(u.Times(min(road.offset, outlierOffset*m.noise)))
		}
	}
	return plane.Vec{X: yy*pull.X - xy*pull.Y, Y: xx*pull.Y - xy*pull.X}.Times(1 / (xx*yy - xy*xy))
}

// probeShifts decodes a line of few points again with shifts on four sides of
// the estimated one, and keeps the cheapest. So few points estimate it poorly,
// and a whole route is better evidence than the nearest roads are.
func (m *Matcher) probeShifts(ctx context.Context) error {
	if m.step <= probeStep*m.Reach {
		return nil
	}
	cost := func() float64 {
		return m.chosen[len(m.chosen)-1].cost + shiftDoubt*offsetCost*m.shift.Dot(m.shift)/m.noise
	}
	first, best, least, estimated := m.shift, m.shift, cost(), slices.Clone(m.chosen)
	for _, side := range []plane.Vec{{X: 1}, {Y: 1}, {X: -1}, {Y: -1}} {
		m.shift = first.Add(side.Times(probeDistance * m.noise))
		if err := m.decode(ctx); err != nil {
			return err
		}
		// On the same roads, a shift would only save length by cutting U-turns short.
		if cost() < least && !slices.EqualFunc(estimated, m.chosen, func(a, b state) bool { return a.dart == b.dart }) {
			best, least = m.shift, cost()
		}
	}
	m.shift = best
	return m.decode(ctx)
}
