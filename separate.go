package unlap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/lanes"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/internal/stretch"
	"github.com/unlap/unlap/reduce"
)

// leastShift is the least default for MaxShift, in gaps.
const leastShift = 4

// Separate draws the lines of a layer as lanes: with no crossing if that is
// possible, and otherwise with as few as it can find. Nothing overlaps, joins
// are kept, and features keep their order, direction and attributes. It checks
// its output, and returns an error rather than break one of these promises.
func Separate(ctx context.Context, layer *geo.Layer, opts SeparateOptions) (*Result, error) {
	s, err := newSeparation(ctx, layer, opts)
	if err != nil {
		return nil, err
	}
	if s.verdicts, err = s.decide(ctx, opts.Like); err != nil {
		return nil, err
	}
	s.hintJoin()
	result := &Result{OK: s.report.Separable || !opts.Strict && opts.Like == nil, Conflicts: s.conflictPoints()}
	switch {
	case !result.OK:
	case opts.Offsets:
		result.Layer, err = s.offsets(ctx)
	default:
		result.Layer, err = s.lanes(ctx)
		s.hintOffsets()
	}
	if err != nil {
		return nil, err
	}
	if result.OK {
		s.warnOfNewSteps(layer, result.Layer)
	}
	return s.finish(ctx, result)
}

// A separation is the job of Separate.
type separation struct {
	*job
	side     cpipe.Side
	verdicts []verdict
	// reach is how far lanes are let move: MaxShift, or less than its default.
	reach float64
}

// newSeparation makes the drawings and fills in the defaults that depend on them.
func newSeparation(ctx context.Context, layer *geo.Layer, opts SeparateOptions) (*separation, error) {
	if err := opts.validate(); err != nil {
		return nil, err
	}
	j, err := newJob(ctx, "separate", layer, opts.Options)
	if err != nil {
		return nil, err
	}
	s := &separation{job: j}
	if opts.Side == Left {
		s.side = cpipe.Left
	}
	j.report.Gap = cmp.Or(opts.Gap, j.scaled(defaultGap, gapShare))
	rule := JoinEnds
	if opts.LaneBy != "" {
		rule = JoinNone
	}
	if err := j.chooseJoin(opts.Join, opts.JoinBy, rule); err != nil {
		return nil, err
	}
	if opts.LaneBy != "" {
		err = s.reduceRoutes(ctx, opts.LaneBy)
	} else {
		err = j.reduce(ctx)
	}
	if err != nil {
		return nil, err
	}
	j.warnOfZeroLength("passed through unchanged")
	j.measure()
	j.report.MaxShift = cmp.Or(opts.MaxShift, j.report.Gap*float64(max(leastShift, j.report.Widest)))
	s.reach = cmp.Or(opts.MaxShift, j.report.Gap*max(leastShift, s.usualWidest(), float64(j.report.Widest)/2))
	return s, nil
}

// usualWidest returns the widest bundle but for rare ones. Those get just the
// room that their own lanes need, so that one knot in a country does not let
// sharp tips creep back everywhere.
func (s *separation) usualWidest() float64 {
	const rare = 3e-4
	lengths := make([]float64, s.report.Widest+1)
	for _, d := range s.drawings {
		for pipe, width := range stretch.Widths(d) {
			if width > leastShift {
				lengths[width] += float64(width) * pipeLength(d, pipe)
			}
		}
	}
	width := s.report.Widest
	for wider := lengths[width]; width > 0 && wider < rare*s.report.Length; wider += lengths[width] {
		width--
	}
	return float64(width)
}

// arrange returns the order to draw a group in. A given class is left as it is.
func (s *separation) arrange(ctx context.Context, group int) (*cpipe.Solution, error) {
	v := s.verdicts[group]
	if v.class != nil {
		return v.Solution, nil
	}
	progress.Report(ctx, "ordering", 0)
	return cpipe.Arrange(ctx, &s.drawings[group].Instance, v.Verdict, s.side)
}

// lanes returns a copy of the layer with each line in its lane.
func (s *separation) lanes(ctx context.Context) (*geo.Layer, error) {
	courses := make([][]geo.Geometry, len(s.drawings))
	err := s.eachGroup(ctx, "drawing", func(ctx context.Context, group int, d *reduce.Drawing) error {
		order, err := s.arrange(ctx, group)
		if err != nil {
			return err
		}
		drawn, err := lanes.Draw(ctx, d, order, lanes.Options{Gap: s.report.Gap, MaxShift: s.reach})
		if err != nil {
			return err
		}
		s.report.Crossings += drawn.Crossings
		courses[group] = drawn.Lines
		return nil
	})
	if err != nil {
		return nil, err
	}
	out := s.withCourses(courses)
	if err := s.confirmClass(ctx, out); err != nil {
		return nil, err
	}
	out.Features = s.withoutAbsorbed(out.Features)
	return out, nil
}

// confirmClass reads the class of the lanes as that of the reference was read.
func (s *separation) confirmClass(ctx context.Context, out *geo.Layer) error {
	return s.eachGroup(ctx, "confirming", func(ctx context.Context, group int, d *reduce.Drawing) error {
		wanted := s.verdicts[group].class
		if wanted == nil {
			return nil
		}
		drawn, err := d.Like(ctx, out)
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
