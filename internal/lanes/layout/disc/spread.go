package disc

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/plane"
)

// spread gives every free node of a triangulation a place. It merges the nodes
// level by level into one, at the centre, and parts them again while it evens
// out the triangles, none of which ever turns over. Tutte's equations would be
// shorter, but they shrink nested cycles and long dead ends exponentially.
func (m *mesh) spread() {
	var merges []merge
	var levels []int
	free := make([]int32, len(m.nodes)-int(m.rim))
	for i := range free {
		free[i] = m.rim + int32(i)
	}
	marks := make([]int32, 2*len(m.nodes))
	for level := int32(1); len(free) > 1; level++ {
		levels = append(levels, len(merges))
		busy, seen := marks[:len(m.nodes)], marks[len(m.nodes):]
		before := len(free)
		// A hub that went first would keep all its neighbours out of this level.
		slices.SortFunc(free, func(a, b int32) int { return int(cmp.Or(m.nodes[a].degree-m.nodes[b].degree, a-b)) })
		free = slices.DeleteFunc(free, func(n int32) bool {
			if busy[n] == level {
				return false
			}
			d := m.mergeable(n, seen)
			if d == none {
				return false
			}
			for x := range m.around(n) {
				busy[m.head(x)] = level
			}
			merges = append(merges, m.merge(d))
			return true
		})
		if len(free) == before {
			panic("disc: a triangulation without chords has no edge to contract")
		}
	}
	for _, first := range slices.Backward(levels) {
		for _, undo := range slices.Backward(merges[first:]) {
			free = append(free, m.part(undo))
		}
		merges = merges[:first]
		m.relaxAll(free)
	}
	for range 3 {
		m.flipGhosts()
		m.relaxAll(free)
	}
}

// smallMesh is the number of free nodes that one sweep for each level evens out.
const smallMesh = 30

func (m *mesh) relaxAll(free []int32) {
	sweeps := 1
	if len(free) > smallMesh {
		sweeps = 6
	}
	for range sweeps {
		for _, n := range slices.Backward(free) {
			m.relax(n, len(free))
		}
	}
}

// mergeable returns a dart from n to a free node of low degree that shares just
// two neighbours with n, so that merging them repeats no edge; or none.
func (m *mesh) mergeable(n int32, seen []int32) int32 {
	for d := range m.around(n) {
		seen[m.head(d)] = 1
	}
	best, least := int32(none), int32(math.MaxInt32)
	for d := range m.around(n) {
		other := m.head(d)
		if other < m.rim || m.nodes[other].degree >= least {
			continue
		}
		shared := int32(0)
		for x := range m.around(other) {
			shared += seen[m.head(x)]
		}
		if shared == 2 {
			best, least = d, m.nodes[other].degree
		}
	}
	for d := range m.around(n) {
		seen[m.head(d)] = 0
	}
	return best
}

// A merge records that the node of dart went into its head, which took over the
// darts that lie between left and right.
type merge struct{ dart, left, right int32 }

func (m *mesh) merge(d int32) merge {
	left, right, twin := m.darts[d].next, m.darts[d].prev, m.darts[d].twin
	for x := m.darts[left].next; x != right; x = m.darts[left].next {
		m.unlink(x)
		m.link(x, m.darts[twin].prev)
	}
	m.unlink(m.darts[left].twin)
	m.unlink(m.darts[right].twin)
	m.unlink(twin)
	return merge{d, left, right}
}

// part undoes a merge, and returns the node. It goes along the bisector of the
// corner that it left, half as far as it could.
func (m *mesh) part(undo merge) int32 {
	n, twin := m.darts[undo.dart].node, m.darts[undo.dart].twin
	m.relink(twin)
	m.relink(m.darts[undo.right].twin)
	m.relink(m.darts[undo.left].twin)
	for x := m.darts[twin].prev; m.head(x) != m.head(undo.left); x = m.darts[twin].prev {
		m.unlink(x)
		m.link(x, undo.left)
	}

	from := m.nodes[m.head(undo.dart)].at
	a, b := unit(minus(m.nodes[m.head(undo.left)].at, from)), unit(minus(m.nodes[m.head(undo.right)].at, from))
	way := orb.Point{b[1] - a[1], a[0] - b[0]}
	reach := math.Inf(1)
	for d := undo.left; d != undo.right; d = m.darts[d].next {
		p, q := m.facing(d)
		if closing := cross(way, minus(q, p)); closing > 0 {
			reach = min(reach, cross(minus(p, from), minus(q, from))/closing)
		}
	}
	m.nodes[n].at = step(from, way, reach/2)
	return n
}

// facing returns the other two corners of the triangle on the left of d.
func (m *mesh) facing(d int32) (p, q orb.Point) {
	return m.nodes[m.head(d)].at, m.nodes[m.head(m.darts[d].next)].at
}

// strain is the sum of 1/h² over the heights of a triangle, and infinite if it
// has turned over. Low strain keeps every node far from every edge.
func strain(a, b, c orb.Point) float64 {
	p, q := minus(b, a), minus(c, a)
	area := cross(p, q)
	if !(area > 0) {
		return math.Inf(1)
	}
	return (square(p) + square(q) + square(minus(q, p))) / (area * area)
}

// weight discounts the triangle left of d if it stands on a short side of the
// rim. It cannot help being thin, and must not crush the others for it.
func (m *mesh) weight(d int32, free int) float64 {
	if !m.onRim(m.along(d)) {
		return 1
	}
	p, q := m.facing(d)
	return min(1, square(minus(q, p))*float64(free))
}

// relax takes one Gauss-Newton step on the strain of the triangles round n.
func (m *mesh) relax(n int32, free int) {
	at := m.nodes[n].at
	var before, gx, gy, xx, xy, yy float64
	for d := range m.around(n) {
		p, q := m.facing(d)
		p, q = minus(p, at), minus(q, at)
		normal, inverse := orb.Point{p[1] - q[1], q[0] - p[0]}, 1/cross(p, q)
		scale := m.weight(d, free) * inverse * inverse
		energy := scale * (square(p) + square(q) + square(normal))
		before += energy
		gx += scale*(p[0]+q[0]) + energy*inverse*normal[0]
		gy += scale*(p[1]+q[1]) + energy*inverse*normal[1]
		stiffness := 2 * energy * inverse * inverse
		xx += 2*scale + stiffness*normal[0]*normal[0]
		xy += stiffness * normal[0] * normal[1]
		yy += 2*scale + stiffness*normal[1]*normal[1]
	}
	way := orb.Point{yy*gx - xy*gy, xx*gy - xy*gx}
	length := 1 / (xx*yy - xy*xy)
	for range 4 {
		to, after := step(at, way, length), 0.0
		for d := range m.around(n) {
			p, q := m.facing(d)
			after += m.weight(d, free) * strain(to, p, q)
		}
		if after < before {
			m.nodes[n].at = to
			return
		}
		length /= 3
	}
}

// flipGhosts swaps each ghost edge for the other diagonal where that lowers the
// strain, so that the first triangulation does not dictate the drawing.
func (m *mesh) flipGhosts() {
	for d := range int32(len(m.darts)) {
		twin := m.darts[d].twin
		if !m.darts[d].ghost || twin < d {
			continue
		}
		left, right := m.along(m.along(d)), m.along(m.along(twin))
		if m.darts[left].node < m.rim && m.darts[right].node < m.rim {
			continue
		}
		a, b, l, r := m.origin(d), m.origin(twin), m.origin(left), m.origin(right)
		if strain(r, l, a)+strain(l, r, b) < strain(a, b, l)+strain(b, a, r) {
			m.unlink(d)
			m.unlink(twin)
			m.link(d, right)
			m.link(twin, left)
		}
	}
}

func (m *mesh) origin(d int32) orb.Point { return m.nodes[m.darts[d].node].at }

// sound reports whether every triangle turns left, exactly. Inside a simple
// rim, that proves that no two edges meet but at their ends.
func (m *mesh) sound() bool {
	if slices.ContainsFunc(m.nodes[m.rim:], func(n node) bool { return !(square(n.at) < 1) }) {
		return false
	}
	for n := m.rim; int(n) < len(m.nodes); n++ {
		for d := range m.around(n) {
			if p, q := m.facing(d); plane.Orient(m.nodes[n].at, p, q) <= 0 {
				return false
			}
		}
	}
	return true
}

// room is the distance from n to the nearest side of the polygon round it.
func (m *mesh) room(n int32) float64 {
	at, room := m.nodes[n].at, math.Inf(1)
	for d := range m.around(n) {
		p, q := m.facing(d)
		room = min(room, cross(minus(p, at), minus(q, at))/math.Sqrt(square(minus(q, p))))
	}
	return room
}

func minus(a, b orb.Point) orb.Point { return orb.Point{a[0] - b[0], a[1] - b[1]} }
func cross(a, b orb.Point) float64   { return a[0]*b[1] - a[1]*b[0] }
func square(a orb.Point) float64     { return a[0]*a[0] + a[1]*a[1] }
func unit(a orb.Point) orb.Point     { return step(orb.Point{}, a, 1/math.Sqrt(square(a))) }

func step(from, way orb.Point, length float64) orb.Point {
	return orb.Point{from[0] + length*way[0], from[1] + length*way[1]}
}
