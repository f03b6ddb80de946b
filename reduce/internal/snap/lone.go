package snap

import (
	"slices"

	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/plane"
)

// loneRadius is how far, in tolerances, a lone vertex is from other lines. Any
// nearer could be moved onto it.
const loneRadius = 2

// longestVisit bounds the search for where a line leaves a vertex's surroundings.
const longestVisit = 64

// fixLoneVertices fixes each end of a short segment that has nothing near it
// but the one line passing by once, so that fine detail is not merged away. Where
// the line steps back on itself nothing is fixed, so that the step is.
func (m *noder) fixLoneVertices() {
	radius := loneRadius * m.Tolerance
	var short, nodes []int32 // positions, and their nodes
	for s, source := range m.sources {
		a, b := m.sourceEnds(int32(s))
		if f := m.Frame(a); source.weight == 1 && f.Distance(b) <= radius {
			short = append(short, source.position, source.position+1)
			nodes = append(nodes, m.nodeOf[m.lines.Items[source.position]], m.nodeOf[m.lines.Items[source.position+1]])
		}
	}
	if len(short) == 0 {
		return
	}
	type finding struct {
		first, last     int32
		lone, stepsBack bool
	}
	found := make([]finding, len(short))
	m.fail(m.indexSources().Join(m.ctx, m.indexList(nodes), m.Margin(radius), func(i int32, near *plane.Near) {
		f, here := &m.nodes[nodes[i]].Frame, &found[i]
		here.first, here.last, here.lone = m.visit(short[i], f, radius)
		for s := range near.All {
			if !here.lone {
				return
			}
			source := m.sources[s]
			a, b := m.sourceEnds(s)
			if source.weight != 1 || source.position < here.first || source.position >= here.last {
				here.lone = f.ToSegment(a, b) > radius
			} else if f.Offset(a).Dot(f.Offset(b)) < 0 && f.ToSegment(a, b) <= m.Tolerance {
				here.stepsBack = true // Threading would lead that segment through it.
			}
		}
	}))
	var backSteps []int32
	for i, here := range found {
		if here.lone && here.stepsBack {
			backSteps = append(backSteps, short[i])
		}
	}
	slices.Sort(backSteps)
	for i, here := range found {
		k, _ := slices.BinarySearch(backSteps, here.first)
		if here.lone && (k == len(backSteps) || backSteps[k] > here.last) {
			m.nodes[nodes[i]].fixed = true
		}
	}
}

// visit returns the positions before and after one at which its line is first
// further than radius from f, or ends. leaves says that it gets beyond the tolerance.
func (m *noder) visit(position int32, f *crs.Frame, radius float64) (first, last int32, leaves bool) {
	line, _ := slices.BinarySearch(m.lines.Start, position+1)
	near := func(i int32) bool {
		distance := f.Distance(m.points[m.lines.Items[i]])
		leaves = leaves || distance > m.Tolerance
		return distance <= radius
	}
	first, last = position, position
	for near(first) && first > max(m.lines.Start[line-1], position-longestVisit) {
		first--
	}
	for near(last) && last < min(m.lines.Start[line]-1, position+longestVisit) {
		last++
	}
	return first, last, leaves
}
