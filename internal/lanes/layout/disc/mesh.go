package disc

import "github.com/paulmach/orb"

// A mesh is a plane map under construction, and in the end a triangulation of
// the disc. Its first nodes are the rim, a fixed convex polygon.
type mesh struct {
	nodes []node
	darts []dart
	rim   int32
}

const none = -1

type node struct {
	at     orb.Point
	dart   int32 // any one that leaves the node
	degree int32
	kind   kind
}

type kind uint8

const (
	rimNode kind = iota
	vertexNode
	bendNode
	crossingNode
)

// A dart also names the corner on its left, between it and next.
type dart struct {
	node, twin int32
	next, prev int32 // counterclockwise and clockwise about node
	// ghost marks an edge that only keeps others apart, and is not drawn.
	ghost bool
}

func (m *mesh) addNode(k kind, at orb.Point) int32 {
	m.nodes = append(m.nodes, node{at: at, dart: none, kind: k})
	return int32(len(m.nodes) - 1)
}

// addEdge returns the darts of a new edge. Neither is linked to its node yet.
func (m *mesh) addEdge(from, to int32, ghost bool) (d, twin int32) {
	d = int32(len(m.darts))
	m.darts = append(m.darts,
		dart{node: from, twin: d + 1, next: none, ghost: ghost},
		dart{node: to, twin: d, next: none, ghost: ghost})
	return d, d + 1
}

// link puts d in a corner, or makes it the first dart of its node if that is none.
func (m *mesh) link(d, corner int32) {
	x := &m.darts[d]
	if corner == none {
		x.next, x.prev = d, d
	} else {
		x.node, x.next, x.prev = m.darts[corner].node, m.darts[corner].next, corner
		m.darts[x.next].prev, m.darts[corner].next = d, d
	}
	m.nodes[x.node].dart = d
	m.nodes[x.node].degree++
}

// unlink takes d from its node, which has other darts. d keeps its prev, so
// that relink can undo this.
func (m *mesh) unlink(d int32) {
	x := m.darts[d]
	m.darts[x.prev].next, m.darts[x.next].prev = x.next, x.prev
	m.nodes[x.node].dart = x.next
	m.nodes[x.node].degree--
}

func (m *mesh) relink(d int32) { m.link(d, m.darts[d].prev) }

// connect draws a new edge from one corner to another, and returns its first dart.
func (m *mesh) connect(from, to int32, ghost bool) int32 {
	d, twin := m.addEdge(none, none, ghost)
	m.link(d, from)
	m.link(twin, to)
	return d
}

// split puts a new node on the edge of d, and returns the node's darts back
// towards d and onward.
func (m *mesh) split(d int32, k kind) (back, onward int32) {
	n, twin := m.addNode(k, orb.Point{}), m.darts[d].twin
	back, onward = m.addEdge(n, n, false)
	m.link(back, none)
	m.link(onward, back)
	m.pair(d, back)
	m.pair(twin, onward)
	return back, onward
}

func (m *mesh) pair(a, b int32) { m.darts[a].twin, m.darts[b].twin = b, a }

// head is the node that d leads to.
func (m *mesh) head(d int32) int32 { return m.darts[m.darts[d].twin].node }

// along is the dart after d round the face on its left.
func (m *mesh) along(d int32) int32 { return m.darts[m.darts[d].twin].prev }

// around yields the darts of a node counterclockwise.
func (m *mesh) around(n int32) func(func(int32) bool) {
	return func(yield func(int32) bool) {
		d := m.nodes[n].dart
		for range m.nodes[n].degree {
			if !yield(d) {
				return
			}
			d = m.darts[d].next
		}
	}
}

func (m *mesh) adjacent(a, b int32) bool {
	if m.nodes[a].degree > m.nodes[b].degree {
		a, b = b, a
	}
	for d := range m.around(a) {
		if m.head(d) == b {
			return true
		}
	}
	return false
}

// Rim edge i has dart 2i, which runs counterclockwise with the disc on its
// left, and dart 2i+1, with the outside on its left.
func (m *mesh) onRim(d int32) bool   { return d < 2*m.rim }
func (m *mesh) outside(d int32) bool { return m.onRim(d) && d&1 == 1 }

// bendRepeats bends each loop twice and each parallel edge once. Straight
// lines can then draw the whole map (Fáry).
func (m *mesh) bendRepeats() {
	seenFrom := make([]int32, len(m.nodes))
	for n := m.rim; int(n) < len(seenFrom); n++ {
		for d := range m.around(n) {
			if m.head(d) == n {
				m.split(d, bendNode)
				m.split(d, bendNode)
			} else if h := m.head(d); int(h) < len(seenFrom) {
				if seenFrom[h] == n {
					m.split(d, bendNode)
				}
				seenFrom[h] = n
			}
		}
	}
}

// triangulate cuts every face of a connected map into triangles with ghost
// edges. It repeats no edge and joins no two nodes of the rim, and every face
// has an ear that allows this. Clipping every second ear keeps degrees low.
func (m *mesh) triangulate() {
	for start := range int32(len(m.darts)) {
		if m.outside(start) {
			continue
		}
		for d, tried := start, 0; tried < len(m.darts); tried++ {
			far := m.along(m.along(d))
			if m.along(far) == d {
				break
			}
			a, b := m.darts[d].node, m.darts[far].node
			if a == b || a < m.rim && b < m.rim || m.adjacent(a, b) {
				d = m.along(d)
				continue
			}
			m.connect(d, far, true)
			d, tried = far, 0
		}
	}
}
