// Package legend says what each lane of a route map is called, and its colour.
package legend

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/palette"
)

// longestBadge is the most letters that fit on a badge.
const longestBadge = 9

// A Route is an entry of the legend. One with no Badge has no name at all.
type Route struct {
	Badge, Title       string
	Colour, TextColour string
	// Features are the route's lanes.
	Features []int
}

// A Legend has the routes of a layer, in the order of their badges.
type Legend struct {
	Routes []*Route
	// Of has the route of each feature, or nil for one with no lines.
	Of []*Route
}

// New reads the names and colours of the features that have lanes. key names the
// properties that tell the routes apart, if any, and members returns those of
// the input features that a lane was made of, or nil if there is no lane.
func New(layer *geo.Layer, key []string, members func(feature int) []geo.Value) *Legend {
	l := &Legend{Of: make([]*Route, len(layer.Features))}
	known := map[[3]string]*Route{}
	for i, f := range layer.Features {
		sources := members(i)
		if sources == nil {
			continue
		}
		badge, title := names(f.Properties, key)
		if f.Properties.Get("route") == "null" {
			badge, title = sharedNames(sources, badge, title)
		}
		id := [3]string{badge, title, palette.Own(f.Properties)}
		r := known[id]
		if r == nil || badge+title == "" {
			r = &Route{Badge: badge, Title: title, Colour: id[2], TextColour: palette.Valid(f.Properties.Get("text_color").Text())}
			known[id], l.Routes = r, append(l.Routes, r)
		}
		l.Of[i], r.Features = r, append(r.Features, i)
	}
	l.number()
	slices.SortStableFunc(l.Routes, func(a, b *Route) int { return compareNames(a.Badge, b.Badge) })
	return l
}

// qualified is a name that a feed's reader has told from another, as "4 (tram)".
var qualified = regexp.MustCompile(`^(\S+) \(.*\)$`)

func names(properties geo.Value, key []string) (badge, title string) {
	get := func(name string) string { return strings.TrimSpace(properties.Get(name).Text()) }
	var keys []string
	for _, name := range key {
		keys = append(keys, get(name))
	}
	// In OpenStreetMap, route is the kind of route, and ref its number.
	short := cmp.Or(get("ref"), get("route_short_name"))
	if get("route_id") != "" || get("osm_id") == "" && short == "" {
		short = cmp.Or(get("route"), short)
	}
	title = cmp.Or(get("long_name"), get("route_long_name"), get("name"))
	if short == "" && title == "" {
		if short = strings.TrimSpace(strings.Join(keys, " ")); len(key) == 1 && key[0] == "osm_id" {
			short, title = "", "Route "+short
		}
	}
	if match := qualified.FindStringSubmatch(short); match != nil {
		short, title = match[1], strings.TrimSpace(title+strings.TrimPrefix(short, match[1]))
	}
	if utf8.RuneCountInString(short) > longestBadge {
		return "", cmp.Or(title, short)
	}
	return short, title
}

// sharedNames names a lane that several routes of a feed share, as a trunk line's colour does.
func sharedNames(members []geo.Value, badge, title string) (string, string) {
	var routes []string
	for _, properties := range members {
		if route, _ := names(properties, nil); route != "" && !properties.Get("route_id").IsNull() {
			routes = append(routes, route)
		}
	}
	slices.SortFunc(routes, compareNames)
	switch all := strings.Join(slices.Compact(routes), " "); {
	case all == "":
		return badge, title
	case utf8.RuneCountInString(all) <= longestBadge:
		return all, title
	default:
		return routes[0] + "…", all
	}
}

// number gives the routes that have only a title a number that no other has.
func (l *Legend) number() {
	taken := map[string]bool{}
	var untitled []*Route
	for _, r := range l.Routes {
		if taken[r.Badge] = true; r.Badge == "" && r.Title != "" {
			untitled = append(untitled, r)
		}
	}
	slices.SortStableFunc(untitled, func(a, b *Route) int { return compareNames(a.Title, b.Title) })
	n := 0
	for _, r := range untitled {
		for n++; taken[strconv.Itoa(n)]; n++ {
		}
		r.Badge = strconv.Itoa(n)
	}
}

var digits = regexp.MustCompile(`\d+`)

// compareNames puts 9 before 10, and N9 before N10.
func compareNames(a, b string) int {
	padded := func(name string) string {
		return digits.ReplaceAllStringFunc(name, func(n string) string { return strings.Repeat("0", max(0, 10-len(n))) + n })
	}
	return strings.Compare(padded(a), padded(b))
}
