package main

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/internal/words"
)

func newSeparate(con *console) *cobra.Command {
	t := &task{con: con}
	o := unlap.SeparateOptions{Side: unlap.Right}
	m := &mapTask{task: t, opts: &o}
	cmd := &cobra.Command{
		PreRunE: m.prepare,
		Use:     "separate IN... [-o OUT]",
		Short:   "Write the lines as parallel lanes, with as few crossings as possible",
		Long: `Write the lines as parallel lanes, with no overlap and as few crossings as
possible. Joins and attributes are kept. Distances are metres for longitude and
latitude, and otherwise the file's units.`,
		Example: `  unlap separate buses.geojson --join none -o lanes.geojson --plot lanes.html
  unlap separate streets.shp --gap 5 --side left -o lanes.gpkg
  unlap separate gtfs.zip --scale 25000 -o lanes.gpkg --plot map.svg
  unlap separate gtfs.zip -o map.pmtiles --style style.json`,
	}
	addFlags(cmd,
		section{"Lanes", func(f *pflag.FlagSet) {
			f.Var(distance{value: &o.Gap}, "gap", "the distance between lanes (default 3, less on a tiny map)")
			f.Var(distance{value: &o.MaxShift}, "max-shift",
				"move no point further than D after snapping (default: a gap for each line of the widest bundle, 4 at least)")
			f.Var(oneOf((*string)(&o.Side), "right", "left"), "side", "the `SIDE` that opposite directions keep to: right or left")
			f.StringVar(&o.LaneBy, "lane-by", "", "give one lane to all features with equal properties `P,...`")
			f.BoolVar(&o.Offsets, "offsets", false, "keep to the centre line and add lane_count and lane_pos, for a map style to offset")
			f.BoolVar(&o.Each, "each", false, "treat every feature alone; with --rings, make polygons that touch themselves valid")
			f.BoolVar(&o.Strict, "strict", false, "write no lanes, and exit with 1, if any must cross")
		}},
		m.flags(),
		t.outputFlags(t.outputFlag, t.conflictsFlag, t.reportFlags),
		t.joinFlags(&o.Join, &o.JoinBy), t.ontoFlags(&o.Onto, onewayOfBase(&o.Onto)), t.drawingFlags(&o.Options), t.formatFlags())
	return t.runs(cmd, func(ctx context.Context) error {
		return t.process(ctx, func(in *input) (*unlap.Result, error) {
			t.giveBase(&o.Onto, in.aside["onto"])
			o.Join, o.Like = in.join(o.Join, o.JoinBy), in.aside["like"]
			return m.separate(ctx, in)
		}, func(s summary) {
			s.separate(o.Offsets)
			m.tell(s)
		})
	})
}

func (s summary) separate(offsets bool) {
	s.drawing()
	r := &s.Report
	if s.Layer != nil && r.Crossings < r.ForcedCrossings {
		s.say("Hair-thin lanes would need %s; the gap undoes %s.",
			words.Count(r.ForcedCrossings, "crossing"), words.Digits(r.ForcedCrossings-r.Crossings))
	} else if !r.Separable {
		s.say("The lines %s.", s.obstacle())
	}
	s.conflicts()
	s.disputes()
	switch out := s.task.place(mainOutput); {
	case s.Layer == nil:
		s.say("No lanes were written.")
	case r.Zooms != nil:
		s.tiles()
	case offsets:
		s.say("Wrote %s with lane positions to %s.", words.Count(len(s.Layer.Features), "piece"), out)
	default:
		apart := s.length(r.Gap) + " apart"
		if float64(r.Widest-1)*r.Gap > 2*r.MaxShift {
			apart += " where --max-shift allows"
		}
		s.say("Wrote %s to %s: lanes %s, with %s.", words.Count(len(s.Layer.Features), "feature"), out, apart, words.Count(r.Crossings, "crossing"))
	}
}
