package network

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/reduce"
)

// An Overlap is a longest run of pipes that the same two or more passes follow.
type Overlap struct {
	// Features has the position of each pass's feature.
	Features []int
	Line     geo.Geometry
	// At is a point near its middle.
	At orb.Point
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
			a, b := PipeEnds(d, Pipe(d, (run.First+run.End)/2))
			middle := d.Unwrap(orb.Point{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2})
			found = append(found, Overlap{Features(d, bundle), tracer.Trace(n, run, false), middle})
		}
		run = Pass{}
	})
	return found, err
}
