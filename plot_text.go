package unlap

import (
	"fmt"
	"math"
	"strings"

	"github.com/unlap/unlap/internal/plot"
	"github.com/unlap/unlap/internal/words"
)

// verdictText puts a result in a sentence or two.
func (r *Result) verdictText(s *plot.Scene) string {
	if r.base == nil {
		return r.outcome(s)
	}
	placed := "Placed " + r.placed() + " of the length on the base."
	if r.onlyLaid() {
		return placed
	}
	return placed + " " + r.outcome(s)
}

// placed rounds down, so that 100% means all.
func (r *Result) placed() string { return fmt.Sprintf("%g%%", math.Floor(1000*r.Report.Placed)/10) }

// onlyLaid says that lines were laid on a base, and not compared with each other.
func (r *Result) onlyLaid() bool { return r.base != nil && !commands[r.Report.Command].verdict }

func (r *Result) outcome(s *plot.Scene) string {
	report := &r.Report
	switch {
	case report.After != nil:
		changes := 0
		for _, n := range report.Changes {
			changes += n
		}
		return fmt.Sprintf("Cleaned %s into %s, with %s.",
			words.Count(report.Lines, "line"), words.Digits(report.LinesOut), words.Count(changes, "change"))
	case s.Merged:
		return fmt.Sprintf("Merged %s into %s.", words.Count(report.Lines, "line"), words.Digits(report.LinesOut))
	case r.Layer != nil:
		verdict := map[bool]string{true: "The lines can be pulled apart.", false: "Some lines must cross."}[report.Separable]
		return verdict + fmt.Sprintf(" Lanes %s apart have %s.", s.Length(report.Gap), words.Count(report.Crossings, "crossing"))
	case r.style.asked[Overlaps] || r.style.asked.ofNetwork() || report.Known > 0:
		return r.faultsText()
	case r.OK:
		return "Yes: the lines can be pulled apart with no crossing."
	case report.ForcedCrossings == 0:
		return "No: the lines cannot be pulled apart as in the reference drawing."
	}
	return fmt.Sprintf("No: the lines need at least %s to be pulled apart.", words.Count(report.ForcedCrossings, "crossing"))
}

// faultsText is the verdict of a check as a gate, with a count for each fault.
func (r *Result) faultsText() string {
	found := map[Fault]int{}
	for _, c := range r.Report.Conflicts {
		if fault := Fault(c.Kind + "s"); r.style.asked[fault] {
			found[fault]++
		} else {
			found[Crossings]++
		}
	}
	var counts []string
	for _, fault := range append([]Fault{Crossings, Overlaps}, networkFaults...) {
		if r.style.asked[fault] {
			counts = append(counts, words.Count(found[fault], strings.TrimSuffix(string(fault), "s")))
		}
	}
	text := map[bool]string{true: "Passed: ", false: "Failed: "}[r.OK] + strings.Join(counts, ", ")
	if r.Report.Known > 0 {
		text += ", beside " + words.Digits(r.Report.Known) + " in the baseline"
	}
	return text + "."
}

// remark says why lanes have more or fewer crossings than there are conflicts.
func (r *Result) remark() string {
	conflicts, crossings := len(r.Report.Conflicts), r.Report.Crossings
	if r.Layer == nil || r.Report.Gap == 0 || conflicts == crossings {
		return ""
	}
	counts := fmt.Sprintf("The lanes have %s for %s.", words.Count(crossings, "crossing"), words.Count(conflicts, "conflict"))
	if conflicts > crossings {
		return counts + " A conflict is where hair-thin lanes must cross; the gap moves some lines clear of each other."
	}
	return counts + " Conflicts are the crossings that no order avoids; the best order found has others too."
}

// statistics returns the figures of the report, the most telling first.
func (r *Result) statistics(s *plot.Scene) (all []plot.Statistic) {
	report := &r.Report
	add := func(name, before, after string) {
		all = append(all, plot.Statistic{Name: name, Before: before, After: after})
	}
	if r.base != nil {
		add("Placed", "", r.placed())
		add("Unmatched", "", s.Length(report.UnmatchedLength))
		add("Reach", "", s.Length(report.Reach))
	}
	switch before, after := report.Before, report.After; {
	case before != nil && after != nil:
		add("Lines", words.Digits(before.Lines), words.Digits(after.Lines))
		add("Junctions", words.Digits(before.Junctions), words.Digits(after.Junctions))
		add("Dead ends", words.Digits(before.DeadEnds), words.Digits(after.DeadEnds))
		add("Components", words.Digits(before.Components), words.Digits(after.Components))
	case s.Merged:
		add("Lines", words.Digits(report.Lines), words.Digits(report.LinesOut))
	default:
		add("Lines", "", words.Digits(report.Lines))
	}
	if s.Merged {
		add("Length", s.Length(report.Length), s.Length(report.LengthOut))
	} else {
		add("Length", "", s.Length(report.Length))
	}
	if !r.onlyLaid() {
		add("Overlap", "", s.Length(report.OverlapLength))
		add("Widest bundle", "", words.Count(report.Widest, "line"))
	}
	if commands[report.Command].verdict {
		add("Forced crossings", "", words.Digits(report.ForcedCrossings))
		add("Bridges", "", words.Digits(report.Bridges))
	}
	add("Snap", "", s.Length(report.Snap))
	return all
}
