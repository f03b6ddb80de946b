// Package finish makes a mesh fit to write: it drops needless points, blunts
// corners, rounds coordinates, and gives lone lines their own coordinates back.
package finish

import (
	"context"
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/reduce"
)

const none = mesh.None

// Polish makes the last edits to the mesh of d.
func Polish(ctx context.Context, m *mesh.Mesh, d *reduce.Drawing) {
	simplify(ctx, m, d)
	blunt(ctx, m, d)
	if d.Wrapped {
		returnToAntimeridian(ctx, m)
	}
	round(ctx, m)
}

// straightEnough is how far, in gaps, a point may be from straight and still go.
const straightEnough = 0.03

// simplify drops the points that add nothing to a lane's shape.
func simplify(ctx context.Context, m *mesh.Mesh, d *reduce.Drawing) {
	const chunk = 4096
	m.Drop(ctx, par.Collect(ctx, int(m.Len()), chunk, func(_, lo, hi int) (cuts []mesh.Shortcut) {
		var stretch []int32
		var course []orb.Point
		tolerance := func(j int) float64 { return straightEnough * float64(m.At(stretch[j]).Room) }
		skip := func(from, to int) { cuts = append(cuts, mesh.Shortcut{From: stretch[from], To: stretch[to]}) }
		for i := int32(lo); int(i) < hi; i++ {
			if !m.IsSegment(i) || !isSpare(m, d, m.At(i).Next()) || isSpare(m, d, i) {
				continue
			}
			stretch, course = append(stretch[:0], i), append(course[:0], m.At(i).Pos())
			for j := i; j == i || isSpare(m, d, j); {
				j = m.At(j).Next()
				stretch, course = append(stretch, j), append(course, m.At(j).Pos())
			}
			mesh.Simplify(course, m.Scale(i), tolerance, skip)
		}
		return cuts
	}), nil)
}

// isSpare reports whether a point may go if it is on the straight. An input
// vertex that has not moved stays.
func isSpare(m *mesh.Mesh, d *reduce.Drawing, i int32) bool {
	p := m.At(i)
	if !m.IsInner(i) || p.Is(mesh.KeepsZM|mesh.Pinned|mesh.Hairline) || stillStandsIn(p) {
		return false
	}
	// A mouth can come to lie on the cluster where the line ends, which starts no edge.
	return !isUnmoved(m, p) || !d.Own[min(2*(int(p.Place())-int(p.Line())), 2*int(d.Lines[p.Line()].End)-1)]
}

func stillStandsIn(p *mesh.Point) bool { return p.Is(mesh.StandIn) && !p.Is(mesh.Relaxed) }

func isUnmoved(m *mesh.Mesh, p *mesh.Point) bool {
	return p.Place() == math.Trunc(p.Place()) && p.Pos() == m.Centre[int(p.Place())]
}

// round cuts the moved points to the decimals that matter.
// Where lanes are too close for that, the gate lets them keep their digits.
func round(ctx context.Context, m *mesh.Mesh) {
	nodes := m.Where(ctx, func(i int32) bool {
		p := m.At(i)
		return m.IsNode(i) && !p.Is(mesh.Pinned|mesh.Hairline|mesh.Tangled) && !stillStandsIn(p) && !isUnmoved(m, p) && m.Rounded(p.Pos()) != p.Pos()
	})
	shifts := make([]mesh.Shift, len(nodes))
	for j, i := range nodes {
		shifts[j] = mesh.Shift{Node: i, To: m.Rounded(m.At(i).Pos())}
	}
	m.Move(ctx, shifts, nil, 1)
}
