package unlap

import (
	"context"
	"io"
	"slices"
	"sync"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/hint"
	"github.com/unlap/unlap/internal/option"
	"github.com/unlap/unlap/internal/routemap/labels"
	"github.com/unlap/unlap/internal/routemap/legend"
	"github.com/unlap/unlap/internal/routemap/paper"
	"github.com/unlap/unlap/internal/routemap/printmap"
	"github.com/unlap/unlap/internal/routemap/stops"
)

// A routeMap is the lanes of a result on paper, with what else a finished map shows.
type routeMap struct {
	paper  paper.Projection
	lanes  *paper.Lanes
	legend *legend.Legend
	// paint gives the legend its colours, which only some outputs need.
	paint func()
	marks []stops.Mark
	// names are those of the printed map, if it has stops.
	names *labels.Labels
	// scale is the N of 1:N, and gap is in millimetres on paper. Both are 0 without a scale.
	scale, gap float64
	// shifts are in gaps, from least to greatest.
	shifts []paper.Shift
}

// addMap gives a result that has its lanes the colours, stops and figures of a route map.
func (r *Result) addMap(ctx context.Context, in *input, lines *features.Lines, opts SeparateOptions) error {
	if opts.Offsets || opts.Scale == 0 && opts.Stops == nil && !opts.Palette && (opts.LaneBy == "" || !features.IsFeed(in.Layer)) {
		return nil
	}
	m := &routeMap{paper: in.paper(r.Report.Gap)}
	sources := lines.Sources(nil)
	m.lanes = paper.NewLanes(m.paper, r.Layer)
	m.legend = legend.New(r.Layer, r.style.laneBy, func(lane int) (members []geo.Value) {
		for i := 0; i < len(sources[lane]) && len(m.lanes.Paths[lane]) > 0; i++ {
			members = append(members, in.Layer.Features[sources[lane][i]].Properties)
		}
		return members
	})
	if !opts.Palette {
		r.Report.warnOfOneColour(m.legend)
	}
	m.paint = sync.OnceFunc(func() { m.legend.Paint(m.lanes, opts.Palette) })
	if opts.Palette {
		m.paint()
		r.Layer = m.legend.Coloured(r.Layer, false)
	}
	if opts.Scale > 0 {
		m.scale, m.gap, r.routeMap = opts.Scale, r.Report.Gap/in.millimetre(opts.Scale), m
		m.measureShifts(in, sources)
		r.Report.addShifts(m)
	}
	if opts.Stops != nil {
		return r.addStops(ctx, in, m, sources, opts)
	}
	return ctx.Err()
}

func (r *Report) warnOfOneColour(routes *legend.Legend) {
	const many = 4
	if colour, n := routes.Commonest(); n >= many && 3*n >= len(routes.Routes) {
		r.warn("%d of the %d routes have the colour %s; --palette tells neighbours apart", n, len(routes.Routes), colour)
	}
}

func (m *routeMap) measureShifts(in *input, sources [][]int) {
	paths := make([][]paper.Path, len(sources))
	for i, members := range sources {
		for _, member := range members {
			paths[i] = append(paths[i], m.paper.Paths(&in.Drawn.Features[member].Geometry)...)
		}
	}
	m.shifts = m.lanes.Shifts(paths)
}

// usualShift returns the gaps that all but a twentieth of the input is within of its lane.
func (m *routeMap) usualShift() float64 {
	if len(m.shifts) == 0 {
		return 0
	}
	return m.shifts[len(m.shifts)*19/20].Distance
}

// addShifts reports the largest shift from the input, which collapsing adds to,
// and warns if much of the map is far from the ground.
func (r *Report) addShifts(m *routeMap) {
	if len(m.shifts) == 0 {
		return
	}
	largest := m.shifts[len(m.shifts)-1]
	r.LargestShift = max(r.LargestShift, largest.Distance*r.Gap)
	if text := hint.Strayed(m.usualShift()*m.gap, m.paper.Written(largest.At), r.Gap); text != "" {
		r.warn("%s", text)
	}
}

func (r *Result) addStops(ctx context.Context, in *input, m *routeMap, sources [][]int, opts SeparateOptions) error {
	lanesOf := map[string][]int{}
	for i, members := range sources {
		for _, member := range members {
			if route := in.Layer.Features[member].Properties.Get("route").Text(); route != "" && !slices.Contains(lanesOf[route], i) {
				lanesOf[route] = append(lanesOf[route], i)
			}
		}
	}
	if len(lanesOf) == 0 && in.Count() > 0 {
		return option.Errorf("--stops", `--stops finds a stop's lanes by their property "route", which no line has`)
	}
	stations := stops.Stations(opts.Stops, in.metric, func(route string) bool { return lanesOf[route] != nil })
	var astray []string
	m.marks, astray = stops.Place(ctx, stations, m.paper, m.lanes, lanesOf, r.Report.Gap)
	r.Stops = stops.Layer(m.marks, m.paper, in.Layer.CRS)
	if len(astray) > 0 {
		r.Report.warn("%d of the %d stations are too far from one of their routes to be marked on it, such as %q", len(astray), len(stations), astray[0])
	}
	return ctx.Err()
}

func (m *routeMap) placeNames(ctx context.Context) *labels.Labels {
	return labels.Place(ctx, m.lanes, m.legend, m.marks, printmap.NameSize/m.gap, true)
}

// addPrint tells what a map for paper would not show well, which tiles have no need of.
func (r *Result) addPrint(ctx context.Context) {
	m := r.routeMap
	if points := slices.Concat(slices.Concat(m.lanes.Paths...)...); len(points) > 0 {
		box := paper.Box(0, points...)
		r.Report.hint(hint.Sheet((box.Right()-box.Left())*m.gap, (box.Top()-box.Bottom())*m.gap, m.scale))
	}
	if len(m.marks) > 0 {
		m.legend.NameByEnds(m.marks)
		m.names = m.placeNames(ctx)
		r.Report.hint(hint.Unnamed(m.names.Unnamed, len(m.marks)))
	}
}

func (m *routeMap) writeSVG(w io.Writer, title string) error {
	m.paint()
	names := m.names
	if names == nil {
		names = m.placeNames(context.Background())
	}
	return (&printmap.Map{Title: title, Scale: m.scale, Gap: m.gap, Lanes: m.lanes, Legend: m.legend, Marks: m.marks, Labels: names}).WriteSVG(w)
}
