package network

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/reduce"
)

// An Overlap is a longest run of pipes that the same two or more passes follow.
type Overlap struct {
	// Features has the position of each pass's feature.
	Features []int
	Line     geo.Geometry
	// At is a point near its middle.
	At     orb.Point
	Length float64
}

// Overlaps returns those of all drawings.
func Overlaps(ctx context.Context, drawings []*reduce.Drawing) (found []Overlap, err error) {
	var tracer Tracer
	var run Pass
	err = eachStretch(ctx, "finding overlaps", drawings, func(group int, n *Stretches, s Pass) {
		// A junction does not end an overlap.
		if run.First == run.End {
			run = s
		}
		if run.End = s.End; n.Continues(s.End - 1) {
			return
		}
		if d, bundle := drawings[group], n.Bundle(run.First); len(bundle) > 1 {
			line := tracer.Trace(n, run, false)
			found = append(found, Overlap{Features(d, bundle), line, middle(d, run), rounded(length(crs.Metric{LonLat: d.LonLat}, &line))})
		}
		run = Pass{}
	})
	return found, err
}

// middle returns a point of a pass's middle pipe, the same from either end.
func middle(d *reduce.Drawing, pass Pass) orb.Point {
	of := func(e cpipe.Edge) orb.Point {
		a, b := PipeEnds(d, Pipe(d, e))
		return orb.Point{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2}
	}
	p, q := of((pass.First+pass.End)/2), of((pass.First+pass.End-1)/2)
	if plane.Compare(q, p) > 0 {
		p = q
	}
	return d.Unwrap(p)
}
