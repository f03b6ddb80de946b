package validate

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/reduce"
)

const none = -1

// findJoins finds the point of each line at each of its joins, and returns the
// faults where there is none. Ends are plain to find, so they go first.
func (c *course) findJoins(d *reduce.Drawing) []Fault {
	c.node = flat.Count(len(c.Points))
	j := joins{course: c, d: d, first: flat.Filled[int32](len(d.VertexCluster), none), darts: make([]int32, len(d.VertexCluster))}
	for _, v := range d.DartVertex {
		j.darts[v]++
	}
	for l, line := range d.Lines {
		if line.First < line.End {
			j.addEnd(2*cpipe.Dart(line.First), c.Start[l])
			j.addEnd(2*cpipe.Dart(line.End)-1, c.Start[l+1]-1)
		}
	}
	for l := range d.Lines {
		j.addInner(l)
	}
	return j.faults
}

// joins matches the vertices of G₀ that join lines to points of a course.
type joins struct {
	*course
	d *reduce.Drawing
	// first is the first point found for each vertex, and darts its degree.
	first, darts []int32
	faults       []Fault
	// These are made only if some join has no end: the darts at each vertex, the
	// line of each edge, and the points at each distinct position.
	dartsAt, pointsAt flat.Lists
	lineOf, position  []int32
}

func (j *joins) isPin(v cpipe.Vertex) bool {
	_, found := slices.BinarySearch(j.d.Pins, v)
	return found
}

func (j *joins) addEnd(dart cpipe.Dart, i int32) {
	if v := j.d.DartVertex[dart]; j.fits(dart, i) {
		j.add(v, i)
	} else {
		j.faults = append(j.faults, Fault{BrokenJoin, [2]int32{j.line[i], j.line[i]}, j.Points[i]})
	}
}

func (j *joins) add(v cpipe.Vertex, i int32) {
	if j.first[v] == none {
		j.first[v] = i
	}
	j.node[i] = j.first[v]
}

// fits reports whether point i is where a dart's vertex is known to be, if that is known.
func (j *joins) fits(dart cpipe.Dart, i int32) bool {
	v := j.d.DartVertex[dart]
	if j.first[v] != none {
		return j.Points[i] == j.Points[j.first[v]]
	}
	return !j.isPin(v) || j.Points[i] == pointOf(j.d, dart)
}

// addInner finds the joins between the ends of a line, which must come in their order.
func (j *joins) addInner(l int) {
	last, end := j.Start[l], j.Start[l+1]-1
	for e := j.d.Lines[l].First + 1; e < j.d.Lines[l].End; e++ {
		dart := 2 * cpipe.Dart(e)
		v := j.d.DartVertex[dart]
		if j.darts[v] == 2 && !j.isPin(v) {
			continue
		}
		i := last + 1
		for i < end && (!j.fits(dart, i) || j.first[v] == none && !j.isSharedBy(v, i)) {
			i++
		}
		if i == end {
			j.faults = append(j.faults, Fault{BrokenJoin, [2]int32{int32(l), int32(l)}, pointOf(j.d, dart)})
			return
		}
		j.add(v, i)
		last = i
	}
}

// isSharedBy reports whether each line that runs through v has a point of its own where point i is.
func (j *joins) isSharedBy(v cpipe.Vertex, i int32) bool {
	if j.position == nil {
		j.index()
	}
	here := j.pointsAt.At(j.position[i])
	if 2*int32(len(here)) < j.darts[v] {
		return false
	}
	// Both lists ascend by line, and a line that runs through has one even dart.
	for _, dart := range j.dartsAt.At(int32(v)) {
		if dart&1 == 1 {
			continue
		}
		k := slices.IndexFunc(here, func(p int32) bool { return j.line[p] == j.lineOf[dart/2] })
		if k < 0 {
			return false
		}
		here = here[k+1:]
	}
	return true
}

func (j *joins) index() {
	var distinct []orb.Point
	distinct, j.position = plane.Distinct(slices.Clone(j.Points))
	j.pointsAt, j.dartsAt = flat.Invert(len(distinct), j.position), flat.Invert(len(j.darts), j.d.DartVertex)
	j.lineOf = make([]int32, len(j.d.DartVertex)/2)
	for l, line := range j.d.Lines {
		for e := line.First; e < line.End; e++ {
			j.lineOf[e] = int32(l)
		}
	}
}
