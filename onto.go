package unlap

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/hint"
	"github.com/unlap/unlap/internal/match"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/internal/words"
)

// defaultReach is more than a receiver is off in the open, and less than half a block.
const defaultReach = 25

// Onto names a network that must not move, for lines to be laid on. Its lines
// are joined where they share a vertex, where ends lie within the snap of each
// other, and where a dead end lies within it of a line. The zero value is no network.
type Onto struct {
	// Base is the network, in the coordinate system of the lines.
	Base *geo.Layer
	// Reach is how far a point may lie from its road. Zero means 25.
	Reach float64
	// Oneway names a property of Base that says which way a line may be driven.
	Oneway string
	// File is the name of Base in messages. It may be empty.
	File string
}

func (o Onto) validate() error {
	switch {
	case o.Base == nil && o.Reach != 0:
		return option.Errorf("--reach", "--reach is the distance to a base, so it needs --onto")
	case o.Base == nil && o.Oneway != "":
		return option.Errorf("--oneway", "--oneway names a property of a base here, so it needs --onto")
	}
	return validateDistance("--reach", o.Reach)
}

// fault says that something is wrong with the base.
func (o Onto) fault(err error) error {
	name := "the base"
	if o.File != "" {
		name = "--onto " + o.File
	}
	if errors.Is(err, match.ErrNoLines) {
		return option.Errorf("--onto", "%s: %w; give a layer of roads, or pick one with --onto-layer", name, err)
	}
	return fmt.Errorf("%s: %w", name, err)
}

// A base is the network of an [Onto], with the figures of all that was laid on it.
type base struct {
	Onto
	in  *input
	job *match.Job
	// lines is the extent of those that were read.
	lines crs.Extent
}

func newBase(ctx context.Context, onto Onto, opts Options) (*base, error) {
	if err := cmp.Or(opts.validate(), onto.validate()); err != nil {
		return nil, err
	}
	if onto.Base == nil {
		return nil, option.Errorf("--onto", "there is no network to lay the lines on; name one with --onto")
	}
	in, err := newInput(ctx, onto.Base, Options{Units: opts.Units, Snap: opts.Snap, Exact: opts.Exact}, networkJoining)
	if err != nil {
		return nil, onto.fault(err)
	}
	settings := match.Options{Metric: in.metric, Reach: cmp.Or(onto.Reach, defaultReach), Snap: in.reduce.Snap}
	if onto.Oneway != "" {
		var doubts []string
		if settings.Travel, doubts, err = attr.ReadTravel(in.Layer, onto.Oneway); err != nil {
			return nil, onto.fault(err)
		}
		in.warnings = append(in.warnings, doubts...)
	}
	network, err := match.NewBase(ctx, in.Drawn, settings)
	if err != nil {
		return nil, onto.fault(err)
	}
	return &base{Onto: onto, in: in, job: network.NewJob()}, nil
}

// read is newInput for lines that are to be laid on the base.
func (b *base) read(ctx context.Context, layer *geo.Layer, opts Options, join joining) (*input, error) {
	in, err := newInput(ctx, layer, opts, join)
	if err != nil {
		return nil, err
	}
	// Small coordinates pass for degrees, unless they lie on a base that is none.
	onBase := in.Count() == 0 || in.Extent.Bound().Intersects(b.in.Extent.Bound().Pad(b.job.Reach))
	if in.metric.LonLat && !b.in.metric.LonLat && onBase && in.stated().Kind() != crs.Geographic {
		opts.Units = Planar
		if in, err = newInput(ctx, layer, opts, join); err != nil {
			return nil, err
		}
	}
	if err := b.checkSystem(in); err != nil {
		return nil, b.fault(err)
	}
	if box := in.Extent.Bound(); in.Count() > 0 {
		b.lines.Add(box.Min)
		b.lines.Add(box.Max)
	}
	if in.angles != nil {
		in.angles.Base = b.in.angles
	}
	return in, nil
}

// addTo reports what has been laid so far.
func (b *base) addTo(result *Result) {
	r, figures := &result.Report, b.job.Figures
	result.base = b.in.Layer
	r.Reach, r.UnmatchedLength, r.Gaps = b.job.Reach, figures.Left, figures.Gaps
	if figures.Length > 0 {
		r.Placed = max(1-figures.Left/figures.Length, 0)
	}
	for _, warning := range b.in.warnings {
		r.warn("%v", b.fault(errors.New(warning)))
	}
	if figures.Length > 0 && figures.Placed == 0 {
		r.warn("no line found a road within %s%s", words.Length(r.Reach, b.in.inMetres()), b.elsewhere())
	}
	r.hint(hint.Reach(r.Reach, figures))
}

// elsewhere tells where the lines and the base are, if that is why they do not meet.
func (b *base) elsewhere() string {
	lines, roads := b.lines.Bound(), b.in.Extent.Bound()
	if b.in.metric.Pad(lines, b.job.Reach).Intersects(roads) {
		return ""
	}
	middle := func(box orb.Bound) string {
		p := box.Center()
		if b.in.angles != nil {
			p = b.in.angles.Point(p)
		}
		return fmt.Sprintf("%.7g %.7g", p[0], p[1])
	}
	return fmt.Sprintf("; the lines lie round %s and the base round %s, so check their systems and the order of x and y", middle(lines), middle(roads))
}

// A placement is what became of an input that was laid on a base.
type placement struct {
	*base
	given, unmatched *geo.Layer
}

// addTo completes a new result. Without a placement it does nothing.
func (p *placement) addTo(result *Result) *Result {
	if p != nil {
		result.input, result.Unmatched = p.given, p.unmatched
		p.base.addTo(result)
	}
	return result
}

// newInputOnto is newInput, but with a base the input has the lines' routes along it.
func newInputOnto(ctx context.Context, layer *geo.Layer, opts Options, onto Onto, join joining) (*input, error) {
	if onto == (Onto{}) {
		in, err := newInput(ctx, layer, opts, join)
		if err == nil {
			in.offerEarlyHint(ctx)
		}
		return in, err
	}
	b, err := newBase(ctx, onto, opts)
	if err != nil {
		return nil, err
	}
	in, err := b.read(ctx, layer, opts, join)
	if err != nil {
		return nil, err
	}
	laid, err := b.job.Lay(ctx, in.Lines)
	if err != nil {
		return nil, err
	}
	in.placement = &placement{b, in.Layer, laid.Unmatched}
	if in.Lines, err = features.Read(ctx, laid.Layer, in.Rings); err == nil && in.metric.LonLat && len(in.Misfits) > 0 {
		in.Lines, err = in.SetAside(ctx, in.Misfits)
	}
	return in, err
}
