package finish

import (
	"context"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/lanes/validate"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/reduce"
)

// geometries returns the lines in the file's coordinates, with their Z and M.
// points has the mesh's point for each of theirs.
func geometries(ctx context.Context, m *mesh.Mesh, d *reduce.Drawing, lines *validate.Lines, points []int32) ([]geo.Geometry, error) {
	const chunk = 256
	out := make([]geo.Geometry, len(d.Lines))
	return out, par.For(ctx, len(d.Lines), chunk, func(_, lo, hi int) {
		var places []float64
		for l := lo; l < hi; l++ {
			if len(lines.At(l)) == 0 {
				out[l] = *d.Lines[l].Source
				continue
			}
			places = places[:0]
			for _, i := range points[lines.Start[l]:lines.Start[l+1]] {
				places = append(places, sourcePlace(m, d, i))
			}
			out[l] = d.Course(l, lines.At(l), places)
		}
	})
}

// sourcePlace returns where point i is on its line's source, for its Z and M.
func sourcePlace(m *mesh.Mesh, d *reduce.Drawing, i int32) float64 {
	p := m.At(i)
	line, at := &d.Lines[p.Line()], p.Place()
	if line.Source.Layout != geo.XY && p.Prev() != none && p.Next() != none && !p.Is(mesh.KeepsZM) {
		// Halfway to each neighbour at most, so that places never fall.
		at = m.Project(p.Pos(), m.Scale(i), (m.At(p.Prev()).Place()+at)/2, (at+m.At(p.Next()).Place())/2)
	}
	edge := min(int(at)-int(p.Line()), int(line.End)-1)
	from, to, t := d.Place[2*edge], d.Place[2*edge+1], at-float64(edge+int(p.Line()))
	if t == 1 {
		return to
	}
	return from + t*(to-from)
}
