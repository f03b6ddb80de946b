package plane

import (
	"context"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/flat"
)

// A Contact is a place where a drawing is not plane.
type Contact struct {
	// Edges are two edges that meet there, or -1 in place of a vertex with no edges.
	Edges [2]int32
	// At is the place or, for a crossing, a vertex of the first edge.
	At orb.Point
	// OnVertex says that At lies inside the first edge.
	OnVertex bool
}

func (c *Contact) Error() string {
	return fmt.Sprintf("edges %d and %d meet near %v", c.Edges[0], c.Edges[1], c.At)
}

// Faces returns the region on the left of each dart of a straight-line drawing
// with the rotation next, and the region round each vertex that has no edge.
// The unbounded region is 0, and each other comes after the one around it. Edge
// e has the darts 2e and 2e+1.
//
// If the drawing is not plane the error is a [*Contact], and the components from
// there on are taken to lie side by side. The sweep is that of Shamos and Hoey,
// since the boxes of long, close segments would all overlap in an index.
func Faces[R, D, V ~int32](ctx context.Context, points []orb.Point, dartVertex []V, next []D) (left, around []R, err error) {
	s := &sweep{
		ends: func(dart int32) (a, b orb.Point) { return points[dartVertex[dart]], points[dartVertex[dart^1]] },
		tree: make([]treap, len(next)/2), root: -1,
	}
	left, around = flat.Filled[R](len(next), -1), make([]R, len(points))
	regions, darts := R(1), flat.Invert(len(points), dartVertex)
	var reached []D
	trace := func(dart D, region R) {
		for ; left[dart] < 0; dart = next[dart] ^ 1 {
			left[dart], reached = region, append(reached, dart^1)
		}
	}
	for _, v := range leftToRight(points) {
		if ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		below, top := s.advance(points[v.index], darts.At(v.index))
		if below >= 0 {
			around[v.index] = left[below]
		}
		if top < 0 || left[top] >= 0 {
			continue
		}
		// This is the leftmost vertex of a component, whose outside is above its top edge.
		for trace(D(top), around[v.index]); len(reached) > 0; {
			dart := reached[len(reached)-1]
			if reached = reached[:len(reached)-1]; left[dart] < 0 {
				trace(dart, regions)
				regions++
			}
		}
	}
	if s.contact != nil {
		err = s.contact
	}
	return left, around, err
}

type indexed struct {
	point orb.Point
	index int32
}

func leftToRight(points []orb.Point) []indexed {
	order := make([]indexed, len(points))
	for i, p := range points {
		order[i] = indexed{p, int32(i)}
	}
	slices.SortFunc(order, func(a, b indexed) int { return Compare(a.point, b.point) })
	return order
}

// A sweep holds the edges that an upright line meets, from the bottom up.
type sweep struct {
	ends    func(dart int32) (a, b orb.Point)
	tree    []treap // for each edge
	root    int32
	rising  []int32
	contact *Contact
}

// A treap node has the edges below and above it, or -1, and its rightward dart.
type treap struct {
	child [2]int32
	dart  int32
}

// advance moves the line past a vertex. It returns the rightward dart below the
// vertex and its own topmost rightward dart, each -1 if there is none.
func (s *sweep) advance(p orb.Point, darts []int32) (below, top int32) {
	s.rising, top = s.rising[:0], -1
	for _, dart := range darts {
		if Compare(s.ends(dart)) <= 0 {
			s.rising = append(s.rising, dart)
		}
	}
	slices.SortFunc(s.rising, func(d, e int32) int {
		_, a := s.ends(d)
		_, b := s.ends(e)
		turn := Orient(p, a, b)
		if turn == 0 && d != e && s.contact == nil {
			s.contact = &Contact{Edges: [2]int32{d / 2, e / 2}, At: p}
		}
		return -turn
	})
	if len(s.rising) > 0 {
		top = s.rising[len(s.rising)-1]
	}
	if s.contact != nil {
		return -1, top
	}
	lower, upper := s.split(s.root, p, darts)
	below = s.outermost(lower, 1)
	last := below
	if top >= 0 {
		s.check(below, s.rising[0])
		last = top
	}
	s.check(last, s.outermost(upper, 0))
	for _, dart := range s.rising {
		s.tree[dart/2] = treap{[2]int32{-1, -1}, dart}
		lower = s.join(lower, dart/2)
	}
	s.root = s.join(lower, upper)
	return below, top
}

// split parts a tree into the edges below and above a vertex, and drops those that reach it.
func (s *sweep) split(e int32, p orb.Point, darts []int32) (lower, upper int32) {
	if e < 0 {
		return -1, -1
	}
	node := &s.tree[e]
	a, b := s.ends(node.dart)
	switch Orient(a, b, p) {
	case 1:
		node.child[1], upper = s.split(node.child[1], p, darts)
		return e, upper
	case -1:
		lower, node.child[0] = s.split(node.child[0], p, darts)
		return lower, e
	}
	if b != p && s.contact == nil {
		s.contact = &Contact{Edges: [2]int32{e, -1}, At: p, OnVertex: true}
		if len(darts) > 0 {
			s.contact.Edges[1] = darts[0] / 2
		}
	}
	lower, _ = s.split(node.child[0], p, darts)
	_, upper = s.split(node.child[1], p, darts)
	return lower, upper
}

func (s *sweep) join(lower, upper int32) int32 {
	switch {
	case lower < 0 || upper < 0:
		return max(lower, upper)
	case Scatter(lower) > Scatter(upper):
		s.tree[lower].child[1] = s.join(s.tree[lower].child[1], upper)
		return lower
	}
	s.tree[upper].child[0] = s.join(lower, s.tree[upper].child[0])
	return upper
}

// Scatter is a hash, which stands in for chance wherever results must repeat.
func Scatter(e int32) uint64 {
	x := uint64(e+1) * 0x9e3779b97f4a7c15
	return (x ^ x>>32) * 0xd6e8feb86659fd93
}

// outermost returns the dart of a tree's bottom (side 0) or top edge, or -1.
func (s *sweep) outermost(e int32, side int) int32 {
	if e < 0 {
		return -1
	}
	for s.tree[e].child[side] >= 0 {
		e = s.tree[e].child[side]
	}
	return s.tree[e].dart
}

// check notes a crossing of two darts that have become neighbours.
func (s *sweep) check(d, e int32) {
	if d < 0 || e < 0 || s.contact != nil {
		return
	}
	a, b := s.ends(d)
	if c, p := s.ends(e); Cross(a, b, c, p) {
		s.contact = &Contact{Edges: [2]int32{d / 2, e / 2}, At: a}
	}
}
