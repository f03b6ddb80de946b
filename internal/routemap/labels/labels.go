// Package labels puts the names of stations and the badges of routes on a route
// map, clear of the lanes and of each other. What finds no room is left out.
package labels

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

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
	// Unnamed are the stations whose names found no room.
	Unnamed []string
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
	// Leader is a line from the station, or nil if the name is beside it.
	Leader paper.Path
}

// A Badge is a route's number on its colour.
type Badge struct {
	Rectangle
	Route *legend.Route
}

type placer struct {
	*Labels
	room
	legend    *legend.Legend
	marks     []stops.Mark
	markIndex *plane.Index
	// captions has that of each mark.
	captions []caption
	leaders  bool
}

// markRadius is how far, in gaps, a station's mark reaches from its path.
const markRadius = 0.75

// Place labels a map with text of a size, the most useful labels first. With
// leaders, a name that has no room at its station may stand further off.
func Place(ctx context.Context, lanes *paper.Lanes, routes *legend.Legend, marks []stops.Mark, size float64, leaders bool) *Labels {
	p := &placer{Labels: &Labels{Size: size}, room: room{lanes: lanes}, legend: routes, marks: marks, leaders: leaders}
	p.markIndex = plane.NewIndex(len(marks), func(i int32) orb.Bound { return paper.Box(0, marks[i].Path...) })
	var major, minor []*caption
	p.captions = make([]caption, len(marks))
	for k, m := range marks {
		for i, point := range m.Path {
			p.take(around(m.Path[max(i-1, 0)], point, markRadius), nil)
		}
		if p.captions[k] = (caption{mark: &marks[k], major: m.Ends != nil}); m.Name != "" && m.Ends != nil {
			major = append(major, &p.captions[k])
		} else if m.Name != "" {
			minor = append(minor, &p.captions[k])
		}
	}
	p.nameAll(ctx, major)
	p.badgeEnds(ctx, findEnds(lanes, routes))
	p.nameAll(ctx, minor)
	for _, c := range slices.Concat(major, minor) {
		if c.spot == nil && p.hasNamesake(c) {
			continue
		}
		if c.spot == nil && leaders && ctx.Err() == nil {
			p.lead(c)
		}
		if c.spot == nil {
			p.Unnamed = append(p.Unnamed, c.mark.Name)
		} else {
			p.Names = append(p.Names, Name{c.spot.Rectangle, c.forms[c.spot.form], c.spot.side, c.major, c.leader})
		}
	}
	p.badgeBundles(ctx)
	return p.Labels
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
		if len(m.Path) == 1 || plane.Distance(bundle[0], m.Path.Last())+plane.Distance(bundle.Last(), m.Path.Last()) < plane.Distance(bundle[0], bundle.Last())+1 {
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

func sortSpots(spots []spot) {
	slices.SortStableFunc(spots, func(a, b spot) int { return cmp.Compare(a.cost, b.cost) })
}

// padded returns a label's rectangle with the space that others keep from it.
func (p *placer) padded(r Rectangle) Rectangle {
	const padding = 0.15 // in the text's size
	r.Half = r.Half.Add(plane.Vec{X: 3, Y: 1}.Times(padding * p.Size))
	return r
}

// best takes the cheapest spot that is free.
func (p *placer) best(spots []spot) (spot, bool) {
	sortSpots(spots)
	i := slices.IndexFunc(spots, func(s spot) bool { return p.isFree(s.Rectangle) })
	if i < 0 {
		return spot{}, false
	}
	p.take(p.padded(spots[i].Rectangle), nil)
	return spots[i], true
}

// Anchor returns the point of the name's edge that faces its station.
func (n *Name) Anchor() plane.Vec { return n.anchor(n.Side) }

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
