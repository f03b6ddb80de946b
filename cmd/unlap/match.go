package main

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/geofile"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/progress"
	"github.com/unlap/unlap/internal/words"
)

func newMatch(con *console) *cobra.Command {
	t := &task{con: con}
	var o unlap.MatchOptions
	cmd := &cobra.Command{
		Use:   "match IN... --onto BASE [-o OUT]",
		Short: "Lay the lines on a network that does not move",
		Long: `Write every feature, with its attributes, as a connected route along a base
network. Sparse lines are routed between their points, and a part with no road
in reach keeps its own course. For totals on each street, use merge --onto.`,
		Example: `  unlap match tracks.geojsonl --onto roads.gpkg --oneway oneway -o trips.geojsonl
  unlap match gtfs.zip --onto roads.fgb --reach 50 --unmatched left.geojson -o routes.gpkg`,
	}
	addFlags(cmd,
		t.ontoFlags(&o.Onto, onewayOfBase(&o.Onto)), t.outputFlags(t.outputFlag, t.reportFlags),
		section{"Reading the lines", func(f *pflag.FlagSet) {
			f.Var(distance{&o.Snap, &o.Exact}, "snap", "join the base where two ends, or a dead end and a line, are within D; 0 is exact (default 0.1, less on a tiny map)")
			t.geometryFlags(f, &o.Options)
		}}, t.formatFlags())
	return t.runs(cmd, func(ctx context.Context) error {
		if t.wants("onto") && !t.wants("plot") {
			return t.streamMatch(ctx, o)
		}
		return t.process(ctx, func(in *input) (*unlap.Result, error) {
			t.giveBase(&o.Onto, in.aside["onto"])
			return unlap.Match(ctx, in.layer, o)
		}, summary.match)
	})
}

// streamMatch holds the base, and of the input only a batch at a time and what
// --unmatched asks for.
func (t *task) streamMatch(ctx context.Context, o unlap.MatchOptions) error {
	base, err := t.readSource(ctx, t.source("onto"))
	if err != nil {
		return err
	}
	t.giveBase(&o.Onto, base)
	matcher, err := unlap.NewMatcher(ctx, o)
	if err != nil {
		return err
	}
	var result *unlap.Result
	var unmatched []geo.Feature
	format, err := geofile.Edit(ctx, t.inputs, t.path(mainOutput), t.files, func(batch *geo.Layer) (_ *geo.Layer, err error) {
		if result, err = matcher.Match(withNoProgress(ctx), batch); err != nil {
			return nil, err
		}
		if t.wants("unmatched") {
			unmatched = append(unmatched, result.Unmatched.Features...)
		}
		return result.Layer, nil
	})
	if err != nil {
		return err
	}
	result.Layer, result.Unmatched = nil, features.With(result.Unmatched, unmatched)
	return t.finish(ctx, &input{format: format}, result, summary.match)
}

// withNoProgress is for the work on a batch, since the bar follows the file.
func withNoProgress(ctx context.Context) context.Context {
	return progress.With(ctx, func(string, float64) {})
}

func (s summary) match() {
	s.drawing()
	s.say("Wrote %s to %s.", words.Count(s.Report.Features, "feature"), s.task.place(mainOutput))
}
