package layout

import (
	"math"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/reduce"
)

// bundles is H with the strands in their order: all that the start and the
// targets are made from.
type bundles struct {
	*reduce.Drawing
	*mesh.Frame
	order *cpipe.Solution
	// firstPort is a port of each cluster, or none.
	firstPort []cpipe.Port
	// legs has the darts of each port counterclockwise, from legsFrom[port].
	legs     []cpipe.Dart
	legsFrom []int32
	lineOf   []int32
	// overlaps marks the lines that share a pipe. The others are lone.
	overlaps []bool
	pin      map[cpipe.Vertex]bool
	kind     []discKind
}

type discKind uint8

const (
	// A junction has a mouth for each leg, and chords between the mouths.
	junction discKind = iota
	// A hub has one block, which sits on the cluster's point.
	hub
	// A bend is a mild turn of an unchanged bundle, with one point for each lane.
	bend
	// A straightened bend has been dropped, as too slight to show in its bundle.
	straightened
	// A disc withInnerEdges holds lines of no length, and is drawn by package disc.
	withInnerEdges
)

// mitredTurn is the cosine of the sharpest turn, 100°, that is mitred.
const mitredTurn = -0.17

func newBundles(d *reduce.Drawing, s *cpipe.Solution, f *mesh.Frame) *bundles {
	b := &bundles{
		Drawing: d, Frame: f, order: s,
		firstPort: flat.Filled[cpipe.Port](d.Clusters, none),
		legsFrom:  make([]int32, len(d.PortCluster)+1),
		lineOf:    make([]int32, len(d.DartPort)/2),
		overlaps:  make([]bool, len(d.Lines)),
		pin:       make(map[cpipe.Vertex]bool, len(d.Pins)),
		kind:      make([]discKind, d.Clusters),
	}
	for p, c := range d.PortCluster {
		b.firstPort[c] = cpipe.Port(p)
	}
	for _, v := range d.Pins {
		b.pin[v] = true
	}
	for dart, p := range d.DartPort {
		if p == none {
			b.kind[d.VertexCluster[d.DartVertex[dart]]] = withInnerEdges
		} else {
			b.legsFrom[p+1]++
		}
	}
	for p := range d.PortCluster {
		b.legsFrom[p+1] += b.legsFrom[p]
	}
	b.legs = make([]cpipe.Dart, b.legsFrom[len(d.PortCluster)])
	for l, line := range d.Lines {
		for leg := 2 * cpipe.Dart(line.First); leg < 2*cpipe.Dart(line.End); leg++ {
			b.lineOf[leg/2] = int32(l)
			if p := d.DartPort[leg]; p != none {
				b.legs[int(b.legsFrom[p])+b.slot(leg)] = leg
				b.overlaps[l] = b.overlaps[l] || b.width(p) > 1
			}
		}
	}
	for c, p := range b.firstPort {
		if p != none && b.kind[c] != withInnerEdges {
			b.kind[c] = b.classify(p)
		}
	}
	return b
}

func (b *bundles) classify(first cpipe.Port) discKind {
	v, alone := b.DartVertex[b.legsAt(first)[0]], true
	for p := first; alone; {
		for _, leg := range b.legsAt(p) {
			alone = alone && b.DartVertex[leg] == v
		}
		if p = b.H.Next[p]; p == first {
			break
		}
	}
	if alone {
		return hub
	}
	other := b.H.Next[first]
	if other == first || b.H.Next[other] != first || b.width(first) != b.width(other) {
		return junction
	}
	for i, leg := range b.legsAt(first) {
		if b.mate(leg) != b.legsAt(other)[b.width(other)-1-i] || b.pin[b.DartVertex[leg]] {
			return junction
		}
	}
	k := b.ScaleAt(b.Points[b.PortCluster[first]])
	p, _ := b.heading(first, k)
	if q, _ := b.heading(other, k); -p.Dot(q) < mitredTurn {
		return junction
	}
	return bend
}

func (b *bundles) width(p cpipe.Port) int { return int(b.legsFrom[p+1] - b.legsFrom[p]) }

func (b *bundles) legsAt(p cpipe.Port) []cpipe.Dart { return b.legs[b.legsFrom[p]:b.legsFrom[p+1]] }

// slot returns a leg's place in its port, from the right as one looks out.
func (b *bundles) slot(leg cpipe.Dart) int {
	p, rank := b.DartPort[leg], int(b.order.Rank[leg/2])
	if p&1 == 0 {
		return rank
	}
	return b.width(p) - 1 - rank
}

// fromMiddle returns how many lanes a leg is to the left of its port's middle.
func (b *bundles) fromMiddle(leg cpipe.Dart) float64 {
	return float64(b.slot(leg)) - float64(b.width(b.DartPort[leg])-1)/2
}

// mate returns the other dart of a vertex that has two, and otherwise none.
func (b *bundles) mate(leg cpipe.Dart) cpipe.Dart {
	if next := b.order.Next[leg]; next != leg && b.order.Next[next] == leg {
		return next
	}
	return none
}

// isPass reports whether a leg's vertex is just one line going through.
func (b *bundles) isPass(leg cpipe.Dart) bool {
	mate := b.mate(leg)
	return mate == leg-1+2*(leg&1) && mate != none && b.lineOf[mate/2] == b.lineOf[leg/2]
}

// appendPorts appends the ports of a cluster, counterclockwise.
func (b *bundles) appendPorts(ports []cpipe.Port, c cpipe.Cluster) []cpipe.Port {
	for p := b.firstPort[c]; p != none; {
		ports = append(ports, p)
		if p = b.H.Next[p]; p == b.firstPort[c] {
			break
		}
	}
	return ports
}

// heading returns the direction and the distance from a port to the next
// cluster that still has points.
func (b *bundles) heading(p cpipe.Port, k crs.Scale) (plane.Vec, float64) {
	far := p ^ 1
	for b.kind[b.PortCluster[far]] == straightened {
		far = b.H.Next[far] ^ 1
	}
	return k.Step(b.Points[b.PortCluster[p]], b.Points[b.PortCluster[far]]).Unit()
}

// angle returns how far q is counterclockwise from p, in (0, 2π].
func angle(p, q plane.Vec) float64 {
	a := math.Atan2(p.Cross(q), p.Dot(q))
	if a <= 0 {
		a += 2 * math.Pi
	}
	return a
}

// mitre returns the point that is 1 left of the way out along p, and 1 right of
// the way out along q.
func mitre(p, q plane.Vec) plane.Vec { return p.Sub(q).Left().Times(1 / max(1-p.Dot(q), mitreLimit)) }

// mitreLimit keeps the mitre of a turn sharper than 127° from growing without bound.
const mitreLimit = 0.4

// A ring is the legs of one disc, counterclockwise.
type ring struct {
	*bundles
	ports []cpipe.Port
	legs  []cpipe.Dart
	// from is the place in legs of each port's first, and is shared between rings.
	from []int32
}

func (r *ring) load(c cpipe.Cluster) {
	r.ports, r.legs = r.appendPorts(r.ports[:0], c), r.legs[:0]
	for _, p := range r.ports {
		r.from[p] = int32(len(r.legs))
		r.legs = append(r.legs, r.legsAt(p)...)
	}
}

func (r *ring) place(leg cpipe.Dart) int { return int(r.from[r.DartPort[leg]]) + r.slot(leg) }

// leads reports whether a leg is the first of its vertex in the ring.
func (r *ring) leads(leg cpipe.Dart) bool {
	next := r.order.Next[leg]
	for ; r.place(next) > r.place(leg); next = r.order.Next[next] {
	}
	return next == leg
}

// interleaves reports whether the vertex of b has legs on two sides of that of a.
func (r *ring) interleaves(a, b cpipe.Dart) bool {
	// How far round from b the nearest and the furthest leg of a are.
	n, least, most := len(r.legs), len(r.legs), 0
	round := func(leg cpipe.Dart) int { return (r.place(leg) - r.place(b) + n) % n }
	for leg := a; ; {
		least, most = min(least, round(leg)), max(most, round(leg))
		if leg = r.order.Next[leg]; leg == a {
			break
		}
	}
	for leg := r.order.Next[b]; leg != b; leg = r.order.Next[leg] {
		if least < round(leg) && round(leg) < most {
			return true
		}
	}
	return false
}
