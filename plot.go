package unlap

import (
	"errors"
	"io"

	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/internal/plot"
)

// A plotStyle is what a plot needs to know of an operation beside its result.
type plotStyle struct {
	// lines are those that got lanes, and pieces what offsets cut them into.
	lines  *features.Lines
	laneBy string
	pieces *network.Pieces
	// plan made the properties of a merged network.
	plan *attr.Plan
}

// WriteSVG draws the lines before and after the operation, with its conflicts
// marked, as --plot does. The look of the picture may change between releases.
func (r *Result) WriteSVG(w io.Writer, title string) error { return r.plot(plot.SVG, w, title) }

// WriteHTML is [Result.WriteSVG] as one page that needs no network, with pan and zoom.
func (r *Result) WriteHTML(w io.Writer, title string) error { return r.plot(plot.HTML, w, title) }

func (r *Result) plot(draw func(io.Writer, *plot.Scene) error, w io.Writer, title string) error {
	if r.input == nil {
		return errors.New("only the result of an operation can be drawn")
	}
	scene := &plot.Scene{
		Title: title, LonLat: r.Report.Units == LonLat,
		Before: r.input, After: r.Layer, Gap: r.Report.Gap,
	}
	if r.style.plan != nil {
		scene.WidthBy = r.style.plan.CountName()
	}
	for _, c := range r.Report.Conflicts {
		positions := make([]int, len(c.Features))
		for i, number := range c.Features {
			positions[i] = features.Position(r.input, number)
		}
		scene.Conflicts = append(scene.Conflicts, plot.Conflict{At: c.At, Features: positions, Kind: c.Kind, Reason: c.Reason})
	}
	return draw(w, scene)
}
