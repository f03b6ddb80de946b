package snap

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
)

// These distances are in tolerances. They were chosen on bus shapes that were
// drawn by hand.
const (
	// looseStrain is how far a source must have moved to make a node loose.
	looseStrain = 0.05
	// atRest is how near to the middle a node stays put. It would creep on for ever.
	atRest = 0.01
	// wedgeReach is how far an edge reaches for a neighbour of one of its ends.
	wedgeReach = 1.5
	// longestKink is the longest edge that is contracted for lying across its sources.
	longestKink = 3
	// narrowWedge is the width, at distance 1, of the widest wedge that is zipped.
	narrowWedge = 0.3
)

// kinkCosine is that of the angle, 37°, beyond which an edge lies across a source.
const kinkCosine = 0.8

// leastCentring is the least share of the way to the middle that a node tries to go.
const leastCentring = 0.25

// chunk is how many nodes one core takes at a time.
const chunk = 1024

// centre moves each loose node towards the middle of its sources, and reports
// whether there are any and whether any moved. A node that kept the point of one
// source would make the others zigzag.
func (m *noder) centre() (loose, moved bool) {
	var anyMoved atomic.Bool
	m.fail(par.For(m.ctx, len(m.nodes), chunk, func(_, lo, hi int) {
		for v := int32(lo); v < int32(hi); v++ {
			node := &m.nodes[v]
			if node.loose = !node.fixed && m.alive(v) && (node.loose || m.isLoose(v)); !node.loose {
				continue
			}
			target := m.middle(v)
			if !node.input && node.Distance(target) < atRest*m.Tolerance {
				continue
			}
			for share := 1.0; share >= leastCentring && target != node.At; share /= 2 {
				if f := m.Frame(plane.Lerp(node.At, target, share)); m.strain(v, &f) <= m.limit {
					node.move(f)
					anyMoved.Store(true)
					break
				}
			}
		}
	}))
	if anyMoved.Load() {
		m.forgetIndexes()
	}
	return slices.ContainsFunc(m.nodes, func(v node) bool { return v.loose }), anyMoved.Load()
}

// isLoose reports whether lines that lay well apart have fallen together at
// node v. Exact overlaps, plain crossings and ends that meet are not loose, and
// so keep their points.
func (m *noder) isLoose(v int32) bool {
	node, ports := &m.nodes[v], m.ports.At(v)
	shared := func(port int32) bool { return len(m.over.At(port/2)) > 1 }
	displaced := func(stop int32) bool {
		a, b := m.sourceEnds(m.owner[stop])
		return m.isFirst(stop) && a != node.At || m.isLast(stop) && b != node.At
	}
	pinched := !node.end && len(ports) > 2 && slices.ContainsFunc(m.stops.At(v), displaced)
	return (node.dead || pinched || slices.ContainsFunc(ports, shared)) && m.strain(v, &node.Frame) > looseStrain*m.Tolerance
}

// middle returns the mean of the points that the lines have at node v. Dead
// ends have no say, so that they land on a line and do not bend it.
func (m *noder) middle(v int32) orb.Point {
	node := &m.nodes[v]
	var x, y, total float64
	for _, stop := range m.stops.At(v) {
		source := &m.sources[m.owner[stop]]
		p, b := m.sourceEnds(m.owner[stop])
		weight := float64(source.weight)
		switch first, last := m.isFirst(stop), m.isLast(stop); {
		case first && last, first && source.dead[0], last && source.dead[1]:
			continue
		case last:
			p = b
		case !first:
			share, _ := node.Project(p, b)
			p, weight = plane.Lerp(p, b, share), 2*weight // as much as a vertex with its two segments
		}
		x, y, total = x+weight*(p[0]-node.At[0]), y+weight*(p[1]-node.At[1]), total+weight
	}
	if total == 0 {
		return node.At
	}
	return orb.Point{node.At[0] + x/total, node.At[1] + y/total}
}

// contract makes one node of the ends of each kink, such as a rung between two
// bundles or a spur at a corner. It reports whether there were any.
func (m *noder) contract() bool {
	into, contracted := flat.Filled[int32](len(m.nodes), none), false
	for e, ends := range m.edges {
		v, w := ends[0], ends[1]
		a, b := &m.nodes[v], &m.nodes[w]
		if into[v] != none || into[w] != none || !a.loose && !b.loose || a.fixed || b.fixed || a.dead && b.dead {
			continue
		}
		if a.Distance(b.At) > longestKink*m.Tolerance || !m.isKink(int32(e)) {
			continue
		}
		weightA, weightB := m.weight(m.stops.At(v)), m.weight(m.stops.At(w))
		for _, share := range [...]float64{float64(weightB) / float64(weightA+weightB), 0.5, 0.25, 0.75} {
			if f := m.Frame(plane.Lerp(a.At, b.At, share)); max(m.strain(v, &f), m.strain(w, &f)) <= m.limit {
				*a = node{Frame: f, loose: true, end: a.end || b.end, dead: a.dead || b.dead, fork: a.fork || b.fork}
				into[v], into[w], contracted = v, v, true
				break
			}
		}
	}
	if contracted {
		m.rename(into)
	}
	return contracted
}

// isKink reports whether edge e lies across one of its sources, or against it.
func (m *noder) isKink(e int32) bool {
	return slices.ContainsFunc(m.over.At(e), func(stop int32) bool {
		f := m.nodes[m.routes.Items[stop]].Frame
		edge, source := f.Offset(m.nodes[m.routes.Items[stop+1]].At), f.Step(m.sourceEnds(m.owner[stop]))
		return edge.Dot(source) < kinkCosine*math.Sqrt(edge.Dot(edge)*source.Dot(source))
	})
}

// mostZipped is the degree beyond which the pairs of a node's edges are not compared.
const mostZipped = 32

// zip closes each narrow wedge for as far as its edges run within the
// tolerance. It has no vertex there that could be snapped, so it gets one.
// zip reports whether there were any.
func (m *noder) zip() bool {
	cuts, nodes := flat.Filled[int32](2*len(m.edges), none), len(m.nodes)
	for v := range int32(nodes) {
		ports := m.ports.At(v)
		for i := 1; i < len(ports) && len(ports) <= mostZipped; i++ {
			for _, q := range ports[:i] {
				p := ports[i]
				if cuts[p] != none || cuts[q] != none {
					continue
				}
				if f, ok := m.zipPoint(v, m.neighbour(p), m.neighbour(q)); ok && m.reaches(p/2, &f) && m.reaches(q/2, &f) {
					cuts[p], cuts[q] = int32(len(m.nodes)), int32(len(m.nodes))
					m.nodes = append(m.nodes, node{Frame: f, loose: true})
				}
			}
		}
	}
	if len(m.nodes) == nodes {
		return false
	}
	through := flat.NewLists(len(m.edges), 2*(len(m.nodes)-nodes))
	for e, ends := range m.edges {
		pair := slices.DeleteFunc(cuts[2*e:2*e+2], func(v int32) bool { return v == none })
		if start := &m.nodes[ends[0]]; len(pair) == 2 && start.Distance(m.nodes[pair[0]].At) > start.Distance(m.nodes[pair[1]].At) {
			slices.Reverse(pair)
		}
		through.Items = append(through.Items, pair...)
		through.Close()
	}
	m.cut(through)
	return true
}

// zipPoint returns the middle of the wedge from v to p and q, where it gets
// wider than the tolerance. It refuses a wedge that is wide, short or not loose.
func (m *noder) zipPoint(v, p, q int32) (crs.Frame, bool) {
	apex, a, b := &m.nodes[v], &m.nodes[p], &m.nodes[q]
	toA, toB := apex.Offset(a.At), apex.Offset(b.At)
	if !apex.loose && !a.loose && !b.loose || toA.Dot(toB) <= 0 {
		return crs.Frame{}, false
	}
	lengthA, lengthB := math.Hypot(toA.X, toA.Y), math.Hypot(toB.X, toB.Y)
	opening := math.Hypot(toA.X/lengthA-toB.X/lengthB, toA.Y/lengthA-toB.Y/lengthB)
	length := m.Tolerance / opening
	if opening > narrowWedge || length > min(lengthA, lengthB)-m.Tolerance {
		return crs.Frame{}, false
	}
	return m.Frame(plane.Lerp(plane.Lerp(apex.At, a.At, length/lengthA), plane.Lerp(apex.At, b.At, length/lengthB), 0.5)), true
}
