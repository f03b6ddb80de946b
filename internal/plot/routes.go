package plot

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/palette"
)

// A route is the features that a reader follows as one, from before to after,
// even if they were cut or joined. A feature with no name is a route of its own.
type route struct{ name, colour string }

// Name returns what a person would call a feature, or "".
func Name(properties geo.Value) string {
	return attr.FirstOf(properties, strings.TrimSpace, "name", "fullname", "ref", "route", "id")
}

func (s *Scene) routeName(properties geo.Value) string {
	if len(s.RouteBy) == 0 {
		return attr.FirstOf(properties, strings.TrimSpace, "route", "name", "fullname", "ref", "id")
	}
	var values []string
	for _, property := range s.RouteBy {
		values = append(values, properties.Get(property).Text())
	}
	return strings.TrimSpace(strings.Join(values, " "))
}

// findRoutes gives each shape its route and its colour.
func (f *figure) findRoutes() {
	before, leaders := f.layers[0], f.leaders()
	known := map[route]int{} // tram 4 is not bus 4 if their colours differ
	for i := range before {
		s, leader := &before[i], before[leaders[i]].Properties
		r := route{f.routeName(leader), palette.Asked(leader)}
		if _, seen := known[r]; !seen || r.name == "" {
			known[r] = len(f.routes)
			f.routes = append(f.routes, route{r.name, cmp.Or(r.colour, f.routeColour(len(f.routes)))})
		}
		s.route = known[r]
		s.colour = cmp.Or(palette.Asked(s.Properties), f.routes[s.route].colour)
		if len(f.RouteBy) > 0 {
			s.name = cmp.Or(r.name, s.name)
		}
	}
	if f.After == nil {
		return
	}
	for i := range f.layers[1] {
		s := &f.layers[1][i]
		if sources := f.sources(i); len(sources) > 0 && !f.Merged {
			first := &before[sources[0]]
			s.number, s.name, s.route, s.colour = first.number, first.name, first.route, first.colour
		}
		s.colour = cmp.Or(palette.Asked(s.Properties), s.colour)
	}
}

// leaders returns, for each feature of Before, the first that shares its lane.
func (f *figure) leaders() []int {
	leaders := make([]int, len(f.Before.Features))
	for i := range leaders {
		leaders[i] = i
	}
	for lane := 0; lane < len(f.Sources) && !f.Merged; lane++ {
		for _, i := range f.sources(lane) {
			leaders[i] = f.Sources[lane][0]
		}
	}
	return leaders
}

func (f *figure) routeColour(i int) string {
	if f.Plain {
		return plainColour
	}
	return distinctColour(i)
}

// parties names the first few features of a finding.
func (f *figure) parties(features []int) string {
	const named = 3
	var names []string
	for _, i := range features[:min(named, len(features))] {
		name := "#" + strconv.Itoa(f.Before.Number(i))
		if i >= 0 && i < len(f.layers[0]) && f.layers[0][i].name != "" {
			name += " “" + f.layers[0][i].name + "”"
		}
		names = append(names, name)
	}
	if len(features) > named {
		names = append(names, strconv.Itoa(len(features)-named)+" more")
	}
	return strings.Join(names, ", ")
}
