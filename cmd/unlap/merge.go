package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/geofile"
	"github.com/unlap/unlap/internal/words"
)

func newMerge(con *console) *cobra.Command {
	t := &task{con: con}
	var o unlap.MergeOptions
	cmd := &cobra.Command{
		Use:   "merge IN... [-o OUT]",
		Short: "Write each stretch once, with its sources and their totals",
		Long: `Write each stretch once, as a routable network. Each line has "count" (the
passes over it), "sources" (their feature numbers) and the properties that its
sources agree on.`,
		Example: `  unlap merge trips.csv --sum cyclists -o flow.gpkg
  unlap merge highways.shp --snap 2 --list name -o network.geojson
  unlap merge districts.geojson --rings -o borders.geojson`,
	}
	addFlags(cmd,
		networkFlags(&o), totalFlags(&o),
		t.outputFlags(t.outputFlag, t.reportFlags), t.ontoFlags(&o.Onto), t.drawingFlags(&o.Options), t.formatFlags())
	return t.runs(cmd, func(ctx context.Context) error {
		if o.DecimalComma = t.files.DecimalComma; t.wants("onto") && !t.wants("plot") {
			return t.streamMerge(ctx, o)
		}
		return t.process(ctx, func(in *input) (*unlap.Result, error) {
			t.giveBase(&o.Onto, in.aside["onto"])
			return unlap.Merge(ctx, in.layer, o)
		}, summary.merge)
	})
}

// streamMerge holds the base, and the positions of only a batch of the input.
func (t *task) streamMerge(ctx context.Context, o unlap.MergeOptions) error {
	base, err := t.readSource(ctx, t.source("onto"))
	if err != nil {
		return err
	}
	t.giveBase(&o.Onto, base)
	in := new(input)
	result, err := unlap.MergeBatches(withNoProgress(ctx), func(add func(*geo.Layer) error) (err error) {
		in.format, err = geofile.Scan(ctx, t.inputs, t.readOptions(), add)
		return err
	}, o)
	if err != nil {
		return err
	}
	return t.finish(ctx, in, result, summary.merge)
}

// networkFlags returns those that merge and clean share, and some more.
func networkFlags(o *unlap.MergeOptions, more ...func(*pflag.FlagSet)) section {
	return section{"The network", func(f *pflag.FlagSet) {
		f.StringVar(&o.Oneway, "oneway", "", "keep one-way streets true, by the property `P`: yes, true, 1 or FT; -1, reverse or TF")
		for _, define := range more {
			define(f)
		}
		f.BoolVar(&o.Directed, "directed", false, "keep opposite directions apart")
		f.BoolVar(&o.NodeCrossings, "node-crossings", false, "cut lines where they cross with no shared vertex")
		f.StringVar(&o.SourceID, "source-id", "", "list the property `P` in sources, not feature numbers; id is the feature's own")
	}}
}

func totalFlags(o *unlap.MergeOptions) section {
	return section{"Totals, over the passes along a stretch", func(f *pflag.FlagSet) {
		f.StringSliceVar(&o.Sum, "sum", nil, "replace the properties `P,...` by their sums")
		f.StringSliceVar(&o.Share, "share", nil, "divide `P,...` among a feature's pieces by length, as for a travel time")
		f.StringSliceVar(&o.First, "first", nil, "replace `P,...` by their first values")
		f.StringSliceVar(&o.Mean, "mean", nil, "write the means of `P,...` as P_mean")
		f.StringSliceVar(&o.Min, "min", nil, "write the least values of `P,...` as P_min")
		f.StringSliceVar(&o.Max, "max", nil, "write the greatest values of `P,...` as P_max")
		f.StringSliceVar(&o.List, "list", nil, "write the distinct values of `P,...` as P_list")
		f.BoolVar(&o.ByDirection, "by-direction", false, "also write the count, sums and shares as P_forward and P_backward")
	}}
}

func (s summary) merge() {
	s.drawing()
	s.disputes()
	s.wroteNetwork()
}

func (s summary) wroteNetwork() {
	r := &s.Report
	hasValues := func(f geo.Feature) bool { return len(f.Properties) > len("null") }
	if r.Cut > 0 && slices.ContainsFunc(s.input.Features, hasValues) {
		s.say("Cut %s into pieces that keep whole values; --share P divides P by length.", words.Count(r.Cut, "feature"))
	}
	s.say("Wrote %s, %s long, to %s.", words.Count(r.LinesOut, "line"), s.length(r.LengthOut), s.task.place(mainOutput))
}
