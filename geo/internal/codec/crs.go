package codec

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/crs"
)

// WGS84 is the EPSG code of ordinary longitude and latitude.
const WGS84 = crs.WGS84

// System returns the code and definition of c.
func System(c geo.CRS) crs.System { return crs.System{EPSG: c.EPSG, WKT: c.WKT} }

// FromWKT returns the system that a definition describes.
func FromWKT(wkt string) geo.CRS { return geo.CRS{EPSG: crs.Identify(wkt).EPSG, WKT: wkt} }

// Known reports whether c says anything.
func Known(c geo.CRS) bool { return c.EPSG != 0 || c.WKT != "" || !c.JSON.IsNull() }

// CRSName names c in a message.
func CRSName(c geo.CRS) string {
	switch {
	case c.Assumed:
		return fmt.Sprintf("EPSG:%d (as GeoJSON is when it has no crs)", c.EPSG)
	case c.EPSG != 0:
		return fmt.Sprintf("EPSG:%d", c.EPSG)
	case c.WKT != "":
		return Quote(System(c).Name())
	}
	properties := c.JSON.Get("properties")
	return Quote(cmp.Or(properties.Get("name"), properties, c.JSON).Text())
}

// Agree makes have the system that both it and next describe, or fails.
func Agree(have *geo.CRS, next geo.CRS) error {
	if !Known(*have) {
		if Known(next) || have.JSON == "" {
			*have = next
		}
		return nil
	}
	if !Known(next) || *have == next {
		return nil
	}
	if !sameSystem(*have, next) {
		return fmt.Errorf("the coordinate systems %s and %s differ, and unlap does not reproject; put the features of the first in a file of their own, and use the copy that this makes: %s",
			CRSName(next), CRSName(*have), crs.Reproject("", "", System(next), System(*have)))
	}
	if have.Assumed {
		*have = next
	}
	return nil
}

func sameSystem(a, b geo.CRS) bool {
	return System(a).Same(System(b)) || a.JSON != "" && a.JSON == b.JSON && (a.EPSG == 0 || b.EPSG == 0)
}

// LostCRS warns that a format cannot say what the system is. WGS 84 is what any
// reader will assume.
func LostCRS(notes *Notes, format string, c geo.CRS) {
	if Known(c) && c.EPSG != WGS84 {
		notes.Add(fmt.Sprintf("the coordinate system %s is not kept in %s; the coordinates are unchanged", CRSName(c), format))
	}
}

// LostHeights warns that a format gets only the code of c, and so loses the
// system for heights that a GeoJSON name or a .prj gives beside it.
func LostHeights(notes *Notes, format *Format, c geo.CRS) {
	if c.EPSG != 0 && format.Name != "geojson" && crs.IsCompoundName(string(c.JSON)) ||
		c.EPSG != 0 && format.Name != "shapefile" && strings.Contains(strings.ToUpper(c.WKT), "VERTCS[") {
		notes.Add("the vertical part of the coordinate system is not kept; the heights are unchanged")
	}
}

// Portable returns layer in a form that format can label. A definition that is
// not WKT, such as ArcInfo's, means something only in a .prj file.
func Portable(notes *Notes, format *Format, layer *geo.Layer) *geo.Layer {
	c := layer.CRS
	if c.WKT == "" || crs.IsWKT(c.WKT) || format.Name == "shapefile" {
		return layer
	}
	if c.EPSG == 0 {
		notes.Add(fmt.Sprintf("the coordinate system %s is not kept, since its definition is not WKT; --crs EPSG:N gives it a code", CRSName(c)))
	}
	layer = new(*layer)
	layer.CRS.WKT = ""
	return layer
}
