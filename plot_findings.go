package unlap

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/internal/plot"
)

func (r *Result) conflictFindings() (findings []plot.Finding) {
	for _, c := range r.Report.Conflicts {
		f := plot.Finding{
			At: c.At, Shape: c.line, Features: r.positions(c.Features),
			Kind: c.Kind, Reason: c.Reason, Size: c.Size, Crossing: r.Report.Gap > 0,
		}
		for _, id := range c.IDs {
			f.IDs = append(f.IDs, cmp.Or(geo.Value(id).Text(), "null"))
		}
		findings = append(findings, f)
	}
	return findings
}

// changeKinds describes the changes of [Clean]. Repairs, which want a look, rank first.
var changeKinds = map[string]struct {
	rank    int
	reason  string
	routine bool
}{
	network.Extended: {-3, "a dead end was run on to a line", false},
	network.Trimmed:  {-2, "a dead end was cut back to a line", false},
	network.Dropped:  {-1, "it was left out of the network", false},
	network.Snapped:  {1, "a vertex was moved on to a line close by", false},
	network.Shrunk:   {2, "it lies within a junction that --width has made", true},
	network.Centred:  {3, "a line was moved to the middle of its road", true},
	network.Merged:   {4, "several passes became one line", true},
}

func (r *Result) changeFindings() (findings []plot.Finding) {
	if r.Changes == nil {
		return nil
	}
	for i := range r.Changes.Features {
		var change struct {
			Kind     string
			Features []int
			Size     float64
		}
		feature := &r.Changes.Features[i]
		if json.Unmarshal([]byte(feature.Properties), &change) != nil {
			continue // a program has put its own features in the layer
		}
		kind := changeKinds[change.Kind]
		findings = append(findings, plot.Finding{
			At: middleVertex(&feature.Geometry), Shape: &feature.Geometry, Features: r.positions(change.Features),
			Kind: change.Kind, Reason: cmp.Or(kind.reason, "it was "+change.Kind), Size: change.Size,
			Added: change.Kind == network.Extended, Routine: kind.routine,
		})
	}
	// The largest change of each kind is the likeliest to be wrong.
	slices.SortStableFunc(findings, func(a, b plot.Finding) int {
		return cmp.Or(cmp.Compare(changeKinds[a.Kind].rank, changeKinds[b.Kind].rank), cmp.Compare(a.Kind, b.Kind), cmp.Compare(b.Size, a.Size))
	})
	return findings
}

// unmatchedFindings returns the parts that found no road, the longest first.
func (r *Result) unmatchedFindings() (findings []plot.Finding) {
	if r.Unmatched == nil {
		return nil
	}
	metric := crs.Metric{LonLat: r.Report.Units == LonLat}
	for i := range r.Unmatched.Features {
		for part := range r.Unmatched.Features[i].Geometry.Lines(true) {
			length, _ := features.Length(context.Background(), metric, []geo.Feature{{Geometry: *part}}, false) // only a context fails it
			findings = append(findings, plot.Finding{
				At: middleVertex(part), Shape: part, Features: r.positions([]int{r.Unmatched.Number(i)}),
				Kind: "unmatched", Reason: "this part has no road in reach, or no way along the base", Size: length,
			})
		}
	}
	slices.SortStableFunc(findings, func(a, b plot.Finding) int { return cmp.Compare(b.Size, a.Size) })
	return findings
}

// middleVertex returns that of a geometry's first line.
func middleVertex(g *geo.Geometry) orb.Point {
	for line := range g.Lines(true) {
		if line.Len() > 0 {
			return line.At(line.Len() / 2)
		}
	}
	return orb.Point{}
}

// positions returns where in the input the features with some numbers are.
func (r *Result) positions(numbers []int) []int {
	positions := make([]int, len(numbers))
	for i, number := range numbers {
		positions[i] = features.Position(r.input, number)
	}
	return positions
}
