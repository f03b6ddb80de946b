package finish

import (
	"context"
	"math"

	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/reduce"
)

const (
	// sharpTurn is the cosine of the turn, 60°, beyond which a corner shows as one.
	sharpTurn = 0.5
	// A bevel starts at most this many gaps from its corner, and takes at most one
	// of bevelParts of each segment: less than the next lane would notice.
	bevelSize, bevelParts = 0.7, 3
	// Two corners of one segment may share a cut that is this near.
	bevelsApart = 0.02
	// bevelSlack is a rounding error. A bevel that is longer by more has another corner's cut.
	bevelSlack = 0.1
)

// blunt cuts off the sharp corners that the source does not have.
func blunt(ctx context.Context, m *mesh.Mesh, d *reduce.Drawing) {
	bevel(ctx, m, bevelSize, func(i int32, cos float64) bool { return cos < sharpTurn && cos > -sharpTurn && !sourceTurns(m, d, i) })
}

// Soften makes curves of the lanes' corners, by cutting each off again and again.
func Soften(ctx context.Context, m *mesh.Mesh) {
	const rounds, firstSize, gentleTurn = 4, 1.2, 0.97 // the last is the cosine of 14°
	for round := range rounds {
		bevel(ctx, m, firstSize/float64(1+round), func(_ int32, cos float64) bool { return cos < gentleTurn })
	}
}

// bevel cuts up to some gaps off the corners that are picked, by their point and the cosine of their turn.
func bevel(ctx context.Context, m *mesh.Mesh, most float64, pick func(i int32, cos float64) bool) {
	corners := m.Where(ctx, func(i int32) bool {
		p := m.At(i)
		if p.Dropped() || !p.Is(mesh.Movable) || p.Is(mesh.KeepsZM|mesh.Hairline) || !m.IsInner(i) {
			return false
		}
		back, _ := m.Step(i, p.Prev()).Unit()
		on, _ := m.Along(i).Unit()
		return pick(i, -back.Dot(on))
	})
	var cuts []mesh.Cut
	for _, i := range corners {
		prev := m.At(i).Prev()
		before, after := m.Step(i, prev).Len(), m.Along(i).Len()
		size := min(most, before/bevelParts, after/bevelParts)
		cuts = append(cuts, mesh.Cut{Segment: prev, Share: 1 - size/before}, mesh.Cut{Segment: i, Share: size / after})
	}
	first := m.Len()
	m.Split(ctx, cuts, bevelsApart)
	var shortcuts []mesh.Shortcut
	for _, i := range corners {
		p := m.At(i)
		if p.Prev() >= first && p.Next() >= first && m.Step(i, p.Prev()).Len()+m.Along(i).Len() < 2*most+bevelSlack {
			shortcuts = append(shortcuts, mesh.Shortcut{From: p.Prev(), To: p.Next()})
		}
	}
	m.Drop(ctx, shortcuts, nil)
}

// sourceTurns reports whether the snapped line has a sharp corner where point i is.
func sourceTurns(m *mesh.Mesh, d *reduce.Drawing, i int32) bool {
	p := m.At(i)
	c, line := int(math.Round(p.Place())), d.Lines[p.Line()]
	if edge := c - int(p.Line()); edge <= int(line.First) || edge >= int(line.End) {
		return false
	}
	back, _ := m.Scale(i).Step(m.Centre[c], m.Centre[c-1]).Unit()
	on, _ := m.Scale(i).Step(m.Centre[c], m.Centre[c+1]).Unit()
	return -back.Dot(on) < sharpTurn
}
