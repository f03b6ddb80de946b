package unlap

import (
	"cmp"
	"context"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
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
	// For lists the faults that make a "no", and that the conflicts are of. The
	// default is [Crossings].
	For []Fault
	// Overlaps adds [Overlaps] to For.
	Overlaps bool
	// Within is the greatest gap of an undershoot, and excess of an overshoot. Zero means 5.
	Within float64
	// Baseline is the report of an earlier Check. The conflicts that it has are
	// left out, and make no "no", whatever the order of the features.
	Baseline *Report
	// SourceID names the property that a conflict's IDs lists. The default is "id",
	// which is the feature's own id where it has no such property.
	SourceID string
	// Orders asks for [Result.Orders].
	Orders bool
	// Onto, if it has a Base, is a network that the lines are laid on first, as by [Match].
	Onto Onto
}

// Check says whether the lines of a layer can be pulled apart with no crossing.
// The verdict is exact: a yes has an order for every pipe behind it, and a no
// comes with conflicts. With [CheckOptions.For] it looks for other faults.
func Check(ctx context.Context, layer *geo.Layer, opts CheckOptions) (*Result, error) {
	asked, err := opts.faults()
	if err != nil {
		return nil, err
	}
	join := joining{opts.Join, opts.JoinBy, JoinEnds}
	if !asked[Crossings] && asked.ofNetwork() {
		join.fallback = JoinAll
	}
	in, err := newInputOnto(ctx, layer, opts.Options, opts.Onto, join)
	if err != nil {
		return nil, err
	}
	result := in.newResult(checkCommand)
	defer in.restoreUnits(result)
	report := &result.Report
	result.style.asked = asked
	if err := opts.validateAgainst(in, report); err != nil {
		return nil, err
	}
	drawings, err := in.draw(ctx, report, false)
	if err != nil {
		return nil, err
	}
	evidence := report.addDrawings(in.Layer, drawings, fate{"ignored", "ignored"})
	verdicts, err := decide(ctx, drawings, opts.Like)
	if err != nil {
		return nil, err
	}
	report.addVerdicts(in.Layer, drawings, verdicts)
	complete := !asked[Crossings] || !report.warnOfUnlisted()
	if asked[Crossings] {
		report.hintJoin(evidence)
	}
	if err := report.listConflicts(ctx, in, drawings, asked, opts); err != nil {
		return nil, err
	}
	result.OK = complete && len(report.Conflicts) == 0
	result.Conflicts = conflictLayer(in.Layer.CRS, report.Conflicts, asked)
	if opts.Orders && result.OK && report.Separable {
		if result.Orders, err = network.Orders(ctx, in.Layer, drawings, solutions(verdicts)); err != nil {
			return nil, err
		}
	}
	return result.withSnapHint(ctx, in, evidence)
}

func (opts CheckOptions) validateAgainst(in *input, report *Report) error {
	if opts.SourceID != "" {
		if err := attr.CheckID(in.Layer, opts.SourceID); err != nil {
			return err
		}
	}
	return validateBaseline(opts.Baseline, report)
}

// listConflicts leaves the report with those of the faults that were asked for,
// less those that the baseline has.
func (r *Report) listConflicts(ctx context.Context, in *input, drawings []*reduce.Drawing, asked faultSet, opts CheckOptions) error {
	if !asked[Crossings] {
		r.Conflicts = nil
	}
	if asked[Overlaps] {
		found, err := network.Overlaps(ctx, drawings)
		if err != nil {
			return err
		}
		for _, overlap := range found {
			c := newConflict(in.Layer, "overlap", overlap.Features, overlap.At)
			c.Size, c.line = overlap.Length, new(overlap.Line)
			r.Conflicts = append(r.Conflicts, c)
		}
	}
	if asked.ofNetwork() {
		found, err := networkConflicts(ctx, in, drawings, asked, opts.Within)
		if err != nil {
			return err
		}
		r.Conflicts = append(r.Conflicts, found...)
	}
	identify(r.Conflicts, in.Layer, cmp.Or(opts.SourceID, attr.OwnID))
	if all := r.Conflicts; opts.Baseline != nil {
		r.Conflicts = unknownTo(opts.Baseline, all, in.metric, r.Snap)
		r.Known = len(all) - len(r.Conflicts)
	}
	return nil
}
