package unlap

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/reduce"
)

// A verdict is that of one group, with the class that was asked for, if any.
type verdict struct {
	*cpipe.Verdict
	class *cpipe.Embedding[cpipe.Dart]
}

// decide judges each group.
func decide(ctx context.Context, drawings []*reduce.Drawing, like *geo.Layer) ([]verdict, error) {
	verdicts := make([]verdict, len(drawings))
	return verdicts, progress.Each(ctx, "deciding", len(drawings), func(ctx context.Context, group int) (err error) {
		d, v := drawings[group], &verdicts[group]
		if like != nil {
			if v.class, err = d.Like(ctx, like); err != nil {
				return option.Errorf("--like", "--like: %w", err)
			}
		}
		v.Verdict, err = cpipe.Decide(ctx, &d.Instance, v.class)
		return err
	})
}

// addVerdicts reports the verdict of the whole.
func (r *Report) addVerdicts(layer *geo.Layer, drawings []*reduce.Drawing, verdicts []verdict) {
	r.Separable = true
	for group, v := range verdicts {
		d := drawings[group]
		r.Separable = r.Separable && v.Separable
		r.ForcedCrossings += v.Forced
		r.Bridges += v.Bridges
		for _, w := range v.Conflicts {
			r.Conflicts = append(r.Conflicts, newConflict(layer, w.Kind, network.Features(d, w.Edges), d.Unwrap(d.Points[w.At])))
		}
	}
	sortConflicts(r.Conflicts)
}

// warnOfUnlisted tells when there are more forced crossings than the list holds.
func (r *Report) warnOfUnlisted() (cut bool) {
	listed := len(r.Conflicts)
	if listed < r.ForcedCrossings {
		r.warn("the list of conflicts is cut off at %d, of %d; the counts are of them all", listed, r.ForcedCrossings)
	}
	return listed < r.ForcedCrossings
}

// arrange returns the order to draw each group in. A given class is left as it is.
func arrange(ctx context.Context, lines *features.Lines, drawings []*reduce.Drawing, verdicts []verdict, side Side) ([]*cpipe.Solution, error) {
	orders := solutions(verdicts)
	return orders, progress.Each(ctx, "ordering", len(drawings), func(ctx context.Context, group int) (err error) {
		if v := verdicts[group]; v.class == nil {
			orders[group], err = cpipe.ArrangeSides(ctx, &drawings[group].Instance, v.Verdict, network.Sides(drawings[group], lines, sides[side]))
		}
		return err
	})
}

func solutions(verdicts []verdict) []*cpipe.Solution {
	orders := make([]*cpipe.Solution, len(verdicts))
	for group, v := range verdicts {
		orders[group] = v.Solution
	}
	return orders
}

// confirmClass reads the class of the lanes as that of the reference was read.
func confirmClass(ctx context.Context, drawings []*reduce.Drawing, verdicts []verdict, lanes *geo.Layer) error {
	return progress.Each(ctx, "confirming", len(drawings), func(ctx context.Context, group int) error {
		wanted := verdicts[group].class
		if wanted == nil {
			return nil
		}
		drawn, err := drawings[group].Like(ctx, lanes)
		if err == nil && !sameClass(wanted, drawn) {
			err = errors.New("their rotations or nesting differ")
		}
		if err != nil {
			return fmt.Errorf("the lanes could not be kept isotopic to --like (%w); try a smaller --gap", err)
		}
		return nil
	})
}

// sameClass reports whether two embeddings differ only in how they number the
// bounded regions.
func sameClass(a, b *cpipe.Embedding[cpipe.Dart]) bool {
	if !slices.Equal(a.Next, b.Next) {
		return false
	}
	inB, inA := map[cpipe.Region]cpipe.Region{0: 0}, map[cpipe.Region]cpipe.Region{0: 0}
	for dart, x := range a.Left {
		y := b.Left[dart]
		wantY, seenX := inB[x]
		_, seenY := inA[y]
		if seenX != seenY || seenX && wantY != y {
			return false
		}
		if !seenX {
			inB[x], inA[y] = y, x
		}
	}
	return true
}
