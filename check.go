package unlap

import (
	"context"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/reduce"
)

var checkCommand = declare(command{name: "check", verdict: true})

// CheckOptions control [Check].
type CheckOptions struct {
	Options
	Join Join
	// JoinBy, in place of Join, names two properties that name each line's first
	// and last vertex. Only ends with equal names are joined.
	JoinBy [2]string
	// Like is a crossing-free drawing of the same lines in the same order. If it
	// is set, only embeddings isotopic to it count.
	Like *geo.Layer
	// Overlaps makes any overlap a "no", like --for overlaps. The conflicts are
	// then the overlapping stretches.
	Overlaps bool
	// Orders asks for [Result.Orders].
	Orders bool
}

// Check says whether the lines of a layer can be pulled apart with no crossing.
// The verdict is exact: a yes has an order for every pipe behind it, and a no
// comes with conflicts.
func Check(ctx context.Context, layer *geo.Layer, opts CheckOptions) (*Result, error) {
	in, err := newInput(ctx, layer, opts.Options, joining{opts.Join, opts.JoinBy, JoinEnds})
	if err != nil {
		return nil, err
	}
	result := in.newResult(checkCommand)
	report := &result.Report
	drawings, err := reduce.Reduce(ctx, in.Drawn, in.reduce)
	if err != nil {
		return nil, err
	}
	evidence := report.addDrawings(in.Layer, drawings, "ignored")
	verdicts, err := decide(ctx, drawings, opts.Like)
	if err != nil {
		return nil, err
	}
	report.addVerdicts(in.Layer, drawings, verdicts)
	if opts.Overlaps {
		result.OK = report.Widest < 2
		report.Conflicts, result.Conflicts, err = overlaps(ctx, in.Layer, drawings)
	} else {
		result.OK, result.Conflicts = report.Separable, conflictPoints(in.Layer.CRS, report.Conflicts)
		report.warnOfUnlisted()
		report.hintJoin(evidence)
	}
	if err == nil && opts.Orders && result.OK && report.Separable {
		result.Orders, err = network.Orders(ctx, in.Layer, drawings, solutions(verdicts))
	}
	if err != nil {
		return nil, err
	}
	return result.withSnapHint(ctx, in, evidence)
}

// overlaps returns the overlapping stretches as conflicts, and as a layer.
func overlaps(ctx context.Context, layer *geo.Layer, drawings []*reduce.Drawing) (conflicts []Conflict, lines *geo.Layer, err error) {
	found, err := network.Overlaps(ctx, drawings)
	lines = &geo.Layer{CRS: layer.CRS, Fields: conflictFields()}
	for _, overlap := range found {
		c := newConflict(layer, "overlap", overlap.Features, overlap.At)
		conflicts, lines.Features = append(conflicts, c), append(lines.Features, c.feature(overlap.Line))
	}
	return conflicts, lines, err
}
