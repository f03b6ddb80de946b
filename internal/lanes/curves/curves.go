// Package curves draws lanes as straight lines and concentric arcs, as a map
// maker would. It needs a drawing whose bundles have room, such as package
// generalize makes, and promises nothing: its result is for the final check to judge.
//
// A run of pipes with the same lanes becomes one smooth track, and each lane an
// offset of it. At a junction the runs stop short, and the lanes that go the
// same way follow one curve across. Distances are in gaps.
package curves

import (
	"context"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/internal/par"
	"github.com/unlap/unlap/internal/routemap/paper"
	"github.com/unlap/unlap/reduce"
)

// CanDraw reports whether a drawing has neither pins nor lines of no length that are edges.
func CanDraw(d *reduce.Drawing) bool {
	return len(d.Pins) == 0 && !slices.Contains(d.DartPort, cpipe.None)
}

// Draw returns the lane of each line of a drawing, which is empty for one with no edges.
// A plain drawing keeps each bundle centred and each junction small, which needs less room.
func Draw(ctx context.Context, d *reduce.Drawing, rank []int32, j paper.Projection, plain bool) ([]paper.Path, error) {
	p := newPlan(d, rank, j)
	p.shapeRuns()
	p.growJunctions()
	for _, j := range p.junctions {
		p.gather(j)
	}
	p.growJunctions()
	if !plain {
		p.align()
		p.shapeRuns()
		p.growJunctions()
		p.enlargeJunctions(ease)
	}
	tails := make([]paper.Path, len(d.DartPort))
	err := par.For(ctx, len(p.junctions), 4, func(_, lo, hi int) {
		for _, j := range p.junctions[lo:hi] {
			p.drawJunction(j, tails)
		}
	})
	lanes := make([]paper.Path, len(d.Lines))
	for l := 0; l < len(lanes) && err == nil; l++ {
		lanes[l], err = p.lane(d.Lines[l], tails), ctx.Err()
	}
	return lanes, err
}

func (p *plan) shapeRuns() {
	for _, r := range p.runs {
		r.shape()
	}
}

// lane strings together a line's way along each run and through each junction.
func (p *plan) lane(line reduce.Line, tails []paper.Path) (path paper.Path) {
	for e := line.First; e < line.End; {
		first := 2 * cpipe.Dart(e)
		a := p.arm(first)
		e += cpipe.Edge(a.pipes)
		last, offset := 2*cpipe.Dart(e)-1, p.offset(first)*float64(1-2*a.end)
		along := a.ruler.part(a.arms[0].setback, a.ruler.length()-a.arms[1].setback).lane(func(int) float64 { return offset })
		if a.end == 1 {
			slices.Reverse(along)
		}
		// A tail ends at the mouth too, to within rounding.
		if tails[first] != nil {
			path, along = append(path, tails[first]...), along[1:]
		}
		if tails[last] != nil {
			along = append(along[:len(along)-1], tails[last].Reversed()...)
		}
		path = append(path, along...)
	}
	return slices.Compact(path)
}
