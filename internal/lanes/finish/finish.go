// Package finish makes a mesh fit to write: it drops needless points, blunts
// corners, rounds coordinates, and gives lone lines their own coordinates back.
package finish

import (
	"context"
	"math"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/lanes/mesh"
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
	var cuts []mesh.Shortcut
	var stretch []int32
	var course []orb.Point
	for _, i := range m.Firsts() {
		for stretch, course = stretch[:0], course[:0]; i != none; i = m.At(i).Next() {
			if stretch, course = append(stretch, i), append(course, m.At(i).Pos()); isSpare(m, d, i) {
				continue
			}
			if len(stretch) > 2 {
				mesh.Simplify(course, m.Scale(i), func(j int) float64 { return straightEnough * float64(m.At(stretch[j]).Room) },
					func(from, to int) { cuts = append(cuts, mesh.Shortcut{From: stretch[from], To: stretch[to]}) })
			}
			stretch, course = append(stretch[:0], i), append(course[:0], m.At(i).Pos())
		}
	}
	m.Drop(ctx, cuts, nil)
}

// isSpare reports whether a point may go if it is on the straight. An input
// vertex that has not moved stays.
func isSpare(m *mesh.Mesh, d *reduce.Drawing, i int32) bool {
	p := m.At(i)
	if !m.IsInner(i) || p.Is(mesh.KeepsZM|mesh.Pinned) || stillStandsIn(p) {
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
	var shifts []mesh.Shift
	for i := range m.Len() {
		p := m.At(i)
		if !m.IsNode(i) || p.Is(mesh.Pinned) || stillStandsIn(p) || isUnmoved(m, p) {
			continue
		}
		if to := m.Rounded(p.Pos()); to != p.Pos() {
			shifts = append(shifts, mesh.Shift{Node: i, To: to})
		}
	}
	m.Move(ctx, shifts, nil, 1)
}
