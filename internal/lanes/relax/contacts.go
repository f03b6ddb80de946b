package relax

import (
	"math"

	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/plane/boxtree"
)

// A contact is a node and a segment near it.
type contact struct {
	node, segment int32
	// distance and want are how far apart they are and should be.
	distance, want float32
	// share is how far along the segment the nearest point is.
	share float32
	// wedge says that the two are linked nearby, and cannot be a gap apart.
	wedge bool
	// paired says that the node's bundle has two lanes at most.
	paired bool
}

func isPaired(p *mesh.Point) bool { return p.Width <= 2 }

// ends returns the nodes of a contact's segment.
func (c contact) ends(m *mesh.Mesh) (a, b int32) {
	p := m.At(c.segment)
	return p.Node(), m.At(p.Next()).Node()
}

const (
	// contactReach is how far a node looks: past its room, since it is about to move.
	contactReach = 1.7
	// knotSpacing is the distance between lanes below which a place is a knot. There
	// even an open wedge is held, up to knotLanes away, or its lines would slide at random.
	knotSpacing, knotLanes = 0.3, 3
	// pushRoom is what two lone lines want between them once one has been pushed.
	// More would unzip lines that merely run close together.
	pushRoom = 0.3
	// Even in a wedge no vertex may be within nearMiss of a line, and each wants leastRoom.
	// The default snap is a thirtieth of the default gap, and the last simplification
	// moves lines by as much again. Any nearer, and the lanes would read back as overlapping.
	nearMiss, leastRoom = 0.07, 0.12
)

// A node has a contact of each kind in each of eight directions.
const (
	plain = iota * directions
	thinWedge
	openWedge
	slots
	directions = 8
)

// A probe finds the contacts of one node at a time.
type probe struct {
	links
	mesh.Finder
}

func reachOf(m *mesh.Mesh, node int32, reach float64) boxtree.Box {
	return m.BoxNear(m.At(node).Pos(), m.At(node).Pos(), m.Scale(node), reach)
}

// appendContacts appends, for each direction, the nearest segment that a node
// should keep clear of, and the nearest that it forms a wedge with. It also
// returns the distance between the lanes round the node, 1 at most.
func (p *probe) appendContacts(out []contact, node int32, near []int32) (_ []contact, spacing float32) {
	m, v, k := p.m, p.m.At(node), p.m.Scale(node)
	p.start(node)
	var best [slots]contact
	var least [slots]float64
	for i := range least {
		least[i] = contactReach * contactReach
	}
	for _, s := range near {
		a := m.At(s)
		b := m.At(a.Next())
		if a.Node() == node || b.Node() == node {
			continue
		}
		from, to := k.Step(v.Pos(), a.Pos()), k.Step(v.Pos(), b.Pos())
		foot, share := plane.Nearest(from, to)
		square, slot := foot.Dot(foot), plain+octant(foot)
		// A corner counts once, and only where it is nearer than both its segments.
		if square >= least[slot] || share == 1 && b.Next() != none ||
			share == 0 && a.Prev() != none && from.Dot(k.Step(m.At(a.Prev()).Pos(), a.Pos())) > 0 {
			continue
		}
		flags := v.Flags | m.At(a.Node()).Flags | m.At(b.Node()).Flags
		if flags&mesh.Movable == 0 {
			continue
		}
		want, wedge := float64(min(v.Room, a.Room, b.Room)), false
		if flags&mesh.Lane == 0 {
			want = pushRoom
		}
		if allowed := max(p.allowance(s, a.Line(), foot), leastRoom); allowed < want {
			want, wedge = allowed, true
			if slot += thinWedge + (openWedge-thinWedge)*flat.Bit(square >= want*want); square >= least[slot] {
				continue
			}
		}
		least[slot] = square
		best[slot] = contact{node, s, float32(math.Sqrt(square)), float32(want), float32(share), wedge, isPaired(v)}
	}
	spacing = secondLeast(&least)
	for slot, c := range best {
		if c.distance > 0 && (slot < openWedge || spacing < knotSpacing && c.distance < knotLanes*spacing) {
			out = append(out, c)
		}
	}
	return out, spacing
}

// secondLeast returns the root of the second least square, or 1. The nearest
// line may just be crossing, so it is the second that gives the spacing.
func secondLeast(squares *[slots]float64) float32 {
	first, second := 1.0, 1.0
	for _, square := range squares {
		if square < second {
			first, second = min(first, square), max(first, square)
		}
	}
	return float32(math.Sqrt(second))
}

func octant(v vec) int {
	return flat.Bit(v.X < 0) | flat.Bit(v.Y < 0)<<1 | flat.Bit(math.Abs(v.X) < math.Abs(v.Y))<<2
}
