package finish

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/plane"
)

// mostSlide is the share of its segment that an end may give up.
const mostSlide = 0.9

// returnToAntimeridian slides the ends that lay on it along their lanes and back
// onto it, so that data which was cut there gains no step round the world.
func returnToAntimeridian(ctx context.Context, m *mesh.Mesh) {
	var shifts []mesh.Shift
	for i := range m.Len() {
		pos := m.At(i).Pos()
		if !m.IsNode(i) || m.IsInner(i) || m.Base(i)[0] != crs.Antimeridian || pos[0] == crs.Antimeridian {
			continue
		}
		best, to := mostSlide, orb.Point{crs.Antimeridian, pos[1]}
		for _, far := range m.Arms(i) {
			// The arm that gets there soonest, if any heads that way.
			end := m.At(far).Pos()
			if share := (crs.Antimeridian - pos[0]) / (end[0] - pos[0]); share > 0 && share < best {
				best, to[1] = share, plane.Lerp(pos, end, share)[1]
			}
		}
		shifts = append(shifts, mesh.Shift{Node: i, To: to})
	}
	m.Move(ctx, shifts, nil, 1)
}
