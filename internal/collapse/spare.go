package collapse

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/plane"
)

// tangle is the triangles in a square of one width that only crossing tracks reach.
const tangle = 200

// spare gives up the thin triangles round the faults of a round, within a reach that doubles with each.
func spare(meshes []*mesh, faults []fault, round int) {
	reach := float64(int(1)<<round) / 2
	index := plane.NewIndex(len(faults), func(i int32) orb.Bound { return point(faults[i].from).Bound().Pad(reach * faults[i].width) })
	for _, m := range meshes {
		near := make([]bool, m.Triangles())
		for _, t := range m.chosen {
			a, b, c := m.corners(3 * t)
			index.Search(plane.Box(point(a), point(b)).Extend(point(c)), func(int32) bool {
				near[t] = true
				return false
			})
		}
		patches := m.groups(m.chosen, acrossEdges, func(t int32) bool { return near[t] })
		for i := range int32(patches.Len()) {
			patch := patches.At(i)
			if round < mostRounds/2 && m.isTangle(patch) {
				patch = m.roomiest(patch)
			}
			for _, t := range patch {
				m.spared[t] = true
			}
		}
	}
}

func (m *mesh) isTangle(patch []int32) bool {
	area, width := 0.0, m.widthAt(patch[0])
	for _, t := range patch {
		area += m.area(t)
	}
	return float64(len(patch)) > tangle*max(area/(width*width), 1)
}

// roomiest returns a thin triangle for each square of two widths. To give up a
// whole tangle would keep its every crossing, and a hole in it parts the lines as well.
func (m *mesh) roomiest(patch []int32) (holes []int32) {
	side, place := 2*m.widthAt(patch[0]), map[vec]int{}
	for _, t := range patch {
		if !m.thin[t] {
			continue
		}
		at := m.at(3 * t).Sub(m.at(3 * patch[0]))
		square := vec{X: math.Round(at.X / side), Y: math.Round(at.Y / side)}
		if i, seen := place[square]; !seen {
			place[square], holes = len(holes), append(holes, t)
		} else if m.room[t] > m.room[holes[i]] {
			holes[i] = t
		}
	}
	return holes
}
