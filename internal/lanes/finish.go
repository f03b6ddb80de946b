package lanes

import (
	"math"

	"github.com/paulmach/orb"
)

// straightEnough is how far, in gaps, a point may be from straight and still go.
const straightEnough = 0.03

// tidy drops the points that add nothing to a lane's shape.
func (m *mesh) tidy() {
	var cuts []shortcut
	var stretch []int32
	var course []orb.Point
	for _, i := range m.first {
		for stretch, course = stretch[:0], course[:0]; i != none; i = m.points[i].next {
			p := &m.points[i]
			if stretch, course = append(stretch, i), append(course, p.pos); m.isSpare(i) {
				continue
			}
			if len(stretch) > 2 {
				simplify(course, m.scale(i), func(j int) float64 { return straightEnough * float64(m.points[stretch[j]].room) },
					func(from, to int) { cuts = append(cuts, shortcut{from: stretch[from], to: stretch[to]}) })
			}
			stretch, course = append(stretch[:0], i), append(course[:0], p.pos)
		}
	}
	m.drop(cuts, nil)
}

// isSpare reports whether a point may go if it is on the straight. An input
// vertex that has not moved stays.
func (m *mesh) isSpare(i int32) bool {
	p := &m.points[i]
	if !m.isInner(i) || m.is(i, precious|pinned) || p.state&(provisional|stirred) == provisional {
		return false
	}
	return !m.isUnmoved(i) || !m.d.Own[min(2*(int(p.at)-int(p.line)), 2*int(m.d.Lines[p.line].End)-1)]
}

func (m *mesh) isUnmoved(i int32) bool {
	p := &m.points[i]
	return p.at == math.Trunc(p.at) && p.pos == m.centre[int(p.at)]
}

// sharpTurn is the cosine of the turn, 60°, beyond which a corner shows as one.
const sharpTurn = 0.5

// blunt cuts off the sharp corners that the source does not have.
func (m *mesh) blunt() {
	var corners []int32
	var cuts []cut
	for i := range int32(len(m.points)) {
		p := &m.points[i]
		if p.state&(loose|dropped|precious) != loose || !m.isInner(i) {
			continue
		}
		back, before := m.step(i, p.prev).unit()
		on, after := m.step(i, p.next).unit()
		if cos := -back.dot(on); cos < sharpTurn && cos > -sharpTurn && !m.sourceTurns(i) {
			size := min(0.7, before/3, after/3)
			corners, cuts = append(corners, i), append(cuts, cut{p.prev, 1 - size/before}, cut{i, size / after})
		}
	}
	first := int32(len(m.points))
	m.split(cuts, 0.02)
	var shortcuts []shortcut
	for _, i := range corners {
		p := &m.points[i]
		if p.prev >= first && p.next >= first && m.step(i, p.prev).len()+m.step(i, p.next).len() < 1.5 {
			shortcuts = append(shortcuts, shortcut{from: p.prev, to: p.next})
		}
	}
	m.drop(shortcuts, nil)
}

// sourceTurns reports whether the snapped line has a sharp corner where point i is.
func (m *mesh) sourceTurns(i int32) bool {
	p := &m.points[i]
	c, line := int(math.Round(p.at)), m.d.Lines[p.line]
	if edge := c - int(p.line); edge <= int(line.First) || edge >= int(line.End) {
		return false
	}
	back, _ := m.scale(i).step(m.centre[c], m.centre[c-1]).unit()
	on, _ := m.scale(i).step(m.centre[c], m.centre[c+1]).unit()
	return -back.dot(on) < sharpTurn
}

// round cuts the moved points to the decimals that matter.
// Where lanes are too close for that, the gate lets them keep their digits.
func (m *mesh) round() {
	var shifts []shift
	for i := range int32(len(m.points)) {
		p := &m.points[i]
		if p.node != i || m.is(i, dropped|pinned) || p.state&(provisional|stirred) == provisional || m.isUnmoved(i) {
			continue
		}
		if to := m.rounded(p.pos); to != p.pos {
			shifts = append(shifts, shift{node: i, to: to})
		}
	}
	m.move(shifts, nil, 1)
}
