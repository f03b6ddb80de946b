package unlap

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/cpipe"
	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/stretch"
	"github.com/unlap/unlap/reduce"
)

// A verdict is that of one group, with the class that was asked for, if any.
type verdict struct {
	*cpipe.Verdict
	class *cpipe.Embedding[cpipe.Dart]
}

// decide judges each group, and reports the verdict of the whole.
func (j *job) decide(ctx context.Context, like *geo.Layer) ([]verdict, error) {
	verdicts := make([]verdict, len(j.drawings))
	j.report.Separable = true
	err := j.eachGroup(ctx, "deciding", func(ctx context.Context, group int, d *reduce.Drawing) (err error) {
		v := &verdicts[group]
		if like != nil {
			if v.class, err = d.Like(ctx, like); err != nil {
				return fmt.Errorf("--like: %w", err)
			}
		}
		if v.Verdict, err = cpipe.Decide(ctx, &d.Instance, v.class); err != nil {
			return err
		}
		j.report.Separable = j.report.Separable && v.Separable
		j.report.ForcedCrossings += v.Forced
		j.report.Bridges += v.Bridges
		for _, witness := range v.Conflicts {
			j.report.Conflicts = append(j.report.Conflicts, newConflict(d, witness.Kind, witness.Edges, d.Points[witness.At]))
		}
		return nil
	})
	// Bridges come last: they are the most numerous, and the least surprising.
	slices.SortStableFunc(j.report.Conflicts, func(a, b Conflict) int {
		if a.Kind != b.Kind {
			return cmp.Compare(kinds[a.Kind].rank, kinds[b.Kind].rank)
		}
		return slices.Compare(a.Features, b.Features)
	})
	return verdicts, err
}

// kinds has the reasons for each kind of conflict, of one feature and of several.
var kinds = map[string]struct {
	rank         int
	one, several string
}{
	"class":   {0, "it cannot be laid out as in the reference drawing", "they cannot be laid out as in the reference drawing"},
	"tangle":  {1, "it is wound or joined so that it must cross itself", "they are wound or joined so that some must cross"},
	"swap":    {2, "it runs beside itself, and leaves on the other side", "they leave a shared stretch on swapped sides"},
	"cross":   {3, "it crosses itself at a vertex where it is not joined", "they cross at a shared vertex where they are not joined"},
	"bridge":  {4, "it crosses itself with no shared vertex", "they cross with no shared vertex"},
	"overlap": {5, "it runs over the same stretch more than once", "they run along the same stretch"},
}

func newConflict(d *reduce.Drawing, kind string, edges []cpipe.Edge, at orb.Point) Conflict {
	features := make([]int, len(edges))
	for i, e := range edges {
		features[i] = int(d.Lines[stretch.LineOf(d, e)].Feature)
	}
	c := Conflict{Kind: kind, Features: distinct(features), At: d.Unwrap(at), Reason: kinds[kind].several}
	if len(c.Features) == 1 {
		c.Reason = kinds[kind].one
	}
	return c
}

// conflictFields gives a layer of no conflicts its columns too.
func conflictFields() []geo.Field {
	return []geo.Field{{Name: "kind", Type: "TEXT"}, {Name: "features", Type: "TEXT"}, {Name: "reason", Type: "TEXT"}}
}

func (c Conflict) feature(shape geo.Geometry) geo.Feature {
	var o attr.Object
	o.Text("kind", c.Kind)
	o.Ints("features", c.Features)
	o.Text("reason", c.Reason)
	return geo.Feature{Properties: o.Close(), Geometry: shape}
}

// conflictPoints returns the report's conflicts as a layer.
func (j *job) conflictPoints() *geo.Layer {
	layer := &geo.Layer{CRS: j.layer.CRS, Fields: conflictFields(), Features: make([]geo.Feature, len(j.report.Conflicts))}
	for i, c := range j.report.Conflicts {
		layer.Features[i] = c.feature(geo.Geometry{Type: geo.Point, Coords: []float64{c.At[0], c.At[1]}})
	}
	return layer
}

// overlaps replaces the report's conflicts by the overlapping stretches, and
// returns them as a layer.
func (j *job) overlaps(ctx context.Context) (*geo.Layer, error) {
	j.report.Conflicts = nil
	layer := &geo.Layer{CRS: j.layer.CRS, Fields: conflictFields()}
	var tracer stretch.Tracer
	var run stretch.Pass
	err := j.eachStretch(ctx, "finding overlaps", func(_ int, d *reduce.Drawing, n *stretch.Network, s stretch.Pass) {
		// A junction does not end an overlap.
		if run.First == run.End {
			run = s
		}
		if run.End = s.End; n.Continues(s.End - 1) {
			return
		}
		if bundle := n.Bundle(run.First); len(bundle) > 1 {
			middle := stretch.Pipe(d, (run.First+run.End)/2)
			a, b := pipeEnds(d, middle)
			c := newConflict(d, "overlap", bundle, orb.Point{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2})
			j.report.Conflicts = append(j.report.Conflicts, c)
			layer.Features = append(layer.Features, c.feature(tracer.Trace(n, run, false)))
		}
		run = stretch.Pass{}
	})
	return layer, err
}
