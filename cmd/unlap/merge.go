package main

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/unlap/unlap"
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
		section{"The network", func(f *pflag.FlagSet) {
			f.BoolVar(&o.Directed, "directed", false, "keep opposite directions apart")
			f.BoolVar(&o.NodeCrossings, "node-crossings", false, "cut lines where they cross with no shared vertex")
		}},
		section{"Totals, over the passes along a stretch", func(f *pflag.FlagSet) {
			f.StringSliceVar(&o.Sum, "sum", nil, "replace the properties `P,...` by their sums")
			f.StringSliceVar(&o.First, "first", nil, "replace `P,...` by their first values")
			f.StringSliceVar(&o.Mean, "mean", nil, "write the means of `P,...` as P_mean")
			f.StringSliceVar(&o.Min, "min", nil, "write the least values of `P,...` as P_min")
			f.StringSliceVar(&o.Max, "max", nil, "write the greatest values of `P,...` as P_max")
			f.StringSliceVar(&o.List, "list", nil, "write the distinct values of `P,...` as P_list")
			f.BoolVar(&o.DecimalComma, "decimal-comma", false, "in text, a comma is the decimal mark and a dot groups thousands")
		}},
		t.outputFlags(t.outputFlag, t.reportFlags), t.drawingFlags(&o.Options), t.formatFlags())
	return t.runs(cmd, func(ctx context.Context) error {
		return t.process(ctx, func(in *input) (*unlap.Result, error) {
			return unlap.Merge(ctx, in.layer, o)
		}, summary.merge)
	})
}

func (s summary) merge() {
	s.drawing()
	s.disputes()
	s.say("Wrote %s, %s long, to %s.", count(s.Report.LinesOut, "line"), s.length(s.Report.LengthOut), s.task.place(mainOutput))
}
