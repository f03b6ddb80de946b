package match

import "slices"

// Wider has the multiples of the reach that Figures tell of.
var Wider = [...]float64{2, 4}

// Figures say how well lines found their roads.
type Figures struct {
	// Length is that of the lines, Placed how much of it found a road, and Left the rest.
	Length, Placed, Left float64
	// Gaps counts the unmatched parts that have a road in reach all along, but
	// no way from one to the next.
	Gaps int
	// Within has the unmatched length that each of the Wider reaches would cure.
	Within [len(Wider)]float64
}

func (f *Figures) add(other Figures) {
	f.Length, f.Placed, f.Gaps = f.Length+other.Length, f.Placed+other.Placed, f.Gaps+other.Gaps
	f.Left += other.Left
	for i, length := range other.Within {
		f.Within[i] += length
	}
}

// diagnose tells why the line is unmatched from one sample to another. A wider
// reach is a cure only if it takes in the whole part: a line that really leaves
// the base would merely leave it a little later.
func (m *Matcher) diagnose(f *Figures, first, last int) {
	part := m.samples[first : last+1]
	length := m.distanceAt(m.samples[last].place) - m.distanceAt(m.samples[first].place)
	f.Left += length
	if !slices.ContainsFunc(part, m.beyond(m.Reach)) {
		if first > 0 && last < len(m.samples)-1 {
			f.Gaps++
		}
		return
	}
	inReach := func(s sample) bool { return s.place != float64(int(s.place)) || !m.beyond(m.Reach)(s) }
	vertices := slices.DeleteFunc(slices.Clone(part), inReach)
	// A line that ends off the base, by more than a last stop, has left it.
	if isTail := (first == 0) != (last == len(m.samples)-1); len(vertices) == 0 || isTail && len(vertices) > 1 {
		return
	}
	for i, factor := range Wider {
		if !slices.ContainsFunc(vertices, m.beyond(factor*m.Reach)) {
			f.Within[i] += length
		}
	}
}

// beyond returns a test for the samples that have no road within a distance.
func (b *Base) beyond(distance float64) func(sample) bool {
	return func(s sample) bool {
		scale, far := b.Metric.Scale(s.point), true
		b.index.Search(b.Metric.Pad(s.point.Bound(), distance), func(i int32) bool {
			far = !b.isSegment(i) || !scale.Within(s.point, b.points[i], b.points[i+1], distance)
			return far
		})
		return far
	}
}
