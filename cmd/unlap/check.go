package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/unlap/unlap"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/words"
)

func newCheck(con *console) *cobra.Command {
	t := &task{con: con}
	var o unlap.CheckOptions
	var faults []string
	cmd := &cobra.Command{
		Use:   "check IN...",
		Short: "Say whether the lines can be pulled apart, or find a network's faults",
		Long: `Say whether the lines can be pulled apart with no crossing. The answer is exact:
"yes" exits with 0, and "no" exits with 1 and names the lines and the places.
With --for it is a gate for a network's overlaps and topology.`,
		Example: `  unlap check buses.geojson --join none --conflicts conflicts.geojson
  unlap check roads.gpkg --for undershoots,overshoots,islands --plot faults.html
  unlap check roads.gpkg --for overlaps --baseline old.json -q && echo "no new"`,
	}
	addFlags(cmd,
		section{"The question", func(f *pflag.FlagSet) {
			f.Var(someOf(&faults, allFaults...), "for",
				"`WHAT,...` makes a \"no\": crossings that cannot be avoided (the default), overlaps, undershoots, overshoots, islands or pseudo-nodes")
			f.Var(distance{value: &o.Within}, "within", "the most by which an undershoot or overshoot misses (default 5)")
			t.sourceFlag(f, "baseline", "list, and fail on, only what the earlier report `FILE` does not have").raw = true
			f.StringVar(&o.SourceID, "source-id", "", "name the features of a conflict by the property `P` (default: their ids)")
		}},
		t.outputFlags(t.conflictsFlag, func(f *pflag.FlagSet) {
			t.layerFlag(f, "orders", "after a \"yes\", write each stretch to `FILE` with its lines from left to right",
				func(r *unlap.Result) *geo.Layer { return r.Orders })
		}, t.reportFlags),
		t.joinFlags(&o.Join, &o.JoinBy), t.ontoFlags(&o.Onto, onewayOfBase(&o.Onto)), t.drawingFlags(&o.Options), t.formatFlags())
	return t.runs(cmd, func(ctx context.Context) (err error) {
		for _, fault := range faults {
			o.For = append(o.For, unlap.Fault(fault))
		}
		if t.wants("baseline") {
			if o.Baseline, err = readReport(t.path("baseline")); err != nil {
				return err
			}
		}
		return t.process(ctx, func(in *input) (*unlap.Result, error) {
			o.Join, o.Like = in.join(o.Join, o.JoinBy), in.aside["like"]
			o.Orders = t.wants("orders")
			t.giveBase(&o.Onto, in.aside["onto"])
			return unlap.Check(ctx, in.layer, o)
		}, func(s summary) { s.check(faults) })
	})
}

var allFaults = []string{"crossings", "overlaps", "undershoots", "overshoots", "islands", "pseudo-nodes"}

func readReport(path string) (report *unlap.Report, err error) {
	var text []byte
	if path == stream {
		text, err = io.ReadAll(os.Stdin)
	} else {
		text, err = os.ReadFile(path)
	}
	if err != nil {
		return nil, err
	}
	// PowerShell saves what a command prints as UTF-16.
	if text, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), text); err == nil {
		report = new(unlap.Report)
		err = json.Unmarshal(text, report)
	}
	if err != nil {
		return nil, fmt.Errorf("--baseline %s is no report (%w); write one with --report", path, err)
	}
	return report, nil
}

func (s summary) check(faults []string) {
	s.drawing()
	if r := &s.Report; r.Known > 0 {
		s.say("Left out, as the baseline has them: %s.", words.Count(r.Known, "conflict"))
	}
	switch {
	case len(faults) > 0 && !slices.Contains(faults, "crossings"):
	case s.Report.Known > 0:
	case s.Report.Separable && s.task.wants("like"):
		s.say("Yes: the lines can be pulled apart as in %s.", s.task.path("like"))
	case s.Report.Separable:
		s.say("Yes: the lines can be pulled apart with no crossing.")
	default:
		s.say("No: the lines %s.", s.obstacle())
	}
	s.faults(faults)
	s.conflicts()
	if s.task.wants("orders") && s.Orders == nil {
		s.say("No orders were written.")
	}
}

// faults counts the conflicts of each fault that was asked for. Crossings have
// their verdict, and overlaps their length.
func (s summary) faults(asked []string) {
	count := map[string]int{}
	for _, c := range s.Report.Conflicts {
		count[c.Kind]++
	}
	var found []string
	for _, fault := range allFaults[2:] {
		if kind := strings.TrimSuffix(fault, "s"); slices.Contains(asked, fault) {
			found = append(found, words.Count(count[kind], kind))
		}
	}
	switch {
	case s.task.wants("baseline"):
		s.say("New since the baseline: %s.", words.Count(len(s.Report.Conflicts), "conflict"))
	case found != nil && s.OK:
		s.say("Found %s.", list(found))
	case found != nil:
		s.say("Found %s; unlap clean mends them.", list(found))
	}
}
