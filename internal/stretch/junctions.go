package stretch

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/plane"
)

// assignRoles decides where stretches stop. A bundle that runs through a
// cluster unchanged is a bridge if none of its lines has a vertex there. If one
// has, it stops when anything else is written at that point.
func (n *Network) assignRoles(nodeCrossings bool) {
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
		case joined(d.DartVertex[dart]):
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
		case d.H.Next[d.H.Next[port]] == port:
			// Snapping may bend a bundle where it meets nothing else.
			if role == bridge && !n.straight(port) {
				n.role[port] = bend
			}
		case written[d.PortCluster[port]] == 1:
			// A dead end lands here, even if its line turns back.
			n.role[port] = stop
		case nodeCrossings, role == bend && written[d.PortCluster[port]] > 2:
			n.role[port] = stop
		}
	}
}

// joinedVertices returns a test for the vertices that are more than one pass.
func (n *Network) joinedVertices() func(cpipe.Vertex) bool {
	const many = 3
	degree := make([]uint8, len(n.d.VertexCluster))
	for _, v := range n.d.DartVertex {
		degree[v] = min(degree[v]+1, many)
	}
	for _, v := range n.d.Pins {
		degree[v] = many
	}
	return func(v cpipe.Vertex) bool { return degree[v] == many }
}

func (n *Network) point(port cpipe.Port) orb.Point { return n.d.Points[n.d.PortCluster[port]] }

// straight reports whether the bundle through a port turns by no more than the
// rounding of its cluster's point accounts for.
func (n *Network) straight(port cpipe.Port) bool {
	const fewUlps = 0x1p-50
	next := n.onward[port]
	a, p, b := n.point(min(port, next)^1), n.point(port), n.point(max(port, next)^1)
	dx, dy := b[0]-a[0], b[1]-a[1]
	area := float64(dx*(p[1]-a[1])) - float64(dy*(p[0]-a[0]))
	return math.Abs(area) <= fewUlps*max(math.Abs(p[0]), math.Abs(p[1]))*(math.Abs(dx)+math.Abs(dy))
}

// nodeFalseBridges finds the bridges that cannot be drawn as one, makes
// junctions of them, and reports whether there were any. A span is the straight
// segment that is written in place of the pipes between two vertices.
func (n *Network) nodeFalseBridges() bool {
	d := n.d
	spans := map[[2]cpipe.Cluster]bool{}
	var junctions []cpipe.Port
	for _, s := range n.Stretches {
		first := s.First
		for last := s.First; last < s.End; last++ {
			if n.role[d.DartPort[2*last+1]] == bridge {
				continue
			}
			if last > first {
				from, to := d.DartPort[2*first], d.DartPort[2*last+1]
				u, v := d.PortCluster[from], d.PortCluster[to]
				span := [2]cpipe.Cluster{min(u, v), max(u, v)}
				overlaps := u == v || spans[span] || n.hasPipe(from, v)
				spans[span] = true
				for e := first; e < last; e++ {
					port := d.DartPort[2*e+1]
					if overlaps || n.grazed(port) && plane.Orient(n.point(from), n.point(to), n.point(port)) == 0 {
						junctions = append(junctions, port)
					}
				}
			}
			first = last + 1
		}
	}
	for _, port := range junctions {
		n.stopAll(port)
	}
	return len(junctions) > 0
}

// hasPipe reports whether a pipe leads from the cluster of a port to another.
func (n *Network) hasPipe(port cpipe.Port, to cpipe.Cluster) bool {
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
func (n *Network) grazed(port cpipe.Port) bool {
	next := n.onward[port]
	return (n.d.H.Next[port] == next) != (n.d.H.Next[next] == port)
}

// stopAll ends every stretch at the cluster of a port.
func (n *Network) stopAll(port cpipe.Port) {
	n.role[port] = stop
	for p := n.d.H.Next[port]; p != port; p = n.d.H.Next[p] {
		n.role[p] = stop
	}
}
