// Package disc draws the inside of a disc that holds inner edges.
//
// The contents become a plane map inside a polygon of the mouths, with a node
// for each crossing (embed.go). Ghost edges make it a triangulation (mesh.go),
// whose nodes are then spread over the disc (spread.go). Only loops, parallel
// edges and edges that cross need bends, and legs whose mouths are crowded
// (collar.go).
package disc

import (
	"errors"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
)

// A Mouth is where a strand meets the unit circle.
type Mouth struct {
	Leg cpipe.Dart
	At  orb.Point
}

// A Layout is a drawing inside the unit circle.
type Layout struct {
	// Vertices has every vertex of the cluster that has an edge.
	Vertices map[cpipe.Vertex]orb.Point
	// Bends has the points between a dart's vertex and its far end, going away
	// from the vertex: for the even dart of each inner edge, and for legs.
	Bends map[cpipe.Dart][]orb.Point
}

// A Planner lays out the discs of one solution. It is safe for concurrent use.
type Planner struct {
	in    *cpipe.Instance
	next  []cpipe.Dart
	inner map[cpipe.Cluster][]cpipe.Dart // the even darts of the inner edges
	dots  map[cpipe.Cluster][]cpipe.Dot
}

// NewPlanner indexes the clusters that hold inner edges.
func NewPlanner(in *cpipe.Instance, s *cpipe.Solution) *Planner {
	p := &Planner{in, s.Next, map[cpipe.Cluster][]cpipe.Dart{}, map[cpipe.Cluster][]cpipe.Dot{}}
	for d := cpipe.Dart(0); int(d) < len(in.DartPort); d += 2 {
		if in.DartPort[d] == cpipe.None {
			c := in.VertexCluster[in.DartVertex[d]]
			p.inner[c] = append(p.inner[c], d)
		}
	}
	for _, dot := range s.Dots {
		c := in.VertexCluster[in.DartVertex[dot.Outer]]
		p.dots[c] = append(p.dots[c], dot)
	}
	return p
}

// Lay draws cluster c, whose mouths are given counterclockwise. Nothing touches,
// and only blocks whose legs interleave, or that are not planar, cross. With no
// crossing, the drawing has the solution's rotations and dots.
func (p *Planner) Lay(c cpipe.Cluster, mouths []Mouth) (Layout, error) {
	gaps, err := gapsBetween(mouths)
	if err != nil {
		return Layout{}, err
	}
	if len(gaps) < 2 || slices.Min(gaps) > crowdedGap {
		if layout, err := p.lay(c, mouths, gaps); len(gaps) < 2 || !errors.Is(err, errNoRoom) {
			return layout, err
		}
	}
	return p.layInCollar(c, mouths, gaps)
}

var errNoRoom = errors.New("its lines of zero length have too little room to be drawn apart")

func (p *Planner) lay(c cpipe.Cluster, mouths []Mouth, gaps []float64) (Layout, error) {
	inner := p.inner[c]
	size := len(inner) + len(mouths) + 8
	e := embedder{
		mesh:   mesh{nodes: make([]node, 0, 2*size), darts: make([]dart, 0, 10*size)},
		in:     p.in,
		next:   p.next,
		nodeOf: make(map[cpipe.Vertex]int32, len(inner)),
		dartOf: make(map[cpipe.Dart]int32, 2*len(inner)+len(mouths)),
	}
	if err := e.embed(inner, mouths, gaps); err != nil {
		return Layout{}, err
	}
	e.bendRepeats()
	e.tieDots(p.dots[c])
	e.triangulate()
	e.spread()
	if !e.sound() {
		return Layout{}, errNoRoom
	}

	layout := Layout{Vertices: make(map[cpipe.Vertex]orb.Point, len(e.nodeOf)), Bends: map[cpipe.Dart][]orb.Point{}}
	for v, n := range e.nodeOf {
		layout.Vertices[v] = e.nodes[n].at
	}
	for d, first := range e.dartOf {
		if d&1 == 0 || p.in.DartPort[d] != cpipe.None {
			if bends := e.course(first); bends != nil {
				layout.Bends[d] = bends
			}
		}
	}
	return layout, nil
}

// course returns the bends of the edge that starts with dart d. Two edges would
// only touch at the node of their crossing, so each cuts across a small circle
// about it instead.
func (m *mesh) course(d int32) (bends []orb.Point) {
	for {
		n, back := m.head(d), m.darts[d].twin
		switch at := m.nodes[n].at; m.nodes[n].kind {
		case bendNode:
			d = m.nextDrawn(back)
			bends = append(bends, at)
		case crossingNode:
			d = m.nextDrawn(m.nextDrawn(back))
			for _, arm := range [2]int32{back, d} {
				bends = append(bends, step(at, unit(minus(m.nodes[m.head(arm)].at, at)), 0.4*m.room(n)))
			}
		default:
			return bends
		}
	}
}

// nextDrawn is the next dart counterclockwise that is no ghost.
func (m *mesh) nextDrawn(d int32) int32 {
	for d = m.darts[d].next; m.darts[d].ghost; {
		d = m.darts[d].next
	}
	return d
}
