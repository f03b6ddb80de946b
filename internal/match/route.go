package match

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
)

// A mark ties a distance along a route to a place on its source.
type mark struct{ distance, place float64 }

// route writes out the chosen states: each run of samples that are routed one
// to the next, and the line's own course between the runs.
func (m *Matcher) route() Route {
	last := len(m.samples) - 1
	r := Route{Line: geo.Geometry{Type: geo.LineString, Layout: m.line.Layout, Members: m.line.Members}}
	r.Length = m.distance[m.line.Len()-1]
	done := none // the sample up to which the route is written
	for first, end := 0, 0; first < last; first = end + 1 {
		for end = first; end < last && m.chosen[end+1].routed; {
			end++
		}
		if marks := m.layRun(first, end); marks != nil {
			if first > 0 {
				m.keepCourse(&r, done, first)
			}
			r.Line.Coords = m.appendLegs(r.Line.Coords, marks)
			r.Passes = m.appendPasses(r.Passes)
			r.Placed += m.distanceAt(m.samples[end].place) - m.distanceAt(m.samples[first].place)
			done = end
		}
	}
	switch {
	case done == none:
		r.Line, r.Unmatched = *m.line, []geo.Geometry{*m.line}
		m.diagnose(&r.Figures, 0, last)
	case done < last:
		m.keepCourse(&r, done, len(m.samples))
	}
	return r
}

// leastProgress is the share of the straight distance that a run must cover on
// the base. With less, the line only crosses a road, or leaves one.
const leastProgress = 0.5

// layRun puts the legs from one sample to another in m.legs, and returns their
// marks, or nil if the run does not really follow a road.
func (m *Matcher) layRun(first, end int) []mark {
	marks := []mark{{0, m.samples[first].place}}
	length := 0.0
	for i := first + 1; i <= end; i++ {
		length += m.wayLength(i)
		marks = append(marks, mark{length, m.samples[i].place})
	}
	least := leastProgress * m.Metric.Distance(m.samples[first].point, m.samples[end].point)
	if first > 0 && end < len(m.samples)-1 {
		least = max(least, m.Reach)
	}
	if length == 0 || length < least {
		return nil
	}
	m.legs = m.legs[:0]
	for i := first + 1; i <= end; i++ {
		m.addWay(i)
	}
	m.settleEnds()
	stretch := lengthOf(m.legs) / length
	for i := range marks {
		marks[i].distance *= stretch
	}
	return marks
}

// keepCourse adds the line's own course between two samples on the base. One
// that is out of range stands for the line's end.
func (m *Matcher) keepCourse(r *Route, after, before int) {
	if before-after > 1 {
		r.Line.Coords = m.appendOwn(r.Line.Coords, m.samples[after+1].place, m.samples[before-1].place)
	}
	first, last := max(after, 0), min(before, len(m.samples)-1)
	own := m.appendOwn(nil, m.samples[first].place, m.samples[last].place)
	r.Unmatched = append(r.Unmatched, geo.Geometry{Type: geo.LineString, Layout: m.line.Layout, Coords: own})
	m.diagnose(&r.Figures, first, last)
}

// appendOwn appends the positions of the line from one place to another.
func (m *Matcher) appendOwn(coords []float64, from, to float64) []float64 {
	for place := from; place < to; place = math.Floor(place) + 1 {
		coords = appendPosition(coords, m.pointOfLine(place), m.line, place)
	}
	return appendPosition(coords, m.pointOfLine(to), m.line, to)
}

// distanceAt returns how far along the line a place is.
func (m *Matcher) distanceAt(place float64) float64 {
	i := min(int(place), len(m.distance)-2)
	return m.distance[i] + (place-float64(i))*(m.distance[i+1]-m.distance[i])
}

// appendLegs appends the positions of m.legs.
func (m *Matcher) appendLegs(coords []float64, marks []mark) []float64 {
	start, stride := len(coords), m.line.Layout.Stride()
	add := func(p orb.Point, distance float64) {
		p = m.unwrap(p)
		if n := len(coords) - stride; n >= 0 && coords[n] == p[0] && coords[n+1] == p[1] {
			return
		}
		for len(marks) > 2 && marks[1].distance < distance {
			marks = marks[1:]
		}
		place := marks[0].place
		if span := marks[1].distance - marks[0].distance; span > 0 {
			place += (marks[1].place - place) * min((distance-marks[0].distance)/span, 1)
		}
		coords = appendPosition(coords, p, m.line, place)
	}
	final, travelled := marks[len(marks)-1].place, 0.0
	for n, l := range m.legs {
		// The two legs of a U-turn meet at one point, which rounding could double.
		if n == 0 || m.legs[n-1].dart != l.dart^1 {
			add(m.pointAt(l.dart, l.from), travelled)
		}
		first, last := m.start[l.dart/2], m.start[l.dart/2+1]-1
		for k := range last - first {
			i := first + k
			if l.dart&1 == 1 {
				i = last - k
			}
			if at := m.onLink(l.dart, m.along[i]); l.from < at && at < l.to {
				add(m.points[i], travelled+at-l.from)
			}
		}
		travelled += l.to - l.from
		add(m.pointAt(l.dart, l.to), travelled)
	}
	if n := len(coords) - stride; n > start {
		coords = appendPosition(coords[:n], orb.Point{coords[n], coords[n+1]}, m.line, final)
	}
	return coords
}

// appendPosition appends p with the Z and M that a line has at a place.
func appendPosition(coords []float64, p orb.Point, line *geo.Geometry, place float64) []float64 {
	coords = append(coords, p[0], p[1])
	i, stride := int(place), line.Layout.Stride()
	for at := i*stride + 2; at < (i+1)*stride; at++ {
		value := line.Coords[at]
		if share := place - float64(i); share > 0 {
			value += float64(share * (line.Coords[at+stride] - value))
		}
		coords = append(coords, value)
	}
	return coords
}
