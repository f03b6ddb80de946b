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
	return !m.isUnmoved(i) || !m.d.Own[2*(int(p.at)-int(p.line))]
}

func (m *mesh) isUnmoved(i int32) bool {
	p := &m.points[i]
	return p.at == math.Trunc(p.at) && p.pos == m.centre[int(p.at)]
}

// round cuts the moved points to the decimals that a hundredth of a gap needs.
// Where lanes are too close for that, the gate lets them keep their digits.
func (m *mesh) round() {
	decimals := math.Ceil(math.Log10(100 * m.scaleY))
	if decimals > 15 {
		return
	}
	unit := math.Pow(10, max(decimals, 0))
	var shifts []shift
	for i := range int32(len(m.points)) {
		p := &m.points[i]
		if p.node != i || m.is(i, dropped|pinned) || p.state&(provisional|stirred) == provisional || m.isUnmoved(i) {
			continue
		}
		// Adding 0 turns −0 into 0.
		if to := (orb.Point{math.Round(p.pos[0]*unit)/unit + 0, math.Round(p.pos[1]*unit)/unit + 0}); to != p.pos {
			shifts = append(shifts, shift{node: i, to: to})
		}
	}
	m.move(shifts, nil, 1)
}
