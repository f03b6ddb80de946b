package match

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/plane"
)

// A sample is a point of the line that is being matched.
type sample struct {
	point orb.Point
	// place is where on the line it is: 2.5 is midway from position 2 to 3.
	place float64
	// step is the distance from the sample before.
	step float64
	// weight is how much its offset counts, up to 1.
	weight float64
	// heading is set for a sample inside a segment, which only a road that runs
	// the same way may take.
	heading plane.Vec
	// outward is set for the first and last, and points away from the line.
	outward plane.Vec
}

// A spot is where a link comes nearest to a sample.
type spot struct {
	link int32
	// candidates has the one on each dart of the link, or none if that cannot take the sample.
	candidates    [2]int16
	along, offset float64
	point         orb.Point
}

const (
	// mostSpots is how many of the nearest spots are considered for a sample.
	mostSpots = 24
	// parallel is the cosine of 30°, within which a road runs the way of a segment.
	parallel = 0.866
	// mostInserted bounds the samples inside one segment, whatever the reach.
	mostInserted = 4096
)

// sampleVertices takes a sample at each position that is not within the noise
// of the last, and at both ends.
func (m *Matcher) sampleVertices() {
	m.samples = m.samples[:0]
	for i := range m.line.Len() {
		p := m.wrap.Apply(m.line.At(i))
		if i == 0 || i == m.line.Len()-1 || m.Metric.Distance(m.samples[len(m.samples)-1].point, p) > m.noise {
			m.samples = append(m.samples, sample{point: p, place: float64(i)})
		}
	}
	m.weigh()
}

// weigh fills in what a sample takes from its neighbours.
func (m *Matcher) weigh() {
	samples, last := m.samples, len(m.samples)-1
	for i := 1; i <= last; i++ {
		samples[i].step = m.Metric.Distance(samples[i-1].point, samples[i].point)
	}
	for i := range samples {
		spacing := (samples[max(i, 1)].step + samples[min(i+1, last)].step) / 2
		samples[i].weight = min(spacing/(independentSpacing*m.noise), 1)
	}
	samples[0].weight, samples[last].weight = 1, 1
	samples[0].outward = m.direction(samples[1].point, samples[0].point)
	samples[last].outward = m.direction(samples[last-1].point, samples[last].point)
}

func (m *Matcher) direction(from, to orb.Point) plane.Vec {
	unit, _ := m.Metric.Scale(from).Step(from, m.beside(from, to)).Unit()
	return unit
}

// beside returns p, with the longitude that makes the step to it the short one.
func (b *Base) beside(from, p orb.Point) orb.Point {
	if b.Metric.LonLat && crs.CrossesAntimeridian(from, p) {
		p[0] -= math.Copysign(2*crs.Antimeridian, p[0]-from[0])
	}
	return p
}

// pointOfLine returns the point at a place on the line, in the line's coordinates.
func (m *Matcher) pointOfLine(place float64) orb.Point {
	i := int(place)
	from := m.line.At(i)
	if place == float64(i) {
		return from
	}
	to := m.line.At(i + 1)
	p := plane.Lerp(from, m.beside(from, to), place-float64(i))
	if m.beside(from, to) != to {
		p = m.beside(orb.Point{}, p)
	}
	return p
}

// appendInner appends samples inside the segment that leads to a sample, half a reach apart.
func (m *Matcher) appendInner(samples []sample, to *sample) []sample {
	i := int(to.place)
	parts := min(math.Ceil(2*(m.distance[i]-m.distance[i-1])/m.Reach), mostInserted)
	heading := m.direction(m.line.At(i-1), m.line.At(i))
	for k := 1.0; k < parts; k++ {
		place := float64(i-1) + k/parts
		samples = append(samples, sample{point: m.wrap.Apply(m.pointOfLine(place)), place: place, heading: heading})
	}
	return samples
}

// aim returns the frame at the point where a sample is thought to have been taken. The
// ends are not shifted, so that two lines that meet still do.
func (m *Matcher) aim(s *sample) crs.Frame {
	frame := m.Metric.Frame(s.point)
	if s.outward == (plane.Vec{}) {
		frame.At = frame.Move(s.point, m.shift)
	}
	return frame
}

// findSpots puts those within reach of a sample in m.spots, nearest first. A link
// has more than one if it bends away and comes back.
func (m *Matcher) findSpots(s *sample) {
	frame := m.aim(s)
	m.spots = m.spots[:0]
	for _, i := range m.segmentsNear(s.point) {
		if frame.Within(s.point, m.points[i], m.points[i+1], m.Reach) {
			if found, ok := m.spotOn(i, &frame, s.heading); ok {
				m.spots = append(m.spots, found)
			}
		}
	}
	slices.SortFunc(m.spots, func(s, t spot) int {
		if s.offset != t.offset {
			return cmp.Compare(s.offset, t.offset)
		}
		return cmp.Or(cmp.Compare(s.link, t.link), cmp.Compare(s.along, t.along))
	})
	m.spots = m.spots[:min(len(m.spots), mostSpots)]
}

// segmentsNear returns at least the segments within reach of p. It looks twice
// as far as it must, so that the answer serves the next few points too.
func (m *Matcher) segmentsNear(p orb.Point) []int32 {
	if box := m.Metric.Pad(p.Bound(), m.Reach); !m.nearBox.Contains(box.Min) || !m.nearBox.Contains(box.Max) {
		m.near, m.nearBox = m.near[:0], m.Metric.Pad(box, m.Reach)
		m.index.Search(m.nearBox, func(i int32) bool {
			if m.isSegment(i) {
				m.near = append(m.near, i)
			}
			return true
		})
	}
	return m.near
}

// spotOn returns the nearest point of segment i, if it is a spot.
func (b *Base) spotOn(i int32, frame *crs.Frame, heading plane.Vec) (s spot, ok bool) {
	link, from, to := b.link[i], b.points[i], b.points[i+1]
	share, offset := frame.Project(from, to)
	switch {
	case share == 0 && i != b.start[link]:
		return s, false
	case share == 1 && b.isSegment(i+1) && frame.Offset(to).Dot(frame.Step(to, b.points[i+2])) < 0:
		return s, false
	}
	s = spot{link: link, along: b.along[i+1], offset: offset, point: to}
	if share < 1 {
		s.along, s.point = min(b.along[i]+share*(b.along[i+1]-b.along[i]), b.along[i+1]), plane.Lerp(from, to, share)
	}
	forward, backward := b.open(2*link), b.open(2*link+1)
	if heading != (plane.Vec{}) {
		road, _ := frame.Step(from, to).Unit()
		forward, backward = forward && road.Dot(heading) > parallel, backward && road.Dot(heading) < -parallel
	}
	if !forward {
		s.candidates[0] = none
	}
	if !backward {
		s.candidates[1] = none
	}
	return s, forward || backward
}
