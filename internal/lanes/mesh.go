package lanes

import (
	"context"
	"iter"
	"sync/atomic"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/lanes/boxtree"
	"github.com/unlap/unlap/reduce"
)

const none = -1

// A point is a vertex of one lane. Segment i runs from point i to the next.
// Points that are joined form a ring of twins, and move as one node.
type point struct {
	pos        orb.Point
	next, prev int32
	// node is the first point of the ring. Only its state counts.
	node, twin int32
	line       int32
	// scaleX is the x of the scale here; its y is the same everywhere.
	scaleX float32
	// room is the distance that the point wants from others: 1 gap, or less
	// where its bundle would not fit within the largest shift.
	room  float32
	state state
	// damping rises when the gate holds the node back.
	damping uint8
	// width is the number of lanes in the point's bundle.
	width uint16
	// last is the node's move in the last round, as a first guess at the next.
	last [2]float32
	// home is where the point would be if nothing were in the way.
	home orb.Point
	// at is its place in mesh.centre, which never falls along a line.
	at float64
}

type state uint8

const (
	// lane marks a point that claims room. The others belong to lone lines.
	lane state = 1 << iota
	// loose marks a node that the solver may move: a lane's, or one that was pushed.
	loose
	// pinned marks a node that never moves.
	pinned
	// stirred marks a node that the solver has moved.
	stirred
	// precious marks a point whose Z or M cannot be had from its neighbours.
	precious
	// provisional marks a resting point.
	provisional
	dropped
	// crossed marks a segment that is in mesh.crossings.
	crossed
)

// A mesh is the lanes as they stand. Between the gate's calls no two segments
// touch, except at a node that they share or in a proper crossing.
type mesh struct {
	frame
	ctx    context.Context
	d      *reduce.Drawing
	scaleY float64
	points []point
	// first is the first point of each line, or none.
	first []int32
	// centre is the snapped course of each line, one after another: the start of
	// edge e of line l is centre[e+l].
	centre    []orb.Point
	crossings []crossing
	// tangled marks the lines that cross something at the start. Two of those
	// may pass over each other as their crossings slide; no others may.
	tangled []bool
	index   index
	// work counts the segments that searches have looked at.
	work atomic.Int64
	// tag and mark are scratch space by point, zero between uses.
	tag  []int32
	mark []bool
}

func (m *mesh) scale(i int32) scale { return scale{float64(m.points[i].scaleX), m.scaleY} }

// step returns the way from point i to point j.
func (m *mesh) step(i, j int32) vec { return m.scale(i).step(m.points[i].pos, m.points[j].pos) }

func (m *mesh) is(i int32, s state) bool { return m.points[i].state&s != 0 }

func (m *mesh) isSegment(i int32) bool { return m.points[i].next != none && !m.is(i, dropped) }

// isInner reports whether point i is neither an end nor joined.
func (m *mesh) isInner(i int32) bool {
	p := &m.points[i]
	return p.twin == i && p.prev != none && p.next != none
}

// twins yields the points of the node that point i is in.
func (m *mesh) twins(i int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for j := i; yield(j); {
			if j = m.points[j].twin; j == i {
				return
			}
		}
	}
}

// arms yields each segment at a node, with the point at its other end.
func (m *mesh) arms(node int32) iter.Seq2[int32, int32] {
	return func(yield func(segment, far int32) bool) {
		for i := node; ; {
			p := &m.points[i]
			if p.prev != none && !yield(p.prev, p.prev) || p.next != none && !yield(i, p.next) {
				return
			}
			if i = p.twin; i == node {
				return
			}
		}
	}
}

func (m *mesh) put(node int32, pos orb.Point) {
	for i := range m.twins(node) {
		m.points[i].pos = pos
	}
}

// base returns the place on the snapped line that point i stands for.
func (m *mesh) base(i int32) orb.Point {
	at := m.points[i].at
	k := int(at)
	if float64(k) == at {
		return m.centre[k]
	}
	return between(m.centre[k], m.centre[k+1], at-float64(k))
}

// project returns the place between two on the centre line that is nearest to p.
func (m *mesh) project(p orb.Point, k scale, from, to float64) float64 {
	best, least := from, -1.0
	for c := int(from); float64(c) < to; c++ {
		foot, t := nearest(k.step(p, m.centre[c]), k.step(p, m.centre[c+1]))
		if square := foot.dot(foot); least < 0 || square < least {
			best, least = float64(c)+t, square
		}
	}
	return clamp(best, from, to)
}

func (m *mesh) segmentBox(s int32) boxtree.Box {
	if !m.isSegment(s) {
		return boxtree.Empty
	}
	return m.box(m.points[s].pos, m.points[m.points[s].next].pos)
}

// distinct removes repeats from a list of points, and keeps its order.
func (m *mesh) distinct(list []int32) []int32 {
	out := list[:0]
	for _, i := range list {
		if !m.mark[i] {
			m.mark[i] = true
			out = append(out, i)
		}
	}
	m.setMarks(out, false)
	return out
}

func (m *mesh) setMarks(list []int32, to bool) {
	for _, i := range list {
		m.mark[i] = to
	}
}
