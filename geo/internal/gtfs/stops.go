package gtfs

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

type stop struct {
	id, name, parent string
	at               orb.Point
	placed           bool
}

// A call is a trip's visit to a stop.
type call struct {
	sequence float64
	stop     int32
}

// readCalls gives each trip its calls, in order.
func (f *feed) readCalls(ctx context.Context) error {
	if err := f.each(ctx, "stops.txt", 3, f.addStop, "stop_id", "stop_lon", "stop_lat", "stop_name", "parent_station"); err != nil {
		return err
	}
	for i, s := range f.stops {
		if parent, ok := f.parentOf(s); ok && !s.placed {
			f.stops[i].at, f.stops[i].placed = parent.at, parent.placed
		}
	}
	var unplaced []string
	err := f.each(ctx, "stop_times.txt", 3, func(cells []string) error {
		t := f.tripByID[cells[0]]
		if t == nil || cells[1] == "" { // a call with no stop serves an area, on demand
			return nil
		}
		i, known := f.stopByID[cells[1]]
		if !known || !f.stops[i].placed {
			unplaced = append(unplaced, cells[1])
			return nil
		}
		n, err := sequence.parse(cells[2])
		t.calls = append(t.calls, call{n, i})
		return err
	}, "trip_id", "stop_id", "stop_sequence")
	f.warnOf("stops.txt gives no place for these stops, which are left out: %s", unplaced)
	for _, t := range f.trips {
		slices.SortStableFunc(t.calls, func(a, b call) int { return cmp.Compare(a.sequence, b.sequence) })
	}
	return err
}

func (f *feed) addStop(cells []string) error {
	s := stop{id: cells[0], name: cells[3], parent: cells[4]}
	if cells[1] != "" || cells[2] != "" {
		lon, err1 := longitude.parse(cells[1])
		lat, err2 := latitude.parse(cells[2])
		if err := cmp.Or(err1, err2); err != nil {
			return err
		}
		// Feeds write 0, 0 for a place that they do not know.
		s.at, s.placed = orb.Point{lon, lat}, lon != 0 || lat != 0
	}
	f.stopByID[s.id], f.stops = int32(len(f.stops)), append(f.stops, s)
	return nil
}

func (f *feed) parentOf(s stop) (stop, bool) {
	if i, ok := f.stopByID[s.parent]; ok && s.parent != "" {
		return f.stops[i], true
	}
	return stop{}, false
}

// emitStops makes a point of each stop, with the routes whose drawn trips call there.
func (f *feed) emitStops(ctx context.Context) error {
	if err := f.readCalls(ctx); err != nil {
		return err
	}
	shaped, routesAt := f.shapedRoutes(), make([][]string, len(f.stops))
	for _, t := range f.trips {
		if t.shape == nil && shaped[t.route.name] {
			continue
		}
		for _, c := range t.calls {
			if !slices.Contains(routesAt[c.stop], t.route.name) {
				routesAt[c.stop] = append(routesAt[c.stop], t.route.name)
			}
		}
	}
	layer := &geo.Layer{CRS: geo.CRS{EPSG: codec.WGS84}, Fields: []geo.Field{
		{Name: "stop_id", Type: "TEXT"}, {Name: "name", Type: "TEXT"}, {Name: "station_id", Type: "TEXT"},
		{Name: "station", Type: "TEXT"}, {Name: "routes", Type: "JSON"},
	}}
	var object codec.Properties
	for i, s := range f.stops {
		if routesAt[i] == nil {
			continue
		}
		routes, err := json.Marshal(routesAt[i])
		if err != nil {
			return err
		}
		parent, _ := f.parentOf(s)
		object.Text("stop_id", s.id)
		object.Text("name", cmp.Or(s.name, parent.name, s.id))
		textOrNull(&object, "station_id", s.parent)
		textOrNull(&object, "station", parent.name)
		object.Raw("routes", geo.Value(routes))
		layer.Features = append(layer.Features, geo.Feature{Properties: object.Close(), Geometry: geo.Geometry{Type: geo.Point, Coords: s.at[:]}})
	}
	return f.in.Put(layer)
}
