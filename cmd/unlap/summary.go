package main

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	systems "github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/plot"
	"github.com/unlap/unlap/internal/words"
)

// How much of a long list the summary shows.
const (
	shownConflicts  = 3
	shownFeatures   = 4
	shownProperties = 8
	shownLetters    = 40
)

// A summary tells a result in a few lines.
type summary struct {
	*console
	*unlap.Result
	task  *task
	input *geo.Layer
}

// drawing tells what was read, by which rules, and how much of it overlaps.
func (s summary) drawing() {
	r := &s.Report
	// With no commas, the flags can be pasted into a command.
	rules := fmt.Sprintf("--crs %s --snap %s", r.Units, strings.ReplaceAll(words.Figure(r.Snap), ",", ""))
	if r.Width > 0 {
		rules += " --width " + strings.ReplaceAll(words.Figure(r.Width), ",", "")
	}
	switch r.Join {
	case "":
	case "by":
		rules += " --join-by"
	default:
		rules += " --join " + string(r.Join)
	}
	lines := words.Count(r.Lines, "line")
	if r.Lines != r.Features {
		lines = words.Count(r.Features, "feature") + " with " + lines
	}
	s.say("Read %s, %s long (%s).", lines, s.length(r.Length), rules)
	if r.Reach > 0 {
		s.placed()
	}
	if r.Reach > 0 && r.Command == "merge" {
		return // It writes only the base.
	}
	if r.Polygons > 0 {
		s.say("Left as they are: %s; --rings reads polygons as lines.", words.Count(r.Polygons, "polygon feature"))
	}
	if r.Points > 0 {
		s.say("Left as they are: %s.", words.Count(r.Points, "point feature"))
	}
	if r.Widest > 1 {
		s.say("Lines overlap for %s, up to %d deep.", s.length(r.OverlapLength), r.Widest)
	} else if r.Command != "match" {
		s.say("No lines overlap.")
	}
}

// obstacle ends a sentence about lines that are not separable.
func (s summary) obstacle() string {
	if s.task.wants("like") {
		return "cannot be pulled apart as in " + s.task.path("like")
	}
	r := &s.Report
	text := "need at least " + words.Count(r.ForcedCrossings, "crossing") + " to be pulled apart"
	if r.Bridges > 1 && r.Bridges == r.ForcedCrossings {
		text += ", all of them bridges"
	} else if r.Bridges > 0 {
		text += ", counting " + words.Count(r.Bridges, "bridge")
	}
	return text
}

func (s summary) conflicts() {
	all := s.Report.Conflicts
	for _, c := range all[:min(len(all), shownConflicts)] {
		names := some(c.Features, shownFeatures, func(i int) string { return label(s.input, i) })
		s.say("  %s, at %s %s:", names, coordinate(c.At[0]), coordinate(c.At[1]))
		if c.Size > 0 {
			c.Reason += " (" + s.length(c.Size) + ")"
		}
		s.say("    %s", c.Reason)
	}
	if more := len(all) - shownConflicts; more > 0 && s.task.wants("conflicts") {
		s.say("  and %s more, all written to %s.", words.Digits(more), s.task.place("conflicts"))
	} else if more > 0 {
		s.say("  and %s more; --conflicts FILE writes them all.", words.Digits(more))
	}
}

func (s summary) disputes() {
	if names := s.Report.Disputed; len(names) > 0 {
		s.say("Null where the sources disagree: %s.", some(names, shownProperties, quoted))
	}
}

func (s summary) length(v float64) string {
	layer := cmp.Or(s.input, s.Layer, s.Unmatched) // A streamed input is gone.
	return words.Length(v, s.Report.Units == unlap.LonLat || systems.System{EPSG: layer.CRS.EPSG, WKT: layer.CRS.WKT}.InMetres())
}

// label calls a feature by its number, and by its name or id if it has one.
func label(layer *geo.Layer, i int) string {
	number, f := "#"+strconv.Itoa(i), &layer.Features[features.Position(layer, i)]
	if name := plot.Name(f.Properties); name != "" {
		return number + " " + quoted(name)
	}
	if !f.ID.IsNull() {
		return number + " (id " + clipped(f.ID.Text()) + ")"
	}
	return number
}
