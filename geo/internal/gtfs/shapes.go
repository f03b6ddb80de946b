package gtfs

import (
	"cmp"
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// A shape is the course of some trips. One that was made from stops has no id.
type shape struct {
	id     string
	points []point
	uses   []use
}

type point struct {
	sequence float64
	at       orb.Point
}

// A use is the trips of one route along one shape.
type use struct {
	route *route
	trips int64
}

func (f *feed) readShapes(ctx context.Context) error {
	err := f.each(ctx, "shapes.txt", 4, f.addPoint, "shape_id", "shape_pt_sequence", "shape_pt_lon", "shape_pt_lat")
	for _, s := range f.shapes {
		slices.SortStableFunc(s.points, func(a, b point) int { return cmp.Compare(a.sequence, b.sequence) })
	}
	return unlessAbsent(err)
}

func (f *feed) addPoint(cells []string) (err error) {
	var numbers [3]float64
	for i, q := range [...]quantity{sequence, longitude, latitude} {
		if numbers[i], err = q.parse(cells[i+1]); err != nil {
			return err
		}
	}
	s := f.shapeByID[cells[0]]
	if s == nil {
		s = &shape{id: cells[0]}
		f.shapeByID[s.id], f.shapes = s, append(f.shapes, s)
	}
	s.points = append(s.points, point{numbers[0], orb.Point{numbers[1], numbers[2]}})
	return nil
}

func (s *shape) add(t *trip) {
	i := slices.IndexFunc(s.uses, func(u use) bool { return u.route == t.route })
	if i < 0 {
		i, s.uses = len(s.uses), append(s.uses, use{route: t.route})
	}
	s.uses[i].trips += max(t.runs, 1)
}

// emitLines makes a feature of each use of each shape.
func (f *feed) emitLines() error {
	f.colourRoutes()
	f.countUses()
	layer := &geo.Layer{CRS: geo.CRS{EPSG: codec.WGS84}, Fields: []geo.Field{
		{Name: "shape_id", Type: "TEXT"}, {Name: "route_id", Type: "TEXT"}, {Name: "route", Type: "TEXT"},
		{Name: "trips", Type: "MEDIUMINT"}, {Name: "color", Type: "TEXT"}, {Name: "text_color", Type: "TEXT"},
		{Name: "long_name", Type: "TEXT"}, {Name: "mode", Type: "TEXT"}, {Name: "agency", Type: "TEXT"},
	}}
	var object codec.Properties
	for _, s := range f.shapes {
		for _, u := range s.uses {
			line := geo.Geometry{Type: geo.LineString, Coords: make([]float64, 0, 2*len(s.points))}
			for _, p := range s.points {
				line.Coords = append(line.Coords, p.at[:]...)
			}
			textOrNull(&object, "shape_id", s.id)
			object.Text("route_id", u.route.id)
			object.Text("route", u.route.name)
			object.Int("trips", u.trips)
			object.Text("color", u.route.colour)
			object.Text("text_color", u.route.textColour)
			textOrNull(&object, "long_name", u.route.longName)
			textOrNull(&object, "mode", u.route.mode)
			textOrNull(&object, "agency", u.route.agency)
			layer.Features = append(layer.Features, geo.Feature{Properties: object.Close(), Geometry: line})
		}
	}
	return f.in.Put(layer)
}

// countUses gives each shape its trips, and tells what is left out.
func (f *feed) countUses() {
	drawn := map[string]bool{}
	for _, t := range f.trips {
		if t.shape != nil {
			t.shape.add(t)
			drawn[t.route.name] = true
		}
	}
	var inPart, wholly, idle, unused []string
	for _, t := range f.trips {
		if t.shape == nil && drawn[t.route.name] {
			inPart = append(inPart, t.route.name)
		} else if t.shape == nil {
			wholly = append(wholly, t.route.name)
		}
	}
	for _, r := range f.routes {
		if !r.hasTrips && !drawn[r.name] {
			idle = append(idle, r.name)
		}
	}
	for _, s := range f.shapes {
		if s.uses == nil {
			unused = append(unused, s.id)
		}
	}
	f.warnOf("these routes are missing altogether, since their trips have neither a shape nor two stops: %s", wholly)
	f.warnOf("these routes are missing altogether, since they have no trips: %s", idle)
	f.warnOf("some trips of these routes have no shape, and are left out: %s", inPart)
	f.warnOf("no trip uses these shapes, which are left out: %s", unused)
}

func textOrNull(object *codec.Properties, name, text string) {
	if text == "" {
		object.Null(name)
	} else {
		object.Text(name, text)
	}
}
