package lanes

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
)

// keepInRange moves each disc that juts past longitude 180 or a pole inwards as
// a whole, since clamping would lay its lanes on each other. It returns the
// discs that it moved.
func (s *start) keepInRange() map[cpipe.Cluster]orb.Point {
	by := map[cpipe.Cluster]orb.Point{}
	for i, c := range s.cluster {
		if pos := s.m.points[i].pos; !s.limit.Contains(pos) {
			step, inside := by[c], s.inRange(pos)
			for axis := range step {
				if back := inside[axis] - pos[axis]; math.Abs(back) > math.Abs(step[axis]) {
					step[axis] = back
				}
			}
			by[c] = step
		}
	}
	if len(by) == 0 {
		return nil
	}
	for i, c := range s.cluster {
		if p, step := &s.m.points[i], by[c]; !s.m.is(p.node, pinned) {
			p.pos = s.inRange(orb.Point{p.pos[0] + step[0], p.pos[1] + step[1]})
			p.home = p.pos
		}
	}
	return by
}

// meetSeam slides the ends that lay on longitude 180 along their lanes and back
// onto it, so that data which was cut there gains no step round the world.
func (m *mesh) meetSeam() {
	if !m.d.Wrapped {
		return
	}
	var shifts []shift
	for i := range int32(len(m.points)) {
		p := &m.points[i]
		if p.node != i || m.isInner(i) || m.is(i, dropped) || m.base(i)[0] != 180 || p.pos[0] == 180 {
			continue
		}
		best := math.Inf(1)
		to := orb.Point{180, p.pos[1]}
		for _, far := range m.arms(i) {
			// The arm that gets there soonest, if any heads that way.
			end := m.points[far].pos
			if share := (180 - p.pos[0]) / (end[0] - p.pos[0]); share > 0 && share < min(best, 0.9) {
				best, to[1] = share, between(p.pos, end, share)[1]
			}
		}
		shifts = append(shifts, shift{node: i, to: to})
	}
	m.move(shifts, nil, 1)
}
