// Package gtfs reads the shapes of a transit feed, with the routes that use them.
package gtfs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/rows"
	"github.com/unlap/unlap/geo/internal/table"
)

// Format is a feed in a zip archive or a folder.
var Format = &codec.Format{
	Name:   "gtfs",
	Medium: codec.Archive,
	Holds:  func(name string) bool { return name == "shapes.txt" || name == "trips.txt" || name == "routes.txt" },
	Read:   read,
}

// palette is Paul Tol's muted scheme, which colour-blind readers can tell apart.
var palette = []string{"#332288", "#CC6677", "#117733", "#DDCC77", "#88CCEE", "#882255", "#44AA99", "#999933", "#AA4499"}

var hexColour = regexp.MustCompile(`^#?([[:xdigit:]]{6})$`)

type route struct{ name, colour string }

// A use is the trips of one route along one shape.
type use struct {
	route string
	trips int64
}

type point struct{ sequence, lon, lat float64 }

type shape struct {
	id     string
	points []point
}

type feed struct {
	in      *codec.Input
	routes  map[string]route
	colours map[string]string // by name, for routes that have none
	uses    map[string][]use
	shapes  []shape
	index   map[string]int
}

func read(ctx context.Context, in *codec.Input) error {
	f := feed{in: in, routes: map[string]route{}, colours: map[string]string{}, uses: map[string][]use{}, index: map[string]int{}}
	if err := f.each(ctx, "shapes.txt", 4, f.addPoint, "shape_id", "shape_pt_sequence", "shape_pt_lon", "shape_pt_lat"); err != nil {
		return err
	}
	if err := f.each(ctx, "routes.txt", 1, f.addRoute, "route_id", "route_short_name", "route_long_name", "route_color"); err != nil {
		return err
	}
	if err := f.each(ctx, "trips.txt", 2, f.addTrip, "route_id", "shape_id"); err != nil {
		return err
	}
	return f.emit()
}

func (f *feed) path(file string) (string, error) {
	found := slices.DeleteFunc(slices.Clone(f.in.Names), func(name string) bool { return !strings.EqualFold(path.Base(name), file) })
	switch {
	case len(found) > 1:
		return "", fmt.Errorf("it holds several feeds (%s); unpack it and name their folders", codec.List(found))
	case len(found) == 1:
		return found[0], nil
	case file == "shapes.txt":
		return "", errors.New("the feed has no shapes.txt, and so no lines; a map matcher such as pfaedle can make one from the stops")
	}
	return "", fmt.Errorf("the feed has no %s", file)
}

// each calls add with the named cells of each row of a file. The first few columns are required.
func (f *feed) each(ctx context.Context, file string, required int, add func(cells []string) error, names ...string) error {
	name, err := f.path(file)
	if err != nil {
		return err
	}
	r, err := f.in.Files.Open(name)
	if err != nil {
		return err
	}
	err = cmp.Or(f.scan(ctx, r, required, add, names), r.Close())
	if fault, ok := errors.AsType[*codec.Fault](err); ok {
		return fmt.Errorf("%s, line %d: %w", file, fault.Line, fault.Err)
	} else if err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	return nil
}

func (f *feed) scan(ctx context.Context, file io.Reader, required int, add func([]string) error, names []string) error {
	w, err := codec.NewWindow(file, f.in.Encoding)
	if err != nil {
		return err
	}
	r := rows.Reader{Dialect: rows.Dialect{Separator: separator(w.Buf), Padded: true}, W: w, Notes: f.in.Notes}
	header, err := r.Next()
	if err == io.EOF {
		return errors.New("the file is empty")
	} else if err != nil {
		return err
	}
	columns, cells := make([]int, len(names)), make([]string, len(names))
	for i, name := range names {
		columns[i] = slices.IndexFunc(header.Cells, func(cell string) bool { return strings.EqualFold(strings.TrimSpace(cell), name) })
		if columns[i] < 0 && i < required {
			return fmt.Errorf("there is no column %s", name)
		}
	}
	for ctx.Err() == nil {
		row, err := r.Next()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		if row.Unended && len(row.Cells) <= slices.Max(columns[:required]) {
			return codec.AtLine(row.Line, errors.New("the file seems to be cut short"))
		}
		for i, column := range columns {
			cells[i] = row.Cell(column)
		}
		if err := add(cells); err != nil {
			return codec.AtLine(row.Line, err)
		}
	}
	return ctx.Err()
}

// separator is a comma, unless a spreadsheet has saved the file its own way.
func separator(text []byte) byte {
	if i := slices.IndexFunc(text, func(c byte) bool { return c == ',' || c == ';' || c == '\t' }); i >= 0 {
		return text[i]
	}
	return ','
}

func (f *feed) addPoint(cells []string) error {
	var numbers [3]float64
	for i, what := range [...]string{"sequence number", "longitude", "latitude"} {
		v, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(cells[i+1]), ",", ".", 1), 64)
		if limit := [...]float64{1e18, 180, 90}[i]; err != nil || !(-limit <= v && v <= limit) {
			return fmt.Errorf("%s is not a %s", codec.Quote(cells[i+1]), what)
		}
		numbers[i] = v
	}
	i, ok := f.index[cells[0]]
	if !ok {
		i = len(f.shapes)
		f.index[cells[0]], f.shapes = i, append(f.shapes, shape{id: cells[0]})
	}
	f.shapes[i].points = append(f.shapes[i].points, point{numbers[0], numbers[1], numbers[2]})
	return nil
}

func (f *feed) addRoute(cells []string) error {
	r := route{name: cmp.Or(cells[1], cells[2], cells[0])}
	if match := hexColour.FindStringSubmatch(cells[3]); match != nil {
		r.colour = "#" + match[1]
	} else {
		if cells[3] != "" {
			f.in.Notes.Name("these routes have a route_color that is not six hex digits, and get another: %s", r.name)
		}
		if f.colours[r.name] == "" {
			f.colours[r.name] = palette[len(f.colours)%len(palette)]
		}
		r.colour = f.colours[r.name]
	}
	f.routes[cells[0]] = r
	return nil
}

func (f *feed) addTrip(cells []string) error {
	routeID, shapeID := cells[0], cells[1]
	if _, ok := f.routes[routeID]; !ok {
		f.in.Notes.Name("routes.txt lacks the routes %s, which go by their ids", routeID)
		if err := f.addRoute([]string{routeID, "", "", ""}); err != nil {
			return err
		}
	}
	if _, ok := f.index[shapeID]; !ok {
		f.in.Notes.Name("some trips of these routes have no shape, and are left out: %s", f.routes[routeID].name)
		return nil
	}
	uses := f.uses[shapeID]
	i := slices.IndexFunc(uses, func(u use) bool { return u.route == routeID })
	if i < 0 {
		i, uses = len(uses), append(uses, use{route: routeID})
		f.uses[shapeID] = uses
	}
	uses[i].trips++
	return nil
}

func (f *feed) emit() error {
	layer := &geo.Layer{CRS: geo.CRS{EPSG: codec.WGS84}, Fields: []geo.Field{
		{Name: "shape_id", Type: "TEXT"}, {Name: "route_id", Type: "TEXT"}, {Name: "route", Type: "TEXT"},
		{Name: "trips", Type: "MEDIUMINT"}, {Name: "color", Type: "TEXT"},
	}}
	var object table.Object
	for _, s := range f.shapes {
		if f.uses[s.id] == nil {
			f.in.Notes.Name("no trip uses these shapes, which are left out: %s", s.id)
		}
		slices.SortStableFunc(s.points, func(a, b point) int { return cmp.Compare(a.sequence, b.sequence) })
		for _, u := range f.uses[s.id] {
			line := geo.Geometry{Type: geo.LineString, Coords: make([]float64, 0, 2*len(s.points))}
			for _, p := range s.points {
				line.Coords = append(line.Coords, p.lon, p.lat)
			}
			object.Text("shape_id", s.id)
			object.Text("route_id", u.route)
			object.Text("route", f.routes[u.route].name)
			object.Int("trips", u.trips)
			object.Text("color", f.routes[u.route].colour)
			layer.Features = append(layer.Features, geo.Feature{Properties: object.Close(), Geometry: line})
		}
	}
	return f.in.Put(layer)
}
