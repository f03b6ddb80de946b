package network

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/plane"
)

// fewUlps is the share of a coordinate that its last few bits hold.
const fewUlps = 0x1p-50

// assignRoles decides where stretches stop. A bundle that runs through a
// cluster unchanged is a bridge if none of its lines has a vertex there. If one
// has, it stops when anything else is written at that point.
func (n *Stretches) assignRoles(nodeCrossings bool) {
	d := n.d
	n.role = make([]role, len(d.PortCluster))
	for port, next := range n.onward {
		if next != cpipe.None {
			n.role[port] = bridge
		}
	}
	joined := n.joinedVertices()
	for dart, port := range d.DartPort {
		switch {
		case port == cpipe.None || n.role[port] == stop:
		case joined(d.DartVertex[dart], port):
			n.role[port] = stop
		case d.Own[dart]:
			n.role[port] = bend
		}
	}
	written := make([]int32, d.Clusters)
	for port, role := range n.role {
		if role != bridge {
			written[d.PortCluster[port]]++
		}
	}
	for i, role := range n.role {
		port := cpipe.Port(i)
		switch {
		case role == stop:
		case n.alone(port):
			// Snapping may bend a bundle where it meets nothing else.
			if role == bridge && !n.straight(port) {
				n.role[port] = bend
			}
		case written[d.PortCluster[port]] == 1 && !n.pinned[d.PortCluster[port]]:
			// A dead end lands here, even if its line turns back. At a pin it goes on.
			n.role[port] = stop
		case nodeCrossings, role == bend && written[d.PortCluster[port]] > 2:
			n.role[port] = stop
		}
	}
}

// joinedVertices returns a test for the vertices that end the stretch through a
// port: pins, and joins of several passes where there is another way to go.
func (n *Stretches) joinedVertices() func(cpipe.Vertex, cpipe.Port) bool {
	const many, pin = 3, 4
	degree := make([]uint8, len(n.d.VertexCluster))
	for _, v := range n.d.DartVertex {
		degree[v] = min(degree[v]+1, many)
	}
	for _, v := range n.d.Pins {
		degree[v] = pin
	}
	return func(v cpipe.Vertex, port cpipe.Port) bool {
		return degree[v] == pin || degree[v] == many && !n.alone(port)
	}
}

// alone reports whether the bundle through a port meets nothing else there.
func (n *Stretches) alone(port cpipe.Port) bool { return n.d.H.Next[n.d.H.Next[port]] == port }

func (n *Stretches) point(port cpipe.Port) orb.Point { return n.d.Points[n.d.PortCluster[port]] }

// straight reports whether the bundle through a port turns by no more than the
// rounding of its cluster's point accounts for.
func (n *Stretches) straight(port cpipe.Port) bool {
	next := n.onward[port]
	a, p, b := n.point(min(port, next)^1), n.point(port), n.point(max(port, next)^1)
	dx, dy := b[0]-a[0], b[1]-a[1]
	area := float64(dx*(p[1]-a[1])) - float64(dy*(p[0]-a[0]))
	return math.Abs(area) <= fewUlps*max(math.Abs(p[0]), math.Abs(p[1]))*(math.Abs(dx)+math.Abs(dy))
}

// eachSpan yields each run of two or more edges that is written as one straight
// segment, since it only passes bridges.
func (n *Stretches) eachSpan(yield func(first, last cpipe.Edge) bool) {
	for _, s := range n.All {
		first := s.First
		for last := s.First; last < s.End; last++ {
			if n.role[n.d.DartPort[2*last+1]] == bridge {
				continue
			}
			if last > first && !yield(first, last) {
				return
			}
			first = last + 1
		}
	}
}

// nodeFalseBridges finds the bridges that cannot be drawn as one, makes
// junctions of them, and reports whether there were any. A span is the straight
// segment that is written in place of the pipes between two vertices.
func (n *Stretches) nodeFalseBridges() bool {
	d := n.d
	spans := map[[2]cpipe.Cluster]bool{}
	var junctions []cpipe.Port
	n.touches = n.touches[:0]
	for first, last := range n.eachSpan {
		from, to := d.DartPort[2*first], d.DartPort[2*last+1]
		u, v := d.PortCluster[from], d.PortCluster[to]
		span := [2]cpipe.Cluster{min(u, v), max(u, v)}
		overlaps := u == v || spans[span] || n.hasPipe(from, v)
		spans[span] = true
		for e := first; e < last; e++ {
			port := d.DartPort[2*e+1]
			touched := n.hasVertex(port) && plane.Orient(n.point(from), n.point(to), n.point(port)) == 0
			if overlaps || touched && (n.grazed(port) || n.drawnOnSegment(port)) {
				junctions = append(junctions, port)
			} else if touched {
				n.touches = append(n.touches, touch{d.PortCluster[port], plane.Box(n.point(from), n.point(to))})
			}
		}
	}
	for _, port := range junctions {
		n.stopAll(port)
	}
	return len(junctions) > 0
}

// hasPipe reports whether a pipe leads from the cluster of a port to another.
func (n *Stretches) hasPipe(port cpipe.Port, to cpipe.Cluster) bool {
	for p := n.d.H.Next[port]; ; p = n.d.H.Next[p] {
		if n.d.PortCluster[p^1] == to {
			return true
		}
		if p == port {
			return false
		}
	}
}

// grazed reports whether other lines meet the bundle through a port, and all
// from one side, so that they touch it and do not cross.
func (n *Stretches) grazed(port cpipe.Port) bool {
	next := n.onward[port]
	return (n.d.H.Next[port] == next) != (n.d.H.Next[next] == port) && !n.pinned[n.d.PortCluster[port]]
}

// hasVertex reports whether a vertex is written in the cluster of a bridge.
func (n *Stretches) hasVertex(port cpipe.Port) bool {
	for p := n.d.H.Next[port]; p != port; p = n.d.H.Next[p] {
		if n.role[p] != bridge {
			return true
		}
	}
	return false
}

// drawnOnSegment reports whether, in the input, a line runs through a vertex
// that lies exactly on the bridge at a port. An editor's "snap to segment" draws
// a junction so.
func (n *Stretches) drawnOnSegment(port cpipe.Port) bool {
	var vertices []orb.Point
	for p := n.d.H.Next[port]; p != port; p = n.d.H.Next[p] {
		for _, e := range n.bundles.of(int(p / 2)) {
			if source, i, own := n.sourceAt(e, p); own && 0 < i && i < source.Len()-1 && !slices.Contains(vertices, source.At(i)) {
				vertices = append(vertices, source.At(i))
			}
		}
	}
	return slices.ContainsFunc(n.bundles.of(int(port/2)), func(e cpipe.Edge) bool {
		source, i, _ := n.sourceAt(e, port)
		return slices.ContainsFunc(vertices, func(v orb.Point) bool { return plane.Between(source.At(i), v, source.At(i+1)) })
	})
}

// sourceAt returns the input line of a strand, its position at or before a port
// of its pipe, and whether it has a vertex of its own there.
func (n *Stretches) sourceAt(e cpipe.Edge, port cpipe.Port) (source *geo.Geometry, position int, own bool) {
	dart := 2 * e
	if n.d.DartPort[dart] != port {
		dart++
	}
	return n.d.Lines[LineOf(n.d, e)].Source, int(n.d.Place[dart]), n.d.Own[dart]
}

// A touch is a cluster whose vertex lies exactly on a span with this box, and
// is no junction: snapping put it there, or a street is cut under the bridge.
type touch struct {
	cluster cpipe.Cluster
	span    orb.Bound
}

// clearBridges moves each vertex that lies exactly on a bridge a few units in
// the last place to one side, so that the traced lines cross and do not touch.
func (n *Stretches) clearBridges() {
	n.moved = make(map[cpipe.Cluster]orb.Point, len(n.touches))
	for _, t := range n.touches {
		p, axis := n.traced(t.cluster), 0
		if t.span.Max[0]-t.span.Min[0] > t.span.Max[1]-t.span.Min[1] {
			axis = 1
		}
		size := max(-t.span.Min[0], -t.span.Min[1], t.span.Max[0], t.span.Max[1])
		p[axis] -= math.Copysign(fewUlps*size, p[axis])
		n.moved[t.cluster] = p
	}
	for c := range n.pinned {
		delete(n.moved, c)
	}
}

// traced returns the point that is written for a cluster.
func (n *Stretches) traced(c cpipe.Cluster) orb.Point {
	if len(n.moved) > 0 {
		if p, ok := n.moved[c]; ok {
			return p
		}
	}
	return n.d.Points[c]
}

// stopAll ends every stretch at the cluster of a port.
func (n *Stretches) stopAll(port cpipe.Port) {
	n.role[port] = stop
	for p := n.d.H.Next[port]; p != port; p = n.d.H.Next[p] {
		n.role[p] = stop
	}
}
