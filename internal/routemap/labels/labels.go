// Package labels puts the names of stations and the badges of routes on a route
// map, clear of the lanes and of each other. What finds no room is left out.
package labels

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/plane"
	"github.com/unlap/unlap/internal/routemap/legend"
	"github.com/unlap/unlap/internal/routemap/paper"
	"github.com/unlap/unlap/internal/routemap/stops"
)

// Labels are the text of a map.
type Labels struct {
	// Size is the height of the text, in gaps.
	Size   float64
	Names  []Name
	Badges []Badge
}

// A Name is that of a station.
type Name struct {
	Rectangle
	Lines []string
	// Side is where the text lies from its station, along the text and across it:
	// -1, 0 or 1 for each. Its lines are aligned to suit.
	Side plane.Vec
	// Major marks an end of a route.
	Major bool
}

// A Badge is a route's number on its colour.
type Badge struct {
	Rectangle
	Route *legend.Route
}

type placer struct {
	*Labels
	room
	legend *legend.Legend
}

// markRadius is how far, in gaps, a station's mark reaches from its path.
const markRadius = 0.75

// Place labels a map with text of a size, the most useful labels first.
func Place(ctx context.Context, lanes *paper.Lanes, routes *legend.Legend, marks []stops.Mark, size float64) *Labels {
	p := &placer{Labels: &Labels{Size: size}, room: room{lanes: lanes}, legend: routes}
	for _, m := range marks {
		for i, point := range m.Path {
			p.take(around(m.Path[max(i-1, 0)], point, markRadius))
		}
	}
	ends := findEnds(lanes, routes)
	isMajor := func(m *stops.Mark) bool {
		return slices.ContainsFunc(ends, func(e end) bool { return slices.Contains(m.Lanes, e.feature) && m.DistanceTo(e.at) < endReach })
	}
	var major, minor []*stops.Mark
	for i := range marks {
		if m := &marks[i]; isMajor(m) {
			major = append(major, m)
		} else {
			minor = append(minor, m)
		}
	}
	p.nameAll(ctx, major, true)
	p.badgeEnds(ctx, ends)
	p.nameAll(ctx, minor, false)
	p.badgeBundles(ctx)
	return p.Labels
}

func (p *placer) nameAll(ctx context.Context, marks []*stops.Mark, major bool) {
	slices.SortStableFunc(marks, func(a, b *stops.Mark) int { return len(b.Routes) - len(a.Routes) })
	for _, m := range marks {
		if ctx.Err() == nil && m.Name != "" {
			p.name(m, major)
		}
	}
}

// A start is a point to put a label beside, and the way that it had best lie.
type start struct {
	at, out plane.Vec
	// detour is how far it is from the label's subject.
	detour float64
}

// starts returns both edges of the bundle that a mark is on.
func (p *placer) starts(m *stops.Mark) (starts []start) {
	for i, tip := range [2]plane.Vec{m.Path[0], m.Path.Last()} {
		along := m.Along[i*(len(m.Path)-1)]
		_, bundle := p.lanes.Across(tip, along)
		if len(bundle) == 0 {
			bundle = paper.Path{tip}
		}
		starts = append(starts,
			start{bundle[0], along.Left().Times(-1), m.DistanceTo(bundle[0])},
			start{bundle.Last(), along.Left(), m.DistanceTo(bundle.Last())})
		if len(m.Path) == 1 || paper.Distance(bundle[0], m.Path.Last())+paper.Distance(bundle.Last(), m.Path.Last()) < paper.Distance(bundle[0], bundle.Last())+1 {
			break
		}
	}
	return starts
}

// compass has the eight sides that a label may lie on, with what each costs in gaps of distance.
var compass = []struct {
	side plane.Vec
	cost float64
}{
	{plane.Vec{X: 1}, 0}, {plane.Vec{X: -1}, 0.3}, {plane.Vec{Y: 1}, 0.9}, {plane.Vec{Y: -1}, 1},
	{plane.Vec{X: 1, Y: 1}, 0.5}, {plane.Vec{X: 1, Y: -1}, 0.6}, {plane.Vec{X: -1, Y: 1}, 0.7}, {plane.Vec{X: -1, Y: -1}, 0.8},
}

// A spot is a place for a label.
type spot struct {
	Rectangle
	side plane.Vec
	cost float64
	// form is the caller's number for the label's shape.
	form int
}

// spots appends the places for a label of a size beside a start, with its text along a direction.
func (s start) spots(spots []spot, half, along plane.Vec, form int, cost float64) []spot {
	const askew, detour = 4, 0.6 // the costs of lying along the lane, and of a gap of detour
	for _, c := range compass {
		way, _ := along.Times(c.side.X).Add(along.Left().Times(c.side.Y)).Unit()
		if way.Dot(s.out) < -0.1 || along != east && c.side.Y != 0 {
			continue
		}
		for _, distance := range []float64{1.2, 1.7, 2.4, 3.4} {
			centre := s.at.Add(way.Times(distance)).Add(along.Times(c.side.X * half.X)).Add(along.Left().Times(c.side.Y * half.Y))
			spots = append(spots, spot{Rectangle{centre, along, half}, c.side, cost + c.cost + 1.5*distance + askew*(1-way.Dot(s.out)) + detour*s.detour, form})
		}
	}
	return spots
}

// best takes the cheapest spot that is free.
func (p *placer) best(spots []spot) (spot, bool) {
	const padding = 0.15 // in the text's size, between labels
	slices.SortStableFunc(spots, func(a, b spot) int { return cmp.Compare(a.cost, b.cost) })
	i := slices.IndexFunc(spots, func(s spot) bool { return p.isFree(s.Rectangle) })
	if i < 0 {
		return spot{}, false
	}
	padded := spots[i].Rectangle
	padded.Half = padded.Half.Add(plane.Vec{X: 3, Y: 1}.Times(padding * p.Size))
	p.take(padded)
	return spots[i], true
}

// BoldWidth is how much wider bold text is.
const BoldWidth = 1.08

func (p *placer) name(m *stops.Mark, major bool) {
	const slanted, long = 3.5, 0.06 // the costs of text at 45°, and of a gap of width
	forms := [][]string{{m.Name}}
	if lines := wrapped(m.Name); lines != nil {
		forms = append(forms, lines)
	}
	var spots []spot
	for _, s := range p.starts(m) {
		for form, lines := range forms {
			half := plane.Vec{X: max(Width(lines[0]), Width(lines[len(lines)-1])), Y: float64(len(lines)) * LineHeight}.Times(p.Size / 2)
			if major {
				half.X *= BoldWidth
			}
			cost := float64(form) + long*2*half.X
			spots = s.spots(spots, half, east, form, cost)
			spots = s.spots(spots, half, plane.Vec{X: math.Sqrt2 / 2, Y: math.Sqrt2 / 2}, form, cost+slanted)
			spots = s.spots(spots, half, plane.Vec{X: math.Sqrt2 / 2, Y: -math.Sqrt2 / 2}, form, cost+slanted+1)
		}
	}
	if s, ok := p.best(spots); ok {
		p.Names = append(p.Names, Name{s.Rectangle, forms[s.form], s.side, major})
	}
}

// Anchor returns the point of the name's edge that faces its station.
func (n *Name) Anchor() plane.Vec {
	return n.Centre.Sub(n.Along.Times(n.Side.X * n.Half.X)).Sub(n.Along.Left().Times(n.Side.Y * n.Half.Y))
}

// Clockwise returns the degrees that the name is turned by.
func (n *Name) Clockwise() float64 { return math.Round(-paper.Turn(east, n.Along)*180/math.Pi) + 0 }

// anchors are MapLibre's words for the part of a label that faces its point, by Side.
var anchors = [3][3]string{{"top-right", "top", "top-left"}, {"right", "center", "left"}, {"bottom-right", "bottom", "bottom-left"}}

// Layer returns the labels as points with the property text. A name has anchor
// and rotate, and a badge color and text_color. A line under each badge is its plate.
func (l *Labels) Layer(j paper.Projection) *geo.Layer {
	layer := new(geo.Layer)
	var object attr.Object
	add := func(kind geo.Type, points ...plane.Vec) {
		g := geo.Geometry{Type: kind}
		for _, point := range points {
			p := j.Written(point)
			g.Coords = append(g.Coords, p[:]...)
		}
		layer.Features = append(layer.Features, geo.Feature{Properties: object.Close(), Geometry: g})
	}
	for _, n := range l.Names {
		object.Text("text", strings.Join(n.Lines, "\n"))
		object.Text("anchor", anchors[int(n.Side.Y)+1][int(n.Side.X)+1])
		object.Int("rotate", int64(n.Clockwise()))
		add(geo.Point, n.Anchor())
	}
	for _, b := range l.Badges {
		straight := plane.Vec{X: max(b.Half.X-b.Half.Y, b.Half.Y/20)}
		object.Text("color", b.Route.Colour)
		add(geo.LineString, b.Centre.Sub(straight), b.Centre.Add(straight))
		object.Text("text", b.Route.Badge)
		object.Text("color", b.Route.Colour)
		object.Text("text_color", b.Route.TextColour)
		add(geo.Point, b.Centre)
	}
	return layer
}
