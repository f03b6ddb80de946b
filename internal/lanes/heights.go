package lanes

import (
	"math"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
)

// isPrecious reports whether a dart is at an input vertex where the slope of Z
// or M changes.
func (b *bundles) isPrecious(dart cpipe.Dart) bool {
	g := b.Lines[b.lineOf[dart/2]].Source
	if g.Layout == geo.XY || !b.Own[dart] {
		return false
	}
	i, stride := int(b.Place[dart]), g.Layout.Stride()
	if i == 0 || i >= g.Len()-1 {
		return false
	}
	k := b.scaleAt(g.At(i))
	back, on := k.step(g.At(i), g.At(i-1)).len(), k.step(g.At(i), g.At(i+1)).len()
	for j := i*stride + 2; j < (i+1)*stride; j++ {
		rise, next := (g.Coords[j]-g.Coords[j-stride])*on, (g.Coords[j+stride]-g.Coords[j])*back
		if math.Abs(rise-next) > 1e-3*(math.Abs(rise)+math.Abs(next)) || back*on == 0 {
			return true
		}
	}
	return false
}

// place returns where point i is on its line's source, for its Z and M.
func (m *mesh) place(i int32) float64 {
	p := &m.points[i]
	line, at := &m.d.Lines[p.line], p.at
	if line.Source.Layout != geo.XY && p.prev != none && p.next != none && !m.is(i, precious) {
		// Halfway to each neighbour at most, so that places never fall.
		at = m.project(p.pos, m.scale(i), (m.points[p.prev].at+at)/2, (at+m.points[p.next].at)/2)
	}
	edge := min(int(at)-int(p.line), int(line.End)-1)
	from, to, t := m.d.Place[2*edge], m.d.Place[2*edge+1], at-float64(edge+int(p.line))
	if t == 1 {
		return to
	}
	return from + t*(to-from)
}
