package main

import (
	"math"

	"github.com/spf13/pflag"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/words"
)

// ontoFlags returns the section that names a base, with any more flags of the command's.
func (t *task) ontoFlags(o *unlap.Onto, more ...func(*pflag.FlagSet)) section {
	return section{"Laying lines on a base", func(f *pflag.FlagSet) {
		base := t.sourceFlag(f, "onto", "lay the lines on the network in `FILE`, which does not move; --oneway is then its property")
		base.layerFlag = "--onto-layer"
		f.StringVar(&base.layer, "onto-layer", "", "read the base from the layer `NAME` of a file that has several")
		f.Var(distance{value: &o.Reach}, "reach", "a point may lie up to D from its road (default 25)")
		for _, define := range more {
			define(f)
		}
		t.layerFlag(f, "unmatched", "write the parts that found no road to `FILE`", func(r *unlap.Result) *geo.Layer { return r.Unmatched })
	}}
}

// giveBase completes o with the network that --onto names, if any.
func (t *task) giveBase(o *unlap.Onto, base *geo.Layer) { o.Base, o.File = base, t.path("onto") }

func onewayOfBase(o *unlap.Onto) func(*pflag.FlagSet) {
	return func(f *pflag.FlagSet) {
		f.StringVar(&o.Oneway, "oneway", "", "keep to the directions that the base's property `P` allows")
	}
}

// placed tells how much of the lines found a road.
func (s summary) placed() {
	r := &s.Report
	// Rounding down keeps 100% for when nothing is left.
	share := words.Figure(math.Floor(1000*r.Placed+1e-6)/10) + "%"
	s.say("Placed %s of the length on %s (--reach %s).", share, s.task.path("onto"), coordinate(r.Reach))
	if r.UnmatchedLength == 0 {
		return
	}
	left := "No road for " + s.length(r.UnmatchedLength)
	if r.Gaps > 0 {
		left += ", counting " + words.Count(r.Gaps, "place") + " where the base has no way through"
	}
	if s.task.wants("unmatched") {
		s.say("%s; written to %s.", left, s.task.place("unmatched"))
	} else {
		s.say("%s; --unmatched FILE writes these parts.", left)
	}
}
