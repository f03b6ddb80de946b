package main

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo/geofile"
)

func newCheck(con *console) *cobra.Command {
	j := &job{con: con}
	var o unlap.CheckOptions
	question := "crossings"
	cmd := &cobra.Command{
		Use:   "check IN...",
		Short: "Say whether the lines can be pulled apart with no crossing",
		Long: `Say whether the lines can be pulled apart with no crossing. The answer is exact:
"yes" exits with 0, and "no" exits with 1 and names the lines and the places.`,
		Example: `  unlap check buses.geojson --join none --conflicts conflicts.geojson
  unlap check roads.gpkg --group-by layer --plot roads.html
  unlap check roads.gpkg --for overlaps -q && echo "nothing overlaps"`,
	}
	addFlags(cmd,
		section{"The question", func(f *pflag.FlagSet) {
			f.Var(oneOf(&question, "crossings", "overlaps"), "for",
				"`WHAT` makes a \"no\": crossings that cannot be avoided, or any overlaps")
		}},
		j.outputFlags(j.conflictsFlag, func(f *pflag.FlagSet) {
			f.StringVar(&j.orders, "orders", "", "after a \"yes\", write each stretch to `FILE` with its lines from left to right")
		}, j.reportFlags),
		j.joinFlags(&o.Join, &o.JoinBy), j.drawingFlags(&o.Options), j.formatFlags())
	return j.runs(cmd, func(ctx context.Context) error {
		return j.process(ctx, func(in *input) (*unlap.Result, error) {
			o.Join, o.Like = in.join(o.Join, o.JoinBy), in.like
			o.Overlaps, o.Orders = question == "overlaps", j.orders != ""
			return unlap.Check(ctx, in.layer, o)
		}, func(s summary) { s.check(o.Overlaps) })
	})
}

func newSeparate(con *console) *cobra.Command {
	j := &job{con: con}
	o := unlap.SeparateOptions{Side: unlap.Right}
	cmd := &cobra.Command{
		Use:   "separate IN... [-o OUT]",
		Short: "Write the lines as parallel lanes, with as few crossings as possible",
		Long: `Write the lines as parallel lanes, with no overlap and as few crossings as
possible. Joins and attributes are kept. Distances are metres for longitude and
latitude, and otherwise the file's units.`,
		Example: `  unlap separate buses.geojson --join none -o lanes.geojson --plot lanes.html
  unlap separate streets.shp --gap 5 --side left -o lanes.gpkg
  unlap separate gtfs.zip --lane-by route --snap 5 --offsets -o routes.geojson`,
	}
	addFlags(cmd,
		section{"Lanes", func(f *pflag.FlagSet) {
			f.Var(distance{value: &o.Gap}, "gap", "the distance between lanes (default 3, less on a tiny map)")
			f.Var(distance{value: &o.MaxShift}, "max-shift",
				"move no point further than D after snapping (default: a gap for each line of the widest bundle, 4 at least)")
			f.Var(oneOf((*string)(&o.Side), "right", "left"), "side", "the `SIDE` that opposite directions keep to: right or left")
			f.StringVar(&o.LaneBy, "lane-by", "", "give one lane to all features with an equal property `P`")
			f.BoolVar(&o.Offsets, "offsets", false, "keep to the centre line and add lane_count and lane_pos, for a map style to offset")
			f.BoolVar(&o.Strict, "strict", false, "write no lanes, and exit with 1, if any must cross")
		}},
		j.outputFlags(j.outputFlag, j.conflictsFlag, j.reportFlags),
		j.joinFlags(&o.Join, &o.JoinBy), j.drawingFlags(&o.Options), j.formatFlags())
	return j.runs(cmd, func(ctx context.Context) error {
		return j.process(ctx, func(in *input) (*unlap.Result, error) {
			o.Join, o.Like = in.join(o.Join, o.JoinBy), in.like
			return unlap.Separate(ctx, in.layer, o)
		}, func(s summary) { s.separate(o.Offsets) })
	})
}

func newMerge(con *console) *cobra.Command {
	j := &job{con: con}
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
		}},
		j.outputFlags(j.outputFlag, j.reportFlags), j.drawingFlags(&o.Options), j.formatFlags())
	return j.runs(cmd, func(ctx context.Context) error {
		return j.process(ctx, func(in *input) (*unlap.Result, error) {
			return unlap.Merge(ctx, in.layer, o)
		}, summary.merge)
	})
}

func newConvert(con *console) *cobra.Command {
	j := &job{con: con}
	cmd := &cobra.Command{
		Use:   "convert IN... [-o OUT]",
		Short: "Change the format and nothing else",
		Long: `Change the format and nothing else. Whatever the new format cannot hold is named
in a warning.`,
		Example: `  unlap convert roads.shp -o roads.geojson
  unlap convert north.csv south.csv --crs EPSG:25833 -o roads.gpkg
  unlap convert city.gpkg --layer buses --to wkt`,
	}
	addFlags(cmd,
		j.outputFlags(j.outputFlag, func(f *pflag.FlagSet) {
			f.Var(crs{epsg: &j.files.EPSG}, "crs", "label input that has no coordinate system as `EPSG:N`")
		}), j.formatFlags())
	return j.runs(cmd, func(ctx context.Context) error {
		n, err := geofile.Convert(ctx, j.inputs, j.out, j.files)
		con.say("Wrote %s to %s.", count(n, "feature"), place(j.out))
		return err
	})
}
