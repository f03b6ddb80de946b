package gtfs

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/unlap/unlap/internal/palette"
)

// A route is a row of routes.txt. Rows of one identity are one route to the
// public, and get one name, which no other identity has.
type route struct {
	identity
	id, name, longName string
	colour, textColour string
	hasTrips           bool
}

type identity struct{ number, mode, agency string }

// A register holds the names and colours given out so far. Feeds that are read
// as one layer share it, so that two towns' route 10 stay apart.
type register struct {
	names     map[identity]string
	namesakes map[string][]identity // by number
	colours   map[identity]string
	painted   int // routes that took a colour from the palette
}

func (f *feed) register() *register {
	r, ok := f.in.Shared["gtfs"].(*register)
	if !ok {
		r = &register{names: map[identity]string{}, namesakes: map[string][]identity{}, colours: map[identity]string{}}
		f.in.Shared["gtfs"] = r
	}
	return r
}

func (f *feed) readAgencies(ctx context.Context) error {
	return f.each(ctx, "agency.txt", 1, func(cells []string) error {
		f.agencies[cells[1]] = cells[0]
		return nil
	}, "agency_name", "agency_id")
}

// agency returns the name for an id, which a feed with one agency may leave out.
func (f *feed) agency(id string) string {
	if id == "" && len(f.agencies) == 1 {
		for _, only := range f.agencies {
			return only
		}
	}
	return cmp.Or(f.agencies[id], id)
}

func (f *feed) readRoutes(ctx context.Context) error {
	var miscoloured []string
	err := f.each(ctx, "routes.txt", 1, func(cells []string) error {
		r := f.route(cells[0])
		r.identity = identity{cmp.Or(cells[1], cells[2], r.id), mode(cells[3]), f.agency(cells[4])}
		r.longName, r.colour, r.textColour = cells[2], colour(cells[5]), colour(cells[6])
		if r.colour == "" && cells[5] != "" {
			miscoloured = append(miscoloured, r.number)
		}
		return nil
	}, "route_id", "route_short_name", "route_long_name", "route_type", "agency_id", "route_color", "route_text_color")
	f.warnOf("these routes have a route_color that is not six hex digits, and get another: %s", miscoloured)
	return err
}

// route returns the route with an id, adding it if it is new.
func (f *feed) route(id string) *route {
	r := f.routeByID[id]
	if r == nil {
		r = &route{id: id, identity: identity{number: id, agency: f.agency("")}}
		f.routeByID[id], f.routes = r, append(f.routes, r)
	}
	return r
}

var hexColour = regexp.MustCompile(`^#?([[:xdigit:]]{6})$`)

func colour(cell string) string {
	if match := hexColour.FindStringSubmatch(cell); match != nil {
		return "#" + match[1]
	}
	return ""
}

// The modes of the basic route types, and of the extended ones by their hundreds.
var (
	basicModes = map[int]string{
		0: "tram", 1: "metro", 2: "rail", 3: "bus", 4: "ferry", 5: "cable_tram", 6: "aerial_lift", 7: "funicular",
		11: "trolleybus", 12: "monorail", 405: "monorail",
	}
	extendedModes = map[int]string{
		1: "rail", 2: "coach", 3: "rail", 4: "metro", 5: "metro", 6: "metro", 7: "bus", 8: "trolleybus", 9: "tram",
		10: "ferry", 11: "air", 12: "ferry", 13: "aerial_lift", 14: "funicular", 15: "taxi",
	}
)

// mode names a route_type. One that is not known stays as it is written.
func mode(cell string) string {
	code, err := strconv.ParseFloat(strings.TrimSpace(cell), 64)
	if err != nil {
		return cell
	}
	return cmp.Or(basicModes[int(code)], extendedModes[int(code)/100], cell)
}

// nameRoutes calls each route by its number, adding the mode or the agency where
// another route has that number too.
func (f *feed) nameRoutes() {
	reg := f.register()
	for _, r := range f.routes {
		if r.hasTrips && !slices.Contains(reg.namesakes[r.number], r.identity) {
			reg.namesakes[r.number] = append(reg.namesakes[r.number], r.identity)
		}
	}
	var renamed []string
	for _, r := range f.routes {
		if r.name = r.number; !r.hasTrips {
			continue
		}
		r.name = cmp.Or(reg.names[r.identity], r.nameAmong(reg.namesakes[r.number]))
		if reg.names[r.identity] = r.name; r.name != r.number {
			renamed = append(renamed, r.name)
		}
	}
	f.warnOf("routes that share a number are kept apart by their mode or agency: %s", renamed)
}

func (id identity) nameAmong(namesakes []identity) string {
	var sameMode, sameAgency bool
	for _, other := range namesakes {
		if other != id {
			sameMode, sameAgency = sameMode || other.mode == id.mode, sameAgency || other.agency == id.agency
		}
	}
	mode, agency := cmp.Or(id.mode, "no mode"), cmp.Or(id.agency, "no agency")
	switch {
	case len(namesakes) == 1:
		return id.number
	case !sameMode:
		return id.number + " (" + mode + ")"
	case !sameAgency:
		return id.number + " (" + agency + ")"
	}
	return id.number + " (" + agency + ", " + mode + ")"
}

// colourRoutes gives a colour to the routes that have none, or that of another
// route with their number.
func (f *feed) colourRoutes() {
	reg := f.register()
	var repainted []string
	for _, r := range f.routes {
		if r.colour != "" && reg.isTaken(r.identity, r.colour) {
			r.colour, r.textColour, repainted = "", "", append(repainted, r.name)
		}
		reg.colours[r.identity] = cmp.Or(reg.colours[r.identity], r.colour)
	}
	for _, r := range f.routes {
		if r.colour == "" {
			r.colour, r.textColour = reg.colours[r.identity], ""
		}
		for tries := 0; r.colour == ""; tries++ {
			if next := palette.Nth(reg.painted); tries > palette.Size || !reg.isTaken(r.identity, next) {
				r.colour, reg.colours[r.identity] = next, next
			}
			reg.painted++
		}
		r.textColour = cmp.Or(r.textColour, palette.TextOn(r.colour))
	}
	f.warnOf("these routes have both the number and the colour of another, and get a new colour: %s", repainted)
}

// isTaken reports whether another route with the same number has a colour.
func (reg *register) isTaken(id identity, colour string) bool {
	return slices.ContainsFunc(reg.namesakes[id.number], func(other identity) bool {
		return other != id && strings.EqualFold(reg.colours[other], colour)
	})
}
