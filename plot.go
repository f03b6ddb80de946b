package unlap

import (
	"errors"
	"io"
	"slices"

	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/network"
	"github.com/unlap/unlap/internal/plot"
)

// A plotStyle is what a plot needs to know of an operation beside its result.
type plotStyle struct {
	// lines are those that got lanes, and pieces what offsets cut them into.
	lines  *features.Lines
	laneBy []string
	pieces *network.Pieces
	// plan made the properties of a merged network.
	plan *attr.Plan
	// asked are the faults that a check looked for.
	asked faultSet
}

// WriteSVG draws the lines before and after the operation, with what it found
// marked, as --plot does. The look of the picture may change between releases.
// After [Separate] with a Scale, it is the finished map, at its size on paper.
func (r *Result) WriteSVG(w io.Writer, title string) error {
	if r.routeMap != nil {
		return r.routeMap.writeSVG(w, title)
	}
	return r.plot(plot.SVG, w, title)
}

// WriteHTML is [Result.WriteSVG] as one page that needs no network, on which to
// step through the findings and search the lines.
func (r *Result) WriteHTML(w io.Writer, title string) error { return r.plot(plot.HTML, w, title) }

func (r *Result) plot(draw func(io.Writer, *plot.Scene) error, w io.Writer, title string) error {
	if r.inDegrees != nil {
		r = r.inDegrees
	}
	if r.input == nil {
		return errors.New("only the result of an operation can be drawn")
	}
	s := &plot.Scene{
		Title: title, No: !r.OK, Warnings: slices.Concat(r.Report.Warnings, r.Report.Hints),
		LonLat: r.Report.Units == LonLat, Metres: crs.System{EPSG: r.input.CRS.EPSG, WKT: r.input.CRS.WKT}.InMetres(),
		Before: r.input, After: r.Layer, Nodes: r.Nodes, Base: r.base, Gap: r.Report.Gap,
		Plain:    r.Report.After != nil || r.style.asked.ofNetwork() || r.base != nil && r.Report.Gap == 0,
		Findings: slices.Concat(r.unmatchedFindings(), r.conflictFindings(), r.changeFindings()),
	}
	r.style.apply(s)
	s.Verdict, s.Remark, s.Statistics = r.verdictText(s), r.remark(), r.statistics(s)
	return draw(w, s)
}

// apply tells a scene how its After was made from its Before.
func (style plotStyle) apply(s *plot.Scene) {
	s.RouteBy = style.laneBy
	switch {
	case s.After == nil:
	case style.plan != nil:
		s.Merged, s.WidthBy, s.Sources = true, style.plan.Flow(), style.plan.Sources(s.After.Features)
	case style.pieces != nil:
		s.OffsetBy, s.Sources = style.pieces.Position, style.lines.Sources(style.pieces.From)
	case style.laneBy != nil:
		s.Sources = style.lines.Sources(nil)
	}
}
