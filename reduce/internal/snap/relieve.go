package snap

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/plane"
)

const (
	// fitSteps is how many projections look for a point that suits several sources.
	fitSteps = 12
	// overshoot is the share by which a projection goes further than it must, so
	// that it ends inside and not for ever just outside.
	overshoot = 0.03
)

// A reliever moves the nodes that are within the tolerance of something that the
// limit keeps them from joining. Such a node goes to where the limit allows the
// join, or else out of reach. Otherwise a second snapping would find overlap.
type reliever struct {
	*noder
	// busy says which nodes have had their turn.
	busy  []bool
	moved bool
}

// relieve reports whether it moved any node.
func (m *noder) relieve() bool {
	if m.err != nil {
		return false
	}
	r := &reliever{noder: m, busy: make([]bool, len(m.nodes))}
	nodes := m.indexNodes()
	crowded, near := m.crowded(nodes, m.Tolerance), m.beads(m.Tolerance, 0)
	var others []int32
	for _, v := range crowded {
		others = others[:0]
		nodes.Search(m.Pad(m.nodes[v].At.Bound(), m.Tolerance), func(i int32) bool {
			if w := nodes.list[i]; v < w && !r.busy[w] && m.nodes[v].Distance(m.nodes[w].At) <= m.Tolerance {
				others = append(others, w)
			}
			return true
		})
		slices.Sort(others) // The order of the index depends on far-away nodes.
		for _, w := range others {
			r.partNodes(v, w)
		}
	}
	for e := range int32(len(m.edges)) {
		slices.Sort(near.At(e))
		for _, i := range near.At(e) {
			r.partFromEdge(nodes.list[i], e)
		}
	}
	if r.moved {
		m.forgetIndexes()
	}
	return r.moved
}

func (r *reliever) movable(v int32) bool { return !r.busy[v] && !r.nodes[v].fixed }

func (r *reliever) move(v int32, to crs.Frame) {
	r.nodes[v].move(to)
	r.busy[v], r.moved = true, true
}

// partNodes brings two nodes to one point, or a tolerance apart.
func (r *reliever) partNodes(v, w int32) {
	if r.busy[v] || r.leavesGroup(v) || r.leavesGroup(w) {
		return
	}
	a, b := r.nodes[v].At, r.nodes[w].At
	if r.movable(v) && r.movable(w) {
		if f, ok := r.fit(plane.Lerp(a, b, 0.5), r.stops.At(v), r.stops.At(w), nil); ok {
			r.move(v, f)
			r.move(w, f)
			return
		}
	}
	if r.pushAway(v, b, b) || r.pushAway(w, a, a) {
		r.busy[v], r.busy[w] = true, true
	}
}

// partFromEdge brings a node within the limit of an edge's sources, or a tolerance from the edge.
func (r *reliever) partFromEdge(v, e int32) {
	ends := r.edges[e]
	if r.busy[v] || r.busy[ends[0]] || r.busy[ends[1]] || r.reaches(e, &r.nodes[v].Frame) {
		return
	}
	if f, ok := r.fit(r.nodes[v].At, r.stops.At(v), nil, r.over.At(e)); ok && r.movable(v) {
		r.move(v, f)
		return
	}
	if a, b := r.edgeEnds(e); !r.pushAway(v, a, b) && (r.swingAway(ends[0], ends[1], v) || r.swingAway(ends[1], ends[0], v)) {
		r.busy[v] = true
	}
}

// pushAway moves node v out of reach of the segment ab, and reports whether it could.
func (r *reliever) pushAway(v int32, a, b orb.Point) bool {
	f, ok := r.nodes[v].Frame, r.movable(v)
	for step := 0; step < fitSteps && ok; step++ {
		foot, _ := plane.Nearest(f.Offset(a), f.Offset(b))
		towards, distance := foot.Unit()
		f, ok = r.fit(f.Move(f.At, towards.Times(distance-(1+2*overshoot)*r.Tolerance)), r.stops.At(v), nil, nil)
		if ok && f.ToSegment(a, b) > (1+overshoot/2)*r.Tolerance {
			r.move(v, f)
			return true
		}
	}
	return false
}

// swingAway turns an edge about its pivot until it is out of reach of node v, and
// reports whether its other end could move so far.
func (r *reliever) swingAway(end, pivot, v int32) bool {
	node := &r.nodes[v]
	foot, share := plane.Nearest(node.Offset(r.nodes[pivot].At), node.Offset(r.nodes[end].At))
	away, distance := foot.Unit()
	if !r.movable(end) || share == 0 {
		return false
	}
	to := node.Move(r.nodes[end].At, away.Times(((1+2*overshoot)*r.Tolerance-distance)/share))
	f, ok := r.fit(to, r.stops.At(end), nil, nil)
	if ok = ok && node.ToSegment(f.At, r.nodes[pivot].At) > (1+overshoot/2)*r.Tolerance; ok {
		r.move(end, f)
	}
	return ok
}

// fit looks near p for a point that two lists of stops may move to, and that the
// sources of a third may pass through. Each asks for a convex set, so it projects
// onto the one that is missed by most, again and again.
func (m *noder) fit(p orb.Point, stops, more, passing []int32) (crs.Frame, bool) {
	for range fitSteps {
		f := m.Frame(p)
		var pull plane.Vec
		worst := m.limit
		for list, stops := range [...][]int32{stops, more, passing} {
			for _, stop := range stops {
				s, first, last := m.owner[stop], list < 2 && m.isFirst(stop), list < 2 && m.isLast(stop)
				if strain := m.strainAt(s, first, last, &f); strain > worst {
					worst, pull = strain, m.pullOf(s, first, last, &f)
				}
			}
		}
		if worst == m.limit {
			return f, true
		}
		towards, _ := pull.Unit()
		p = f.Move(p, towards.Times(worst-(1-overshoot)*m.limit))
	}
	return crs.Frame{}, false
}

// pullOf returns the step from f to the point of source s that strainAt measures.
func (m *noder) pullOf(s int32, first, last bool, f *crs.Frame) plane.Vec {
	a, b := m.sourceEnds(s)
	switch toA, toB := f.Offset(a), f.Offset(b); {
	case first && (!last || toA.Len() > toB.Len()):
		return toA
	case last:
		return toB
	default:
		foot, _ := plane.Nearest(toA, toB)
		return foot
	}
}
