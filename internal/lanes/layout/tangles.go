package layout

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/lanes/mesh"
)

// leaveTangles marks the points among more crossings than there is room for
// within the largest shift, as in a cloud of GPS fixes. To push these apart takes
// long, opens nothing, and turns the lines into curls.
func (s *start) leaveTangles() {
	m, crossings := s.m, s.m.Crossings()
	// Points count the crossings in the four squares nearest to them. Even if lanes
	// were a perfect lattice, each crossing would need a square of their spacing.
	side := 2 * max(m.MaxShift, leastTangle)
	room := func(spacing float64) float64 { return 4 * side * side / (spacing * spacing) }
	if float64(len(crossings)) <= room(1) {
		return
	}
	k := m.ScaleAt(crossings[0].At) // Tangles are not so sharply defined as to need a scale each.
	square := func(p orb.Point, offset float64) [2]int32 {
		way := k.Step(crossings[0].At, p)
		return [2]int32{int32(int64(math.Floor(way.X/side + offset))), int32(int64(math.Floor(way.Y/side + offset)))}
	}
	count, most := map[[2]int32]float64{}, 0.0
	for _, x := range crossings {
		at := square(x.At, 0)
		for _, corner := range [4][2]int32{at, {at[0] + 1, at[1]}, {at[0], at[1] + 1}, {at[0] + 1, at[1] + 1}} {
			count[corner]++
			most = max(most, count[corner])
		}
	}
	if most <= room(1) {
		return
	}
	var ports []cpipe.Port
	for i, c := range s.cluster {
		p, spacing := m.At(int32(i)), 1.0
		if n := count[square(p.Pos(), 0.5)]; n > room(1) {
			ports = s.appendPorts(ports[:0], c)
			for _, port := range ports {
				spacing = min(spacing, s.spacing(port))
			}
			if n > room(spacing) {
				p.Flags = p.Flags&^mesh.Movable | mesh.Tangled
			}
		}
	}
}

// leastTangle, in gaps, keeps a small largest shift from making a tangle of a plain junction.
const leastTangle = 4
