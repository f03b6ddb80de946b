// Package planar embeds graphs in a disc. A graph may have loops, parallel
// edges, legs that must reach the rim, and vertices whose rotation is given up
// to a flip.
package planar

import "slices"

// None stands for no index.
const None = -1

// A Graph is a list of vertices, each with a run of arms. An edge is two arms.
type Graph struct {
	// End is where the arms of each vertex end, and those of the next begin.
	End []int32
	// Rigid marks the vertices whose arms must stay in order, or be reversed.
	Rigid []bool
	// Twin is the other arm of the same edge, or None for a leg.
	Twin []int32
}

// Reset empties g and keeps its memory.
func (g *Graph) Reset() { g.End, g.Rigid, g.Twin = g.End[:0], g.Rigid[:0], g.Twin[:0] }

// Clone returns a copy of g.
func (g *Graph) Clone() Graph {
	return Graph{slices.Clone(g.End), slices.Clone(g.Rigid), slices.Clone(g.Twin)}
}

// Arms returns the range of the arms of vertex v.
func (g *Graph) Arms(v int) (from, to int32) {
	if v > 0 {
		from = g.End[v-1]
	}
	return from, g.End[v]
}

// Zeroed returns n zero values, in the memory of s if it is large enough.
func Zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

// An Embedder holds the memory for embedding one graph after another. The
// zero value is ready to use.
//
// Its methods return, for each arm, the next one counterclockwise about the
// same vertex. That slice is valid until the next call.
type Embedder struct {
	test   leftRight
	closed Graph   // the graph with an apex, outside the disc, that ends every leg
	dart   []int32 // the dart in test of each arm
	arm    []int32 // the inverse of dart
	spoke  []int32 // for each vertex drawn as a wheel, the first dart from its hub
	legs   []int32
	next   []int32
}

// Embed embeds g with its legs in any order, if it can.
func (e *Embedder) Embed(g *Graph) (next []int32, ok bool) {
	e.legs = e.legs[:0]
	for a, twin := range g.Twin {
		if twin == None {
			e.legs = append(e.legs, int32(a))
		}
	}
	return e.embed(g, e.legs, false)
}

// EmbedInOrder embeds g, if it can, so that its legs meet the rim
// counterclockwise as listed. The list holds every leg.
func (e *Embedder) EmbedInOrder(g *Graph, legs []int32) (next []int32, ok bool) {
	return e.embed(g, legs, true)
}

func (e *Embedder) embed(g *Graph, legs []int32, inOrder bool) ([]int32, bool) {
	e.close(g, legs, inOrder)
	if !e.test.embed(e.expand()) {
		return nil, false
	}
	e.readRotations(e.test.next)
	// Seen from the apex, the rim runs the other way round.
	if apex := int32(len(g.Twin)); inOrder && len(legs) > 2 && e.next[apex] == apex+1 {
		e.readRotations(e.test.prev)
	}
	return e.next[:len(g.Twin)], true
}

// close copies g and joins its legs to an apex.
func (e *Embedder) close(g *Graph, legs []int32, rigid bool) {
	c := &e.closed
	c.Twin = append(append(c.Twin[:0], g.Twin...), legs...)
	c.End = append(append(c.End[:0], g.End...), int32(len(c.Twin)))
	c.Rigid = append(append(c.Rigid[:0], g.Rigid...), rigid)
	for i, leg := range legs {
		c.Twin[leg] = int32(len(g.Twin) + i)
	}
}

// expand lists the edges for the test, and returns the number of vertices. A
// rigid vertex becomes the hub of a wheel, which has one embedding up to a
// flip, and its arms move to the wheel's rim. Three arms need no wheel.
func (e *Embedder) expand() int {
	g := &e.closed
	e.dart, e.arm = Zeroed(e.dart, len(g.Twin)), e.arm[:0]
	for a, twin := range g.Twin {
		if int32(a) < twin {
			e.dart[a], e.dart[twin] = int32(len(e.arm)), int32(len(e.arm)+1)
			e.arm = append(e.arm, int32(a), twin)
		}
	}
	tail := Zeroed(e.test.tail, len(g.Twin))
	e.spoke = Zeroed(e.spoke, len(g.End))
	n := int32(len(g.End))
	for v := range g.End {
		from, to := g.Arms(v)
		if !g.Rigid[v] || to-from <= 3 {
			e.spoke[v] = None
			for _, d := range e.dart[from:to] {
				tail[d] = int32(v)
			}
			continue
		}
		e.spoke[v] = int32(len(tail))
		before := n + to - from - 1
		for _, d := range e.dart[from:to] {
			tail[d] = n
			tail = append(tail, int32(v), n, before, n)
			before = n
			n++
		}
	}
	e.test.tail = tail
	return int(n)
}

// dartsPerSpoke counts the darts of a spoke and of the rim edge listed with it.
const dartsPerSpoke = 4

// readRotations shrinks each wheel back to its hub.
func (e *Embedder) readRotations(turn []int32) {
	e.next = Zeroed(e.next, len(e.closed.Twin))
	for v, spoke := range e.spoke {
		from, to := e.closed.Arms(v)
		before := to - 1
		for a := from; a < to; before, a = a, a+1 {
			switch {
			case spoke == None:
				e.next[a] = e.arm[turn[e.dart[a]]]
			case turn[spoke] == spoke+dartsPerSpoke:
				e.next[before] = a
			default:
				e.next[a] = before
			}
		}
	}
}
