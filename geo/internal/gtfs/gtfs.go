// Package gtfs reads a transit feed as one of two layers: the lines that its
// routes run along, or the stops that they call at.
package gtfs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/unlap/unlap/geo/internal/codec"
)

// Format is a feed in a zip archive or a folder.
var Format = &codec.Format{Name: "gtfs", Medium: codec.Archive, Holds: holds, Read: read}

func holds(name string) bool {
	return name == "shapes.txt" || name == "trips.txt" || name == "routes.txt"
}

// A feed is what has been read so far. Its lists are in the order of the files.
type feed struct {
	in *codec.Input

	agencies  map[string]string // names by id
	routes    []*route
	routeByID map[string]*route
	shapes    []*shape
	shapeByID map[string]*shape
	trips     []*trip
	tripByID  map[string]*trip
	stops     []stop
	stopByID  map[string]int32
}

func read(ctx context.Context, in *codec.Input) error {
	f := &feed{
		in: in, agencies: map[string]string{}, routeByID: map[string]*route{},
		shapeByID: map[string]*shape{}, tripByID: map[string]*trip{}, stopByID: map[string]int32{},
	}
	if err := f.readShapes(ctx); err != nil {
		return err
	}
	f.tolerate(f.readAgencies(ctx), "some agencies go by their ids")
	if err := f.readRoutes(ctx); err != nil {
		return err
	}
	if err := f.readTrips(ctx); err != nil {
		return err
	}
	f.nameRoutes()
	if strings.EqualFold(in.Layer, "stops") {
		return f.emitStops(ctx)
	}
	if in.Layer != "" && !strings.EqualFold(in.Layer, "routes") {
		in.Notes.Add(`the layers of a feed are "routes" and "stops", so --layer is ignored`)
	}
	f.tolerate(f.readFrequencies(ctx), `"trips" may be too low`)
	if err := f.shapeFromStops(ctx); err != nil {
		return err
	}
	return cmp.Or(ctx.Err(), f.emitLines())
}

// tolerate makes a warning of a fault in a file that the lines can do without.
func (f *feed) tolerate(err error, effect string) {
	if unlessAbsent(err) != nil && !errors.Is(err, context.Canceled) {
		f.in.Notes.Add(fmt.Sprintf("%v; %s", err, effect))
	}
}
