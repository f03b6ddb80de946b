package collapse

import (
	"math"

	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/plane/delaunay"
)

// mostTurns ends the search round a point whose edges were all refused.
const mostTurns = 64

// edgeAfter returns the next edge round a face, from the end of a side; or none.
func (m *mesh) edgeAfter(s int32) int32 {
	for range mostTurns {
		if s = delaunay.Next(s); m.isEdge(s) {
			return s
		}
		if s = m.Twin[s]; s == delaunay.None {
			break
		}
	}
	return none
}

// edgeBefore returns the edge of a face that leads to the start of a side; or none.
func (m *mesh) edgeBefore(s int32) int32 {
	for range mostTurns {
		if s = delaunay.Prev(s); m.isEdge(s) {
			return s
		}
		if s = m.Twin[s]; s == delaunay.None {
			break
		}
	}
	return none
}

// cosine returns that of the angle between two sides.
func (m *mesh) cosine(s, t int32) float64 {
	u, v := m.at(delaunay.Next(s)).Sub(m.at(s)), m.at(delaunay.Next(t)).Sub(m.at(t))
	return u.Dot(v) / math.Sqrt(u.Dot(u)*v.Dot(v))
}

// findBases fills in those of the candidates.
func (m *mesh) findBases() {
	par.Brief(len(m.candidates), trianglesPerChunk, func(lo, hi int) {
		for _, t := range m.candidates[lo:hi] {
			if m.carriageways == nil || m.bases[t] != none {
				m.bases[t] = int8(m.findBase(t) % 3) // none stays none
			}
		}
	})
}

func (m *mesh) base(t int32) int32 {
	if m.bases[t] == none {
		return none
	}
	return 3*t + int32(m.bases[t])
}

// findBase returns a side of a triangle that is an edge, and runs side by side with
// an edge at the apex; or none.
func (m *mesh) findBase(t int32) int32 {
	for s := 3 * t; s < 3*t+3; s++ {
		if m.isEdge(s) && (m.mayFuse(s, m.edgeAfter(delaunay.Next(s))) || m.mayFuse(s, m.edgeBefore(delaunay.Prev(s)))) {
			return s
		}
	}
	return none
}

// mayFuse reports whether two edges face each other, and neither is a dead end that must stay one.
func (m *mesh) mayFuse(s, t int32) bool {
	if t == none || m.cosine(s, t) > -parallel {
		return false
	}
	free := func(s int32) bool {
		root := m.n.edges[m.Label[s]/2].root
		return root == none || m.carriageways == nil || m.carriageways[root]
	}
	return free(s) && free(t)
}

// sides describes those of a thin part of a face.
type sides struct {
	// length is how far they run side by side, in widths, and divided how far one
	// has an enclosed thin face behind it.
	length, divided float64
	// mouths counts the ways out into the rest of the face.
	mouths int
	// layerEnds counts the vertices at which a side goes on in another layer.
	layerEnds int
	// hasEnd says that a line ends beside the other, and hasJunction that a street leaves one.
	hasEnd, hasJunction bool
	// continues says that only a bridge or a cross street parts it from another thin part.
	continues bool
}

func (m *mesh) sides(part []int32) (found sides) {
	for _, t := range part {
		base := m.base(t)
		for s := 3 * t; s < 3*t+3; s++ {
			if beyond := m.Twin[s]; m.opens(s) {
				found.mouths++
			} else if s != base && m.isEdge(s) && m.thin[beyond/3] && m.base(beyond/3) != beyond {
				found.continues = true
			}
		}
		if base == none {
			continue
		}
		a, b, _ := m.corners(base)
		half, behind, dart := plane.Distance(a, b)/2/m.widthAt(t), m.Twin[base], m.Label[base]
		if found.length += half; m.enclosed[behind/3] {
			found.divided += half
		} else if m.n.vertices[m.n.from(dart)].degree > 2 {
			next := m.edgeAfter(behind)
			found.hasJunction = found.hasJunction || next != none && math.Abs(m.cosine(behind, next)) < sharp
		}
		for _, v := range m.n.edges[dart/2].ends {
			if found.hasEnd = found.hasEnd || m.n.vertices[v].degree == 1; m.n.vertices[v].betweenLayers {
				found.layerEnds++
			}
		}
	}
	return found
}

// worthFusing decides on a thin part of a wider face.
func (s sides) worthFusing() bool {
	if s.length >= longNeck {
		// To fuse a frontage road with the divided road beside it would open the one to the other's side streets.
		return !s.hasJunction || s.divided < s.length/3
	}
	// The short span of a divided road's bridge is only a part of its median.
	return s.hasEnd || s.layerEnds > s.mouths || s.mouths == 1 && (s.length >= longWedge || s.continues && s.length >= longMedian)
}
