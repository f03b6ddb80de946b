package unlap

import (
	"context"
	"errors"
	"slices"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/match"
	"github.com/unlap/unlap/internal/option"
)

var matchCommand = declare(command{name: "match"})

// MatchOptions control [Match].
type MatchOptions struct {
	// The Snap of Options is that of the base. GroupBy and Width do not apply.
	Options
	Onto Onto
}

// Match lays the lines of a layer on a network that does not move. Each becomes
// a connected route on the network's own coordinates, with its Z and M, and
// features keep their order and attributes. Sparse lines are routed between
// their points. A part with no road in reach, or no way along the network, keeps
// its own course, and is in [Result.Unmatched] too.
func Match(ctx context.Context, layer *geo.Layer, opts MatchOptions) (*Result, error) {
	m, err := NewMatcher(ctx, opts)
	if err != nil {
		return nil, err
	}
	return m.Match(ctx, layer)
}

// A Matcher is [Match] for lines that come in batches. It prepares the network
// once, and keeps nothing of a batch but its figures.
type Matcher struct {
	base *base
	opts Options
	// read has the counts and warnings of all batches so far.
	read Report
}

// NewMatcher prepares the network of opts, which must not change afterwards.
func NewMatcher(ctx context.Context, opts MatchOptions) (*Matcher, error) {
	if len(opts.GroupBy) > 0 {
		return nil, option.Errorf("--group-by", "--group-by does not apply to match, which takes each line by itself")
	}
	if opts.Width != 0 {
		return nil, option.Errorf("--width", "--width does not apply to match; clean the base with it first")
	}
	return newMatcher(ctx, opts, matchCommand)
}

func newMatcher(ctx context.Context, opts MatchOptions, c command) (*Matcher, error) {
	b, err := newBase(ctx, opts.Onto, opts.Options)
	if err != nil {
		return nil, err
	}
	units := b.in.newResult(c).Report.Units
	return &Matcher{b, opts.Options, Report{Format: 1, Command: c.name, Units: units, Snap: b.in.reduce.Snap}}, nil
}

// Match lays one batch on the network, on all cores. The result's layers are
// those of this batch, and its report covers all the batches so far. Calls must
// not overlap.
func (m *Matcher) Match(ctx context.Context, batch *geo.Layer) (*Result, error) {
	if m.base == nil {
		return nil, errors.New("a Matcher must come from NewMatcher")
	}
	in, err := m.base.read(ctx, batch, m.opts, networkJoining)
	if err != nil {
		return nil, err
	}
	laid, err := m.lay(ctx, in)
	if err != nil {
		return nil, err
	}
	result := m.newResult(in.Layer)
	defer in.restoreUnits(result)
	result.Layer, result.Unmatched = laid.Layer, laid.Unmatched
	return result, nil
}

// lay matches a batch, and counts it among those read.
func (m *Matcher) lay(ctx context.Context, in *input) (*match.Laid, error) {
	laid, err := m.base.job.Lay(ctx, in.Lines)
	read := &m.read
	read.Features, read.Lines = read.Features+len(in.Layer.Features), read.Lines+in.Count()
	read.Polygons, read.Points, read.Length = read.Polygons+in.Polygons, read.Points+in.Points, m.base.job.Length
	for _, warning := range in.warnings {
		if in.Count() > 0 && !slices.Contains(read.Warnings, warning) {
			read.Warnings = append(read.Warnings, warning)
		}
	}
	return laid, err
}

// newResult starts a result that reports on all the batches so far.
func (m *Matcher) newResult(input *geo.Layer) *Result {
	result := &Result{OK: true, Report: m.read, input: input}
	if result.Report.Warnings = slices.Clone(m.read.Warnings); m.read.Lines == 0 {
		result.Report.warn("the input has no lines%s", ringsAdvice(m.read.Polygons))
	}
	m.base.addTo(result)
	return result
}
