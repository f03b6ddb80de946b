// Package lanes draws the strands of an ordered drawing side by side.
package lanes

import (
	"context"
	"fmt"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/reduce"
)

// Options are distances: metres in a lon/lat drawing, else the file's units.
type Options struct {
	// Gap is the wanted distance between lanes.
	Gap float64
	// MaxShift is how far a point may move from the snapped drawing.
	MaxShift float64
}

// A Result is a drawing that has passed the audit: nothing overlaps or touches,
// and every join is kept.
type Result struct {
	// Lines has a LineString for each line of the drawing, in the file's
	// coordinates. A line with no edges keeps its source.
	Lines []geo.Geometry
	// Crossings counts the pairs of segments that cross.
	Crossings int
}

// Draw lays the strands of d out as lanes, in the order s. If nothing
// crosses in s, the lanes are in its isotopy class.
func Draw(ctx context.Context, d *reduce.Drawing, s *cpipe.Solution, opts Options) (*Result, error) {
	progress.Report(ctx, "laying out lanes", 0)
	f := newFrame(d, opts)
	m, rests, err := layOut(ctx, newBundles(d, s, &f))
	if err != nil {
		return nil, err
	}
	m.inflate()
	progress.Report(ctx, "checking lanes", 0)
	m.tidy()
	m.blunt()
	m.meetSeam()
	m.round()
	m.index = index{}
	sheet, crossings, err := m.settle(rests)
	if err != nil {
		return nil, err
	}
	result := &Result{Lines: make([]geo.Geometry, len(d.Lines)), Crossings: crossings}
	return result, par.For(ctx, len(d.Lines), 256, func(_, lo, hi int) {
		var places []float64
		for l := lo; l < hi; l++ {
			from, to := sheet.from[l], sheet.from[l+1]
			if from == to {
				result.Lines[l] = *d.Lines[l].Source
				continue
			}
			places = places[:0]
			for _, i := range sheet.point[from:to] {
				places = append(places, m.place(i))
			}
			result.Lines[l] = d.Course(l, sheet.pos[from:to], places)
		}
	})
}

// layOut returns the mesh after its leap. What it was made from is then garbage.
func layOut(ctx context.Context, b *bundles) (*mesh, rests, error) {
	s, err := newStart(ctx, b)
	if err != nil {
		return nil, rests{}, err
	}
	s.thin()
	s.unfold()
	if err := s.swell(); err != nil {
		return nil, rests{}, err
	}
	if err := s.findHomes(); err != nil {
		return nil, rests{}, err
	}
	s.leap()
	return s.m, s.rests, ctx.Err()
}

// settle returns the audited lanes and their number of crossings. A lone line
// that would touch or cross more on its own coordinates keeps the mesh's course.
func (m *mesh) settle(r rests) (*sheet, int, error) {
	r.revokePushed(m)
	allowed := make([]int32, len(m.first))
	for _, x := range m.crossings {
		allowed[m.points[x.s].line]++
		allowed[m.points[x.t].line]++
	}
	var earlier *sheet
	for {
		s := r.sheet(m)
		m.survey(s, earlier)
		earlier = s
		found := m.audit(s)
		if err := m.ctx.Err(); err != nil {
			return nil, 0, err
		}
		blamed, left := make([]bool, len(m.first)), slices.Clone(allowed)
		for _, lines := range found.crossings {
			for _, l := range lines {
				left[l]--
				blamed[l] = left[l] < 0
			}
		}
		for _, f := range found.faults {
			blamed[f.lines[0]], blamed[f.lines[1]] = true, true
		}
		if r.revokeOn(m, blamed) {
			continue
		}
		if len(found.faults) > 0 {
			f := found.faults[0]
			at := m.d.Unwrap(f.at)
			return nil, 0, fmt.Errorf("the lanes of features %d and %d would touch at %s; try another --snap or --gap, and please report this input",
				m.d.Lines[f.lines[0]].Feature, m.d.Lines[f.lines[1]].Feature, plane.Text(at))
		}
		return s, len(found.crossings), nil
	}
}
