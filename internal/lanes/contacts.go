package lanes

import (
	"cmp"
	"math"
	"slices"
)

// A contact is a node and a segment near it.
type contact struct {
	node, segment int32
	// distance and want are how far apart they are and should be, in gaps.
	distance, want float32
	// share is how far along the segment the nearest point is.
	share float32
	// wedge says that the two are linked nearby, and cannot be a gap apart.
	wedge bool
}

const (
	// contactReach is how far a node looks, in gaps.
	contactReach = 1.5
	// wedgeRate opens crossings and joins to 48°, twice its arc tangent.
	// hairpinRate opens a line's own corners to 28°.
	wedgeRate, hairpinRate = 0.45, 0.25
	// knotSpacing is the distance between lanes below which a place is a knot.
	knotSpacing = 0.3
)

// A link is a way along the lanes from the node in hand to a segment, or
// through a crossing to a whole line. Lanes want only a share of the walk
// between them: this one rule opens crossings, joins and hairpins alike.
type link struct {
	line, segment int32
	// at is where the way comes onto the segment or line, after walk gaps.
	at         vec
	walk, rate float64
	// next is the link before it in its bucket, from 1.
	next int32
}

// A probe finds the contacts of one node at a time.
type probe struct {
	m      *mesh
	across crossingIndex
	near   []int32
	links  []link
	bucket [256]int32
	node   int32
	k      scale
	// standOff is added to each walk through a crossing. A crossing cannot slide
	// past a join, so a join keeps clear of the lines that cross its arms.
	standOff float64
}

// A crossingIndex has each crossing under both its segments, in order.
type crossingIndex []crossing

func (m *mesh) indexCrossings(old crossingIndex) crossingIndex {
	for _, x := range old {
		m.points[x.s].state &^= crossed
	}
	// The crossings are in order of their first segments already.
	bySecond := make([]uint64, len(m.crossings))
	for i, x := range m.crossings {
		bySecond[i] = uint64(x.t)<<32 | uint64(i)
		m.points[x.s].state |= crossed
		m.points[x.t].state |= crossed
	}
	slices.Sort(bySecond)
	index, rest := old[:0], m.crossings
	for _, key := range bySecond {
		x := m.crossings[uint32(key)]
		for ; len(rest) > 0 && rest[0].s < x.t; rest = rest[1:] {
			index = append(index, rest[0])
		}
		index = append(index, crossing{x.t, x.s, x.at})
	}
	return append(index, rest...)
}

func (x crossingIndex) from(s int32) crossingIndex {
	i, _ := slices.BinarySearchFunc(x, s, func(c crossing, s int32) int { return cmp.Compare(c.s, s) })
	return x[i:]
}

func (p *probe) addLink(l link) {
	head := &p.bucket[uint8(l.line)]
	l.next = *head
	p.links = append(p.links, l)
	*head = int32(len(p.links))
}

func (p *probe) linked(s int32) bool {
	for i := p.bucket[uint8(p.m.points[s].line)]; i != 0; i = p.links[i-1].next {
		if p.links[i-1].segment == s {
			return true
		}
	}
	return false
}

// walkFrom links the segments at a node, which is walk gaps from the one in hand.
func (p *probe) walkFrom(node int32, walk, rate float64) {
	m, origin := p.m, p.m.points[p.node].pos
	if m.points[node].twin != node {
		arms := 0
		for range m.arms(node) {
			arms++
		}
		// Many arms cannot all be 45° apart.
		if arms > 16 {
			rate = 1 / float64(arms)
		} else if arms > 2 {
			rate = min(wedgeRate, 3.2/float64(arms))
		}
	}
	at, first := p.k.step(origin, m.points[node].pos), len(p.links)
	for s := range m.arms(node) {
		if p.linked(s) {
			continue
		}
		p.addLink(link{line: m.points[s].line, segment: s, at: at, walk: walk, rate: rate})
		if !m.is(s, crossed) {
			continue
		}
		for _, x := range p.across.from(s) {
			if x.s != s {
				break
			}
			there := p.k.step(origin, x.at)
			if further := walk + there.sub(at).len() + p.standOff; further*wedgeRate < 1 {
				p.addLink(link{line: m.points[x.t].line, segment: none, at: there, walk: further, rate: wedgeRate})
			}
		}
	}
	for i, end := first, len(p.links); i < end; i++ {
		s := p.links[i].segment
		if s == none {
			continue
		}
		far := m.points[s].node
		if far == node {
			far = m.points[m.points[s].next].node
		}
		if further := walk + p.k.step(origin, m.points[far].pos).sub(at).len(); further*max(rate, hairpinRate) < 1 {
			p.walkFrom(far, further, rate)
		}
	}
}

// allowance returns the distance that a point of segment s may have from the
// node in hand on account of their links, or more than 1.
func (p *probe) allowance(s, line int32, foot vec) float64 {
	least := 2.0
	for i := p.bucket[uint8(line)]; i != 0; {
		l := &p.links[i-1]
		if i = l.next; l.segment == s || l.segment == none && l.line == line {
			if want := l.rate * (l.walk + foot.sub(l.at).len()); want < least {
				least = want
			}
		}
	}
	return least
}

// pushRoom is what two lone lines want between them once one has been pushed.
// More would unzip lines that merely run close together.
const pushRoom = 0.3

// appendContacts appends, for each of eight directions, the nearest segment
// that a node should keep clear of, and the nearest that it forms a wedge with.
// It also returns the distance between the lanes round the node, 1 at most.
func (p *probe) appendContacts(out []contact, node int32) (_ []contact, spacing float32) {
	m, v := p.m, &p.m.points[node]
	for _, l := range p.links {
		p.bucket[uint8(l.line)] = 0
	}
	p.node, p.k, p.links = node, m.scale(node), p.links[:0]
	p.standOff = 1.3 * float64(bit(v.twin != node))
	p.near = m.index.search(m.boxNear(v.pos, v.pos, p.k, contactReach), p.near)
	// Eight each for plain contacts, thin wedges and open wedges.
	var best [24]contact
	var least [24]float64
	for i := range least {
		least[i] = contactReach * contactReach
	}
	for _, s := range p.near {
		a := &m.points[s]
		b := &m.points[a.next]
		if a.node == node || b.node == node {
			continue
		}
		from, to := p.k.step(v.pos, a.pos), p.k.step(v.pos, b.pos)
		foot, share := nearest(from, to)
		square, way := foot.dot(foot), octant(foot)
		// A corner counts once, and only where it is nearer than both its segments.
		if square >= least[way] || share == 1 && b.next != none ||
			share == 0 && a.prev != none && from.dot(p.k.step(m.points[a.prev].pos, a.pos)) > 0 {
			continue
		}
		states := v.state | m.points[a.node].state | m.points[b.node].state
		if states&loose == 0 {
			continue
		}
		if len(p.links) == 0 {
			p.walkFrom(node, 0, hairpinRate)
		}
		want, wedge := float64(min(v.room, a.room, b.room)), false
		if states&lane == 0 {
			want = pushRoom
		}
		if allowed := p.allowance(s, a.line, foot); allowed < want {
			want, wedge = allowed, true
			if way += 8 + 8*bit(square >= want*want); square >= least[way] {
				continue
			}
		}
		least[way] = square
		best[way] = contact{node, s, float32(math.Sqrt(square)), float32(want), float32(share), wedge}
	}
	// One near line may just be crossing, so the second nearest gives the spacing.
	first, second := 1.0, 1.0
	for _, square := range least {
		if square < second {
			first, second = min(first, square), max(first, square)
		}
	}
	spacing = float32(math.Sqrt(second))
	for way, c := range best {
		// In a tight knot even an open wedge is held, or its lines would slide at random.
		if c.distance > 0 && (way < 16 || spacing < knotSpacing && c.distance < 3*spacing) {
			out = append(out, c)
		}
	}
	return out, spacing
}

func octant(v vec) int { return bit(v.x < 0) | bit(v.y < 0)<<1 | bit(math.Abs(v.x) < math.Abs(v.y))<<2 }
