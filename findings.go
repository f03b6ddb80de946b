package unlap

import (
	"context"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/hint"
	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/internal/words"
	"github.com/unlap/unlap/reduce"
)

// These add to a report what every operation finds in its drawings.

// A fate says what an operation does with a line that has lost its length: in snapping, or in a junction that the width has made.
type fate struct{ snapped, shrunk string }

// addDrawings reports how much overlaps, and the fate of the lines that have no
// length. It returns what the hints need.
func (r *Report) addDrawings(layer *geo.Layer, drawings []*reduce.Drawing, fate fate) hint.Evidence {
	var lost, shrunk []int
	for _, d := range drawings {
		for _, line := range d.Lines {
			if r.Width > 0 && network.HasShrunk(d, line, r.Snap) {
				shrunk = append(shrunk, int(line.Feature))
			} else if line.First == line.End {
				lost = append(lost, int(line.Feature))
			}
		}
	}
	if r.Shrunk = len(shrunk); len(shrunk) == 1 {
		r.warn("--width has shrunk a line of %s into a junction, so it is %s", features.Some(layer, shrunk), fate.shrunk)
	} else if len(shrunk) > 1 {
		r.warn("--width has shrunk %s into junctions (%s), so they are %s", words.Count(len(shrunk), "line"), features.Some(layer, shrunk), fate.shrunk)
	}
	if r.ZeroLength = len(lost); len(lost) == 1 {
		r.warn("a line of %s has no length after snapping, and is %s", features.Some(layer, lost), fate.snapped)
	} else if len(lost) > 1 {
		r.warn("%d lines have no length after snapping, and are %s (%s)", len(lost), fate.snapped, features.Some(layer, lost))
	}
	coverage := network.Measure(drawings)
	r.OverlapLength, r.Widest = coverage.Overlap, coverage.Widest
	return hint.Evidence{Drawings: drawings, Coverage: coverage, Lines: r.Lines, LineLength: r.Length}
}

// trackScatter is how far apart GPS tracks of one road lie, unless that is more than a share of the diagonal.
const trackScatter, scatterShare = 10.0, 1.0 / 20

// offerEarlyHint comes before snapping, which lines that nearly coincide make slow.
func (in *input) offerEarlyHint(ctx context.Context) {
	hint.Offer(ctx, hint.Crowding(in.Lines, in.metric, in.length, in.reduce.Snap, in.scaled(trackScatter, scatterShare)))
}

// hintJoin needs the conflicts.
func (r *Report) hintJoin(evidence hint.Evidence) {
	if r.Join != JoinEnds {
		return
	}
	crossroads := 0
	for _, c := range r.Conflicts {
		if c.Kind == "cross" {
			crossroads++
		}
	}
	r.hint(evidence.Join(crossroads))
}

func (r *Report) hintSnap(ctx context.Context, in *input, evidence hint.Evidence) error {
	if r.Join == joinByName {
		return ctx.Err()
	}
	if r.Width == 0 {
		r.hint(evidence.Width(r.Snap, in.scaled(defaultSnap, snapShare)))
	}
	text, err := evidence.Snap(ctx, r.Snap, in.scaled(defaultGap, gapShare))
	r.hint(text)
	return err
}

func (r *Result) withSnapHint(ctx context.Context, in *input, evidence hint.Evidence) (*Result, error) {
	if err := r.Report.hintSnap(ctx, in, evidence); err != nil {
		return nil, err
	}
	return r, nil
}

// warnOfAntimeridian tells when data that was cut at longitude 180 no longer is,
// because a lane or a snapped vertex has landed on the other side.
func (r *Report) warnOfAntimeridian(in *input, out *geo.Layer) {
	box := in.Extent.Bound()
	if !in.metric.LonLat || !crs.CrossesAntimeridian(box.Min, box.Max) || features.AcrossAntimeridian(in.Layer, in.Rings) > 0 {
		return
	}
	if n := features.AcrossAntimeridian(out, in.Rings); n > 0 {
		r.warn("the output steps across longitude 180 in %d of its lines, which some programs draw round the world; "+
			"ogr2ogr -wrapdateline cuts them", n)
	}
}
