package gpkg

import (
	"regexp"
	"strings"
	"time"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/table"
)

// standardTime matches a DATETIME as the standard has it: in UTC, to the millisecond at most.
var standardTime = regexp.MustCompile(`^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d{3})?)?Z$`)

// inUTC returns a time in the standard's form, or false if that would change or invent its instant.
func inUTC(text string) (string, bool) {
	if standardTime.MatchString(text) {
		return text, true
	}
	t, err := time.Parse(time.RFC3339, strings.Replace(text, " ", "T", 1))
	text = t.UTC().Format("2006-01-02T15:04:05.000Z")
	return text, err == nil && t.Nanosecond()%int(time.Millisecond) == 0 && standardTime.MatchString(text)
}

// settleTimes makes text of each DATETIME column whose values that type cannot hold.
func settleTimes(columns *table.Columns, features []geo.Feature, notes *codec.Notes) {
	for k := range columns.List {
		c, moved := &columns.List[k], false
		for i := 0; i < len(features) && c.Type == "DATETIME"; i++ {
			v := features[i].Properties.Get(c.Name)
			if utc, ok := inUTC(v.Text()); ok {
				moved = moved || utc != v.Text()
			} else if !v.IsNull() {
				c.Type, moved = "TEXT", false
				notes.Name("the times in %s are written as text, since a GeoPackage's need a time zone and whole milliseconds", c.Name)
			}
		}
		if moved {
			notes.Name("the times in %s are written in UTC, as a GeoPackage requires", c.Name)
		}
	}
}
