// Package stops marks the stations of a timetable on the lanes that call there.
package stops

import (
	"cmp"
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
	"github.com/unlap/unlap/internal/flat"
	"github.com/unlap/unlap/internal/plane"
)

// Stops are one station within these metres of each other: if they have one
// name, if they differ only in a stand's code, or if each is the other's nearest
// stop on a route that calls at both.
const namesakeReach, standReach, facingReach = 250, 90, 70

// stand is a code at the end of a name, as in "Pier Stop A" or "Mill Rd N12".
var stand = regexp.MustCompile(`\s+(\p{Lu}|\p{Lu}?\d{1,3})$`)

// A Station is some stops that the public takes for one.
type Station struct {
	Name        string
	IDs, Routes []string
	At          orb.Point
}

type stop struct {
	id, name, parent string
	// place is the name without a stand's code.
	place  string
	routes []string
	at     orb.Point
}

// Stations groups the points of a layer, which have the properties of a feed's
// stops. Only the routes that are drawn count, and stops with none are left out.
func Stations(layer *geo.Layer, metric crs.Metric, isDrawn func(route string) bool) []Station {
	all := readStops(layer, isDrawn)
	sets := group(all, metric)
	members := flat.Invert(len(all), sets.Names())
	var stations []Station
	for first := range int32(len(all)) {
		if list := members.At(first); len(list) > 0 {
			stations = append(stations, newStation(all, list))
		}
	}
	return stations
}

func readStops(layer *geo.Layer, isDrawn func(route string) bool) (all []stop) {
	for _, f := range layer.Features {
		text := func(name string) string { return f.Properties.Get(name).Text() }
		s := stop{id: text("stop_id"), name: cmp.Or(text("station"), text("name")), parent: text("station_id")}
		// A format with no lists holds them as text, which reads the same here.
		if json.Unmarshal([]byte(text("routes")), &s.routes) != nil || f.Geometry.Type != geo.Point || f.Geometry.Len() == 0 {
			continue
		}
		if s.routes = slices.DeleteFunc(s.routes, func(route string) bool { return !isDrawn(route) }); len(s.routes) > 0 {
			s.at, s.place = f.Geometry.At(0), stand.ReplaceAllString(s.name, "")
			all = append(all, s)
		}
	}
	return all
}

// group unites platforms, namesakes and facing stops.
func group(all []stop, metric crs.Metric) flat.Sets {
	sets, facing := flat.NewSets[int32](len(all)), flat.Filled[int32](len(all), -1)
	index := plane.NewIndex(len(all), func(i int32) orb.Bound { return all[i].at.Bound() })
	for i, s := range all {
		nearest := float64(facingReach)
		// Two feeds may use one id, so even platforms must be near each other.
		index.Search(metric.Pad(s.at.Bound(), 4*namesakeReach), func(j int32) bool {
			t, apart := all[j], metric.Distance(s.at, all[j].at)
			switch sharesRoute := slices.ContainsFunc(s.routes, func(r string) bool { return slices.Contains(t.routes, r) }); {
			case int(j) == i:
			case s.parent != "" && t.parent != "":
				if s.parent == t.parent || s.name == t.name && apart <= facingReach {
					sets.Unite(int32(i), j)
				}
			case s.name == t.name && s.name != "" && apart <= namesakeReach:
				sets.Unite(int32(i), j)
			case apart <= standReach && s.place == t.place && s.name != "":
				sets.Unite(int32(i), j)
			case sharesRoute && (apart < nearest || apart == nearest && j < facing[i]):
				nearest, facing[i] = apart, j
			}
			return true
		})
	}
	for i, j := range facing {
		if j >= 0 && int(facing[j]) == i {
			sets.Unite(int32(i), j)
		}
	}
	return sets
}

func newStation(all []stop, members []int32) Station {
	var station Station
	var names []string
	first := all[members[0]].at
	station.At = first
	for _, i := range members {
		s := all[i]
		names, station.IDs = append(names, s.name), append(station.IDs, s.id)
		for _, route := range s.routes {
			if !slices.Contains(station.Routes, route) {
				station.Routes = append(station.Routes, route)
			}
		}
		for axis := range 2 {
			station.At[axis] += (s.at[axis] - first[axis]) / float64(len(members))
		}
	}
	station.Name = commonName(names)
	return station
}

// commonName returns the words that all names begin with, as in "Mill Rd N12"
// and "Mill Rd S40", or the shortest name if these are under half of it.
func commonName(names []string) string {
	shortest := slices.MinFunc(names, func(a, b string) int { return cmp.Compare(len(a), len(b)) })
	all := strings.Fields(shortest)
	words := all
	for _, name := range names {
		other, n := strings.Fields(name), 0
		for n < min(len(words), len(other)) && words[n] == other[n] {
			n++
		}
		words = words[:n]
	}
	common := strings.TrimRight(strings.Join(words, " "), " -–,/(@&")
	if len(words) == len(all) || len(words) < 2 || 2*len(common) < len(shortest) || strings.Count(common, "(") != strings.Count(common, ")") {
		return shortest
	}
	return common
}
