package features

import (
	"slices"
	"strconv"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
)

// IsFeed reports whether a layer has the properties that a GTFS feed is read with.
func IsFeed(layer *geo.Layer) bool {
	if layer == nil || len(layer.Features) == 0 {
		return false
	}
	p := layer.Features[0].Properties
	return p.Get("shape_id") != "" && p.Get("route_id") != "" && p.Get("route") != ""
}

// TotalTrips gives each feature that has absorbed the lines of a feed the sum of
// their trips. If they are of one route, it takes the colours of the busiest. It
// returns those of the disputed properties that are still null somewhere.
func (l *Lines) TotalTrips(feed *geo.Layer, disputed []string) []string {
	var object attr.Object
	left := map[string]bool{}
	for lane, members := range l.Members {
		f := &l.Layer.Features[lane]
		total, busiest, ok := sumTrips(feed, members)
		for name, value := range f.Properties.All() {
			switch {
			case name == "trips" && ok:
				value = geo.Value(strconv.FormatInt(total, 10))
			case (name == "color" || name == "text_color") && ok && !f.Properties.Get("route").IsNull():
				value = busiest.Get(name)
			}
			left[name] = left[name] || value.IsNull()
			object.Raw(name, value)
		}
		f.Properties = object.Close()
	}
	return slices.DeleteFunc(disputed, func(name string) bool { return !left[name] })
}

// sumTrips fails unless each member has a whole number of them.
func sumTrips(feed *geo.Layer, members []int32) (total int64, busiest geo.Value, ok bool) {
	most := int64(-1)
	for _, member := range members {
		properties := feed.Features[member].Properties
		trips, err := strconv.ParseInt(properties.Get("trips").Text(), 10, 40)
		if err != nil {
			return 0, "", false
		}
		if total += trips; trips > most {
			most, busiest = trips, properties
		}
	}
	return total, busiest, true
}
