package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/plot"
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
	job   *job
	input *geo.Layer
}

func (s summary) check(forOverlaps bool) {
	s.drawing()
	switch {
	case forOverlaps:
	case s.OK && s.job.like != "":
		s.say("Yes: the lines can be pulled apart as in %s.", s.job.like)
	case s.OK:
		s.say("Yes: the lines can be pulled apart with no crossing.")
	default:
		s.say("No: the lines %s.", s.obstacle())
	}
	s.conflicts()
	if s.job.orders != "" && s.Orders == nil {
		s.say("No orders were written.")
	}
}

func (s summary) separate(offsets bool) {
	s.drawing()
	r := &s.Report
	if s.Layer != nil && r.Crossings < r.ForcedCrossings {
		s.say("Hair-thin lanes would need %s; the gap undoes %s.",
			count(r.ForcedCrossings, "crossing"), digits(r.ForcedCrossings-r.Crossings))
	} else if !r.Separable {
		s.say("The lines %s.", s.obstacle())
	}
	s.conflicts()
	s.disputes()
	switch out := place(s.job.out); {
	case s.Layer == nil:
		s.say("No lanes were written.")
	case offsets:
		s.say("Wrote %s with lane positions to %s.", count(len(s.Layer.Features), "piece"), out)
	default:
		apart := s.length(r.Gap) + " apart"
		if float64(r.Widest-1)*r.Gap > 2*r.MaxShift {
			apart += " where --max-shift allows"
		}
		s.say("Wrote %s to %s: lanes %s, with %s.", count(len(s.Layer.Features), "feature"), out, apart, count(r.Crossings, "crossing"))
	}
}

func (s summary) merge() {
	s.drawing()
	s.disputes()
	s.say("Wrote %s, %s long, to %s.", count(s.Report.LinesOut, "line"), s.length(s.Report.LengthOut), place(s.job.out))
}

// drawing tells what was read, by which rules, and how much of it overlaps.
func (s summary) drawing() {
	r := &s.Report
	// With no commas, the flags can be pasted into a command.
	rules := fmt.Sprintf("--crs %s --snap %s", r.Units, strings.ReplaceAll(figure(r.Snap), ",", ""))
	switch r.Join {
	case "":
	case "by":
		rules += " --join-by"
	default:
		rules += " --join " + string(r.Join)
	}
	lines := count(r.Lines, "line")
	if r.Lines != r.Features {
		lines = count(r.Features, "feature") + " with " + lines
	}
	s.say("Read %s, %s long (%s).", lines, s.length(r.Length), rules)
	if r.Polygons > 0 {
		s.say("Left as they are: %s; --rings reads polygons as lines.", count(r.Polygons, "polygon feature"))
	}
	if r.Points > 0 {
		s.say("Left as they are: %s.", count(r.Points, "point feature"))
	}
	if r.Widest > 1 {
		s.say("Lines overlap for %s, up to %d deep.", s.length(r.OverlapLength), r.Widest)
	} else {
		s.say("No lines overlap.")
	}
}

// obstacle ends a sentence about lines that are not separable.
func (s summary) obstacle() string {
	if s.job.like != "" {
		return "cannot be pulled apart as in " + s.job.like
	}
	r := &s.Report
	text := "need at least " + count(r.ForcedCrossings, "crossing") + " to be pulled apart"
	if r.Bridges > 1 && r.Bridges == r.ForcedCrossings {
		text += ", all of them bridges"
	} else if r.Bridges > 0 {
		text += ", counting " + count(r.Bridges, "bridge")
	}
	return text
}

func (s summary) conflicts() {
	all := s.Report.Conflicts
	for _, c := range all[:min(len(all), shownConflicts)] {
		names := some(c.Features, shownFeatures, func(i int) string { return label(s.input, i) })
		s.say("  %s, at %s %s:", names, coordinate(c.At[0]), coordinate(c.At[1]))
		s.say("    %s", c.Reason)
	}
	if more := len(all) - shownConflicts; more > 0 && s.job.conflicts != "" {
		s.say("  and %s more, all written to %s.", digits(more), place(s.job.conflicts))
	} else if more > 0 {
		s.say("  and %s more; --conflicts FILE writes them all.", digits(more))
	}
}

func (s summary) disputes() {
	if names := s.Report.Disputed; len(names) > 0 {
		s.say("Null where the sources disagree: %s.", some(names, shownProperties, quoted))
	}
}

func (s summary) length(v float64) string {
	switch {
	case s.Report.Units != unlap.LonLat:
		return figure(v) + " units"
	case v >= 1000:
		return figure(v/1000) + " km"
	}
	return figure(v) + " m"
}

// label calls a feature by its number, and by its name or id if it has one.
func label(layer *geo.Layer, i int) string {
	number, f := "#"+strconv.Itoa(i), &layer.Features[i]
	if name := plot.Name(f.Properties); name != "" {
		return number + " " + quoted(name)
	}
	if !f.ID.IsNull() {
		return number + " (id " + clipped(f.ID.Text()) + ")"
	}
	return number
}

func quoted(name string) string { return `"` + clipped(name) + `"` }

func clipped(name string) string {
	if letters := []rune(name); len(letters) > shownLetters {
		return string(letters[:shownLetters]) + "…"
	}
	return name
}

// some lists the first few items by name, and counts the rest.
func some[T any](items []T, few int, name func(T) string) string {
	var names []string
	for _, item := range items[:min(len(items), few)] {
		names = append(names, name(item))
	}
	if len(items) > few {
		names = append(names, digits(len(items)-few)+" more")
	}
	return list(names)
}

// list joins words as in "a, b and c".
func list(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

func place(path string) string {
	if path == stream {
		return "standard output"
	}
	return path
}

func count(n int, noun string) string {
	switch n {
	case 0:
		return "no " + noun + "s"
	case 1:
		return "1 " + noun
	}
	return digits(n) + " " + noun + "s"
}

// digits writes n, which is not negative, with commas between its thousands.
func digits(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", digits(n/1000), n%1000)
}

// figure rounds a length to three digits, or to a whole number if that has more.
func figure(v float64) string {
	if v >= 100 {
		return digits(int(math.Round(v)))
	}
	return strconv.FormatFloat(v, 'g', 3, 64)
}

func coordinate(v float64) string { return strconv.FormatFloat(math.Round(v*1e6)/1e6, 'f', -1, 64) }
