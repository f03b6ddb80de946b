package finish

import (
	"context"
	"iter"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/lanes/layout"
	"github.com/unlap/unlap/internal/lanes/mesh"
	"github.com/unlap/unlap/internal/lanes/validate"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/reduce"
)

// Lines returns a mesh as geometries that have passed the checker, with its
// findings, or else a [validate.Fault]. A lone line gets its own coordinates back in place of its stand-ins,
// unless it would then break a promise or cross more.
func Lines(ctx context.Context, m *mesh.Mesh, d *reduce.Drawing, standIns []layout.StandIn, checker *validate.Checker) ([]geo.Geometry, *validate.Findings, error) {
	r := newRestoration(m, d, standIns)
	for {
		lines, points := r.lines()
		found, err := checker.Check(ctx, lines)
		if err != nil {
			return nil, nil, err
		}
		if r.giveUp(blamed(m, found)) {
			continue
		}
		if len(found.Faults) > 0 {
			return nil, nil, found.Faults[0]
		}
		out, err := geometries(ctx, m, d, lines, points)
		return out, found, err
	}
}

// blamed marks the lines that are at fault, or cross more than they do in the mesh.
func blamed(m *mesh.Mesh, found *validate.Findings) flat.Marks {
	marks, allowed := make(flat.Marks, len(m.Firsts())), make([]int32, len(m.Firsts()))
	for _, x := range m.Crossings() {
		allowed[m.At(x.S).Line()]++
		allowed[m.At(x.T).Line()]++
	}
	for _, lines := range found.Crossings {
		for _, l := range lines {
			allowed[l]--
			marks[l] = allowed[l] < 0
		}
	}
	for _, f := range found.Faults {
		marks.Set(f.Lines[:], true)
	}
	return marks
}

// A restoration says which stand-ins give way to the vertex that they stand in for.
type restoration struct {
	m        *mesh.Mesh
	d        *reduce.Drawing
	standIns map[int32]layout.StandIn
	// givenUp marks the vertices whose stand-ins stay.
	givenUp map[cpipe.Vertex]bool
}

// newRestoration restores all but where a lane has needed the room.
func newRestoration(m *mesh.Mesh, d *reduce.Drawing, standIns []layout.StandIn) *restoration {
	r := &restoration{m, d, make(map[int32]layout.StandIn, len(standIns)), map[cpipe.Vertex]bool{}}
	for _, s := range standIns {
		if r.standIns[s.Point] = s; wasPushed(m, d, s.Point) {
			r.givenUp[s.Vertex] = true
		}
	}
	return r
}

// wasPushed reports whether a point or one beside it has been moved or dropped.
func wasPushed(m *mesh.Mesh, d *reduce.Drawing, i int32) bool {
	isRelaxed := func(i int32) bool { return m.At(m.At(i).Node()).Is(mesh.Relaxed) }
	if m.At(i).Dropped() || isRelaxed(i) {
		return true
	}
	for _, far := range m.Arms(i) {
		if isRelaxed(far) {
			return true
		}
	}
	p := m.At(i)
	return p.Prev() != none && skipsAVertex(d, m.At(p.Prev()), p) || p.Next() != none && skipsAVertex(d, p, m.At(p.Next()))
}

// skipsAVertex reports whether the line has a vertex of its own between a point
// and the next. They are then all that is left of its corner.
func skipsAVertex(d *reduce.Drawing, a, b *mesh.Point) bool {
	for c := int(a.Place()) + 1; float64(c) < b.Place(); c++ {
		if d.Own[2*(c-int(a.Line()))] {
			return true
		}
	}
	return false
}

// giveUp keeps the stand-ins on the marked lines, and reports whether that changes anything.
func (r *restoration) giveUp(lines flat.Marks) (changed bool) {
	for i, s := range r.standIns {
		if lines[r.m.At(i).Line()] && !r.givenUp[s.Vertex] {
			r.givenUp[s.Vertex], changed = true, true
		}
	}
	return changed
}

// lines returns the lanes as they would be written, and the mesh's point for each of theirs.
func (r *restoration) lines() (*validate.Lines, []int32) {
	const chunk = 1024
	firsts := r.m.Firsts()
	lines := &validate.Lines{Start: make([]int32, len(firsts)+1)}
	par.Brief(len(firsts), chunk, func(lo, hi int) {
		for l := lo; l < hi; l++ {
			for range r.written(firsts[l]) {
				lines.Start[l+1]++
			}
		}
	})
	for l := range firsts {
		lines.Start[l+1] += lines.Start[l]
	}
	points := make([]int32, lines.Start[len(firsts)])
	lines.Points = make([]orb.Point, len(points))
	par.Brief(len(firsts), chunk, func(lo, hi int) {
		n := lines.Start[lo]
		for _, first := range firsts[lo:hi] {
			for i, pos := range r.written(first) {
				points[n], lines.Points[n] = i, pos
				n++
			}
		}
	})
	return lines, points
}

// written yields the points of a line that would be written, and where.
func (r *restoration) written(first int32) iter.Seq2[int32, orb.Point] {
	return func(yield func(int32, orb.Point) bool) {
		for i := first; i != none; i = r.m.At(i).Next() {
			pos := r.m.At(i).Pos()
			if r.m.At(i).Is(mesh.StandIn) {
				if s := r.standIns[i]; !r.givenUp[s.Vertex] {
					if pos = r.d.Points[r.d.VertexCluster[s.Vertex]]; !s.Own {
						continue
					}
				}
			}
			if !yield(i, pos) {
				return
			}
		}
	}
}
