package layout

import (
	"context"
	"errors"
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// A thickening is the paper's picture of a solution (section 2), sized to fit:
// lanes run through thin pipes, and cross small discs as chords.
type thickening struct {
	*bundles
	radius, halfWidth []float32
	// seed varies the small offsets that keep chords from meeting in a vertex.
	seed uint64
	// failed marks the discs that were at fault with an earlier seed.
	failed map[cpipe.Cluster]bool
	// mouths and vertices are sites, by dart and by vertex.
	mouths, vertices []site
	// bends are the further points in discs with inner edges.
	bends map[cpipe.Dart][]orb.Point
	// from is where each port starts in its ring.
	from []int32
}

// A site is a place that the thickening may give a point.
type site struct {
	pos  orb.Point
	used bool
	role role
	// point is set once the mesh is made.
	point int32
}

type role uint8

const (
	// A yielding point is on a lane, or on a lone line that touches another.
	yielding role = iota
	// A steady point is on a lone line, and stays unless it is pushed.
	steady
	// A standIn is steady, and takes the place of a lone line's own course
	// through a disc where it crosses the others.
	standIn
)

// thicken places every mouth and vertex.
func (t *thickening) thicken(ctx context.Context) error {
	t.mouths, t.vertices = make([]site, len(t.DartPort)), make([]site, len(t.VertexCluster))
	t.from = make([]int32, len(t.PortCluster))
	err := par.For(ctx, t.Clusters, 2048, func(_, lo, hi int) {
		r := ring{bundles: t.bundles, from: t.from}
		for c := cpipe.Cluster(lo); int(c) < hi; c++ {
			if t.radius[c] > 0 || t.kind[c] == hub {
				r.load(c)
				t.place(&r, c)
			}
		}
	})
	return errors.Join(err, t.placeInnerEdges(ctx))
}

// place places the sites of the disc in a ring, unless it has inner edges.
func (t *thickening) place(r *ring, c cpipe.Cluster) {
	switch t.kind[c] {
	case hub:
		t.placeHub(r, c)
	case bend:
		t.placeBend(r, c)
	case junction:
		t.placeJunction(r, c)
	}
}

func (t *thickening) placeHub(r *ring, c cpipe.Cluster) {
	v := &t.vertices[t.DartVertex[r.legs[0]]]
	*v = site{pos: t.Points[c], used: true}
	for _, leg := range r.legs {
		if !t.overlaps[t.lineOf[leg/2]] {
			v.role = steady
		}
	}
	if len(r.legs) > len(r.ports) {
		t.placeMouths(r, c, 2)
	}
}

func (t *thickening) placeBend(r *ring, c cpipe.Cluster) {
	k := t.ScaleAt(t.Points[c])
	p, _ := t.heading(r.ports[0], k)
	q, _ := t.heading(r.ports[1], k)
	across := mitre(p, q)
	half := min(float64(t.radius[c])/across.Len(), float64(t.halfWidth[r.ports[0]/2]), float64(t.halfWidth[r.ports[1]/2]))
	across = across.Times(2 * half / float64(t.width(r.ports[0])-1))
	for _, leg := range t.legsAt(r.ports[0]) {
		t.vertices[t.DartVertex[leg]] = site{pos: k.Move(t.Points[c], across.Times(t.fromMiddle(leg))), used: true}
	}
}

// A port's mouths take this share of the angle to its nearer neighbour on either
// side, counting no angle as more than widestPort.
const portShare, widestPort = 0.44, 2

// placeMouths puts the legs of the ports of some least width on the disc's circle.
func (t *thickening) placeMouths(r *ring, c cpipe.Cluster, least int) {
	centre, radius := t.Points[c], float64(t.radius[c])
	k := t.ScaleAt(centre)
	ways := t.headings(make([]plane.Vec, 0, 8), r, c)
	for i, p := range r.ports {
		before, out, after := ways[(i+len(ways)-1)%len(ways)], ways[i], ways[(i+1)%len(ways)]
		if t.width(p) >= least {
			free := min(angle(before, out), angle(out, after), widestPort)
			spacing := 2 * min(float64(t.halfWidth[p/2]), radius*math.Sin(portShare*free)) / float64(t.width(p))
			for _, leg := range t.legsAt(p) {
				side := spacing * (t.fromMiddle(leg) + portNoise*t.noise(int32(p)))
				step := out.Times(math.Sqrt(radius*radius - side*side)).Add(out.Left().Times(side))
				t.mouths[leg] = site{pos: k.Move(centre, step), used: true}
			}
		}
	}
}

// Noise shifts a port by so much of a lane, and varies a leg's pull on its
// vertex by so much: enough to break a symmetry, and too little to break the order.
const portNoise, blockNoise = 0.2, 0.1

// noise returns a number between -1 and 1 that depends only on i and the seed.
func (t *thickening) noise(i int32) float64 {
	x := (uint64(i) + 1 + t.seed<<32) * 0x9e3779b97f4a7c15
	x = (x ^ x>>31) * 0xbf58476d1ce4e5b9
	return float64(int64(x^x>>29)) / (1 << 63)
}

func (t *thickening) placeJunction(r *ring, c cpipe.Cluster) {
	t.placeMouths(r, c, 1)
	pin := cpipe.Vertex(none)
	for _, leg := range r.legs {
		if r.leads(leg) {
			if t.placeBlock(r, c, leg); t.pin[t.DartVertex[leg]] {
				pin = t.DartVertex[leg]
			}
		}
	}
	if pin == none {
		return
	}
	// The whole disc moves, so that the pin is on its point.
	k := t.ScaleAt(t.Points[c])
	by := k.Step(t.vertices[pin].pos, t.Points[c])
	for _, leg := range r.legs {
		t.mouths[leg].pos = k.Move(t.mouths[leg].pos, by)
		if v := &t.vertices[t.DartVertex[leg]]; r.leads(leg) {
			v.pos = k.Move(v.pos, by)
		}
	}
	t.vertices[pin].pos = t.Points[c]
}

// placeBlock places the vertex of a leg in a disc that it shares. The hulls of
// blocks that do not interleave are disjoint, so any point in its own will do.
func (t *thickening) placeBlock(r *ring, c cpipe.Cluster, first cpipe.Dart) {
	vertex, k := t.DartVertex[first], t.ScaleAt(t.Points[c])
	v := &t.vertices[vertex]
	v.used, v.role = true, t.roleOf(r, c, first)
	var sum plane.Vec
	total := 0.0
	for leg := first; ; {
		weight := 1 + blockNoise*t.noise(int32(leg))
		sum, total = sum.Add(k.Step(t.Points[c], t.mouths[leg].pos).Times(weight)), total+weight
		t.mouths[leg].role = v.role
		if leg = t.order.Next[leg]; leg == first {
			break
		}
	}
	v.pos = k.Move(t.Points[c], sum.Times(1/total))
	root := cpipe.Dart(none)
	switch {
	case t.order.Next[first] == first:
		root = first
	case t.isPass(first):
		p, _ := t.heading(t.DartPort[first], k)
		q, _ := t.heading(t.DartPort[t.mate(first)], k)
		turns := -p.Dot(q) < straightTurn && v.role == yielding
		v.used = turns || t.pin[vertex] || v.role == standIn && t.Own[first] || t.keepsZM(first)
	case t.order.Root != nil:
		root = t.order.Root[vertex]
	}
	if root != none {
		v.pos, t.mouths[root].used = t.mouths[root].pos, false
	}
}

// straightTurn is the cosine of the turn, 30°, up to which a pass goes straight on.
const straightTurn = 0.866

// roleOf says how a block behaves. One of a lone line is a stand-in if it crosses
// all the others, since that line must then keep its coordinates.
func (t *thickening) roleOf(r *ring, c cpipe.Cluster, first cpipe.Dart) role {
	lone, exact := false, true
	for leg := first; ; {
		if t.width(t.DartPort[leg]) > 1 {
			return yielding
		}
		lone = lone || !t.overlaps[t.lineOf[leg/2]]
		source := t.Lines[t.lineOf[leg/2]].Source
		exact = exact && (!t.Own[leg] || source.At(int(t.Place[leg])) == t.Unwrap(t.Points[c]))
		if leg = t.order.Next[leg]; leg == first {
			break
		}
	}
	if !lone {
		return yielding
	}
	for _, other := range r.legs {
		if t.DartVertex[other] != t.DartVertex[first] && r.leads(other) && !r.interleaves(first, other) {
			if t.isPass(first) && !t.Own[first] {
				return standIn // What touches it in mid-segment gives way.
			}
			return yielding
		}
	}
	if exact {
		return standIn
	}
	return steady
}
