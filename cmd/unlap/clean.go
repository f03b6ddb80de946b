package main

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/words"
)

func newClean(con *console) *cobra.Command {
	t := &task{con: con}
	var o unlap.CleanOptions
	cmd := &cobra.Command{
		Use:   "clean IN... [-o OUT]",
		Short: "Make a graph to route on from a road network",
		Long: `Make a graph to route on: one line from each junction or dead end to the next,
with "source", "target", "length", "component" and "sources". Repairs are off
until asked for, and the summary suggests those that the data needs.`,
		Example: `  unlap clean city.osm.pbf --oneway oneway -o roads.gpkg
  unlap clean roads.shp --extend 5 --trim 5 -o roads.gpkg --changes edits.gpkg
  unlap clean roads.gpkg --width 25 -o centre.gpkg --plot centre.html`,
	}
	addFlags(cmd,
		section{"Repairs", func(f *pflag.FlagSet) {
			f.Var(distance{&o.Extend, new(bool)}, "extend", "run a dead end on to a line within D")
			f.Var(distance{&o.Trim, new(bool)}, "trim", "cut back a dead end that overshoots a line by up to D")
			f.Var(distance{&o.MinComponent, new(bool)}, "min-component", "drop the islands that are shorter than D")
		}},
		networkFlags(&o.MergeOptions, func(f *pflag.FlagSet) {
			f.StringSliceVar(&o.SplitBy, "split-by", nil, "cut a line wherever one of the properties `P,...` changes")
		}),
		totalFlags(&o.MergeOptions),
		t.outputFlags(t.outputFlag, func(f *pflag.FlagSet) {
			t.layerFlag(f, "nodes", "write the nodes to `FILE`, as points", func(r *unlap.Result) *geo.Layer { return r.Nodes })
			t.layerFlag(f, "changes", "write every edit to `FILE`, as a layer", func(r *unlap.Result) *geo.Layer { return r.Changes })
		}, t.reportFlags),
		t.drawingFlags(&o.Options), t.formatFlags())
	return t.runs(cmd, func(ctx context.Context) error {
		return t.process(ctx, func(in *input) (*unlap.Result, error) {
			o.DecimalComma = t.files.DecimalComma
			o.Nodes, o.Changes = t.wants("nodes") || t.wants("plot"), t.wants("changes") || t.wants("plot")
			return unlap.Clean(ctx, in.layer, o)
		}, func(s summary) { s.clean(o.SplitBy) })
	})
}

func (s summary) clean(splitBy []string) {
	s.drawing()
	s.changes()
	r := &s.Report
	for _, row := range []struct {
		when string
		size *unlap.NetworkSize
	}{{"Before:", r.Before}, {"After: ", r.After}} {
		s.say("%s %s, %s, %s, %s.", row.when, words.Count(row.size.Lines, "line"), words.Count(row.size.Junctions, "junction"),
			words.Count(row.size.DeadEnds, "dead end"), words.Count(row.size.Components, "component"))
	}
	if len(r.Disputed) > 0 {
		s.say("Where sources disagree, a line has the value that covers most of it: %s.", some(r.Disputed, shownProperties, quoted))
		if slices.ContainsFunc(r.Disputed, func(name string) bool { return !slices.Contains(splitBy, name) }) {
			s.say("  --split-by P cuts lines where P changes, and --list P keeps all its values.")
		}
	}
	s.wroteNetwork()
}

func (s summary) changes() {
	var counts []string
	for _, kind := range slices.Sorted(maps.Keys(s.Report.Changes)) {
		counts = append(counts, words.Digits(s.Report.Changes[kind])+" "+kind)
	}
	switch {
	case len(counts) == 0:
	case s.task.wants("changes"):
		s.say("Edits: %s; all are written to %s.", strings.Join(counts, ", "), s.task.place("changes"))
	default:
		s.say("Edits: %s; --changes FILE writes them all.", strings.Join(counts, ", "))
	}
}
