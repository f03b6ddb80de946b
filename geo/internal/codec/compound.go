package codec

import (
	"regexp"
	"strings"

	"github.com/unlap/unlap/geo"
)

// A compound system names a horizontal one and then one for heights: as a URN,
// as a URL, or as EPSG:25832+7837.
var compound = regexp.MustCompile(`(?i)(EPSG[:/][\d.:/]*\d)(?:,crs:|&\d=|\+(?:EPSG:)?\d)`)

// Horizontal returns the name of a system without the part for heights.
func Horizontal(name string) string {
	if match := compound.FindStringSubmatch(name); match != nil {
		return match[1]
	}
	return name
}

// LostHeights warns that a format gets only the code of c, and so loses the
// system for heights that a GeoJSON name or a .prj gives beside it.
func LostHeights(notes *Notes, format *Format, c geo.CRS) {
	if c.EPSG != 0 && format.Name != "geojson" && compound.MatchString(string(c.JSON)) ||
		c.EPSG != 0 && format.Name != "shapefile" && strings.Contains(strings.ToUpper(c.WKT), "VERTCS[") {
		notes.Add("the vertical part of the coordinate system is not kept; the heights are unchanged")
	}
}
