package main

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
)

func newCheck(con *console) *cobra.Command {
	t := &task{con: con}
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
		t.outputFlags(t.conflictsFlag, func(f *pflag.FlagSet) {
			t.layerFlag(f, "orders", "after a \"yes\", write each stretch to `FILE` with its lines from left to right",
				func(r *unlap.Result) *geo.Layer { return r.Orders })
		}, t.reportFlags),
		t.joinFlags(&o.Join, &o.JoinBy), t.drawingFlags(&o.Options), t.formatFlags())
	return t.runs(cmd, func(ctx context.Context) error {
		return t.process(ctx, func(in *input) (*unlap.Result, error) {
			o.Join, o.Like = in.join(o.Join, o.JoinBy), in.aside["like"]
			o.Overlaps, o.Orders = question == "overlaps", t.wants("orders")
			return unlap.Check(ctx, in.layer, o)
		}, func(s summary) { s.check(o.Overlaps) })
	})
}

func (s summary) check(forOverlaps bool) {
	s.drawing()
	switch {
	case forOverlaps:
	case s.OK && s.task.wants("like"):
		s.say("Yes: the lines can be pulled apart as in %s.", s.task.path("like"))
	case s.OK:
		s.say("Yes: the lines can be pulled apart with no crossing.")
	default:
		s.say("No: the lines %s.", s.obstacle())
	}
	s.conflicts()
	if s.task.wants("orders") && s.Orders == nil {
		s.say("No orders were written.")
	}
}
