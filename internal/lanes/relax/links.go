package relax

import (
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/lanes/mesh"
)

const (
	// wedgeRate opens crossings and joins to 60°, twice its arc tangent.
	// hairpinRate opens a line's own corners to 28°.
	wedgeRate, hairpinRate = 0.58, 0.25
	// The arms of a join share a full turn, which is this much rate.
	turnRate = 3.2
	// A join of more than manyArms has no room to open, and wants a third of that.
	manyArms = 16
	// standOff is added to each walk from a join through a crossing. A crossing
	// cannot slide past a join, so a join keeps clear of the lines that cross its arms.
	standOff = 1.3
)

// A link is a way along the lanes from one node to a segment, or through a
// crossing to a whole line. Lanes want only a share of the walk between them:
// this one rule opens crossings, joins and hairpins alike.
type link struct {
	line, segment int32
	// at is where the way comes onto the segment or line, after walk gaps.
	at         vec
	walk, rate float64
	// far is the segment's other end, and next the link before this in its bucket, from 1.
	far, next int32
}

// links are those of one node, the origin, hashed by line.
type links struct {
	m      *mesh.Mesh
	origin int32
	list   []link
	bucket [256]int32
}

// start forgets the links, and takes a new origin.
func (l *links) start(origin int32) {
	for _, old := range l.list {
		l.bucket[uint8(old.line)] = 0
	}
	l.origin, l.list = origin, l.list[:0]
}

func (l *links) add(fresh link) {
	head := &l.bucket[uint8(fresh.line)]
	fresh.next = *head
	l.list = append(l.list, fresh)
	*head = int32(len(l.list))
}

func (l *links) has(s, line int32) bool {
	for i := l.bucket[uint8(line)]; i != 0; i = l.list[i-1].next {
		if l.list[i-1].segment == s {
			return true
		}
	}
	return false
}

// rateAt returns the rate of a walk that goes on through a node.
func rateAt(m *mesh.Mesh, node int32, rate float64) float64 {
	if !m.IsJoined(node) {
		return rate
	}
	arms := 0
	for range m.Arms(node) {
		arms++
	}
	switch {
	case arms > manyArms:
		return 1 / float64(arms)
	case arms > 2:
		return min(wedgeRate, turnRate/float64(arms))
	}
	return rate
}

// walkFrom links the segments at a node, which is walk gaps from the origin.
func (l *links) walkFrom(node int32, walk, rate float64) {
	m, origin := l.m, l.m.At(l.origin).Pos()
	rate = rateAt(m, node, rate)
	k, first, toCrossing := m.Scale(l.origin), len(l.list), walk+standOff*float64(flat.Bit(m.IsJoined(l.origin)))
	at := k.Step(origin, m.At(node).Pos())
	for s, far := range m.Arms(node) {
		line := m.At(s).Line()
		if l.has(s, line) {
			continue
		}
		l.add(link{line: line, segment: s, far: far, at: at, walk: walk, rate: rate})
		for x, other := range m.CrossingsOf(s) {
			there := k.Step(origin, x.At)
			if further := toCrossing + there.Sub(at).Len(); further*wedgeRate < 1 {
				l.add(link{line: other, segment: none, at: there, walk: further, rate: wedgeRate})
			}
		}
	}
	for i, end := first, len(l.list); i < end; i++ {
		if way := &l.list[i]; way.segment != none {
			far := m.At(way.far)
			if further := walk + k.Step(origin, far.Pos()).Sub(at).Len(); further*max(rate, hairpinRate) < 1 {
				l.walkFrom(far.Node(), further, rate)
			}
		}
	}
}

// allowance returns the distance that a point of segment s may have from the
// origin on account of their links, or more than 1.
func (l *links) allowance(s, line int32, foot vec) float64 {
	if len(l.list) == 0 {
		l.walkFrom(l.origin, 0, hairpinRate)
	}
	least := 2.0
	for i := l.bucket[uint8(line)]; i != 0; {
		way := &l.list[i-1]
		if i = way.next; way.segment == s || way.segment == none && way.line == line {
			if want := way.rate * (way.walk + foot.Sub(way.at).Len()); want < least {
				least = want
			}
		}
	}
	return least
}
