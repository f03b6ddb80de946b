package csv

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/twpayne/go-polyline"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/geojson"
	"github.com/unlap/unlap/geo/internal/wkx"
	"github.com/unlap/unlap/internal/option"
)

// parseCell reads a geometry in any of the spellings that a table may have.
func (h *header) parseCell(cell string, crs *geo.CRS, slab *codec.Slab, notes *codec.Notes) (geo.Geometry, error) {
	switch cell = strings.TrimSpace(cell); {
	case h.polyline != 0 && isEncoded(cell):
		if err := codec.Agree(crs, geo.CRS{EPSG: codec.WGS84}); err != nil {
			return geo.Geometry{}, err
		}
		return decodePolyline(cell, h.polyline)
	case cell[0] == '{' && !isEncoded(cell):
		return geojson.ParseGeometry(cell, crs, notes)
	}
	g, err := wkx.Parse(cell, crs, slab)
	switch {
	case err != nil && h.polyline != 0:
		err = errNoPolyline
	case err != nil && isPolyline(cell):
		err = option.Errorf("--polyline", "the column %s holds encoded polylines; give --polyline 5, or 6 for Valhalla's and OSRM's polyline6", codec.Quote(h.names[h.geometry]))
	}
	return g, err
}

func isGeoJSON(cell string) bool {
	cell = strings.TrimSpace(cell)
	return strings.HasPrefix(cell, "{") && strings.HasSuffix(cell, "}") && (strings.Contains(cell, `"coordinates"`) || strings.Contains(cell, `"geometries"`))
}

// isEncoded reports whether a cell has only the characters of a polyline.
func isEncoded(cell string) bool {
	return !strings.ContainsFunc(cell, func(r rune) bool { return r < '?' || r > '~' })
}

// Words in capitals decode too, but to places within metres of 0°, 0°. Others start with two long numbers.
var polylineStart = regexp.MustCompile("^([_-~]{3,5}[?-^]){2}")

func isPolyline(cell string) bool {
	cell = strings.TrimSpace(cell)
	if !polylineStart.MatchString(cell) {
		return false
	}
	g, err := decodePolyline(cell, 6)
	return err == nil && g.Len() > 1
}

var errNoPolyline = errors.New(`the cell is no encoded polyline, or is cut short; if it was copied from JSON, each \\ in it must become \`)

// decodePolyline sums the steps as integers, where the library's own sums would drift.
func decodePolyline(cell string, precision int) (geo.Geometry, error) {
	g := geo.Geometry{Type: geo.LineString}
	var latLon [2]int
	for i, rest := 0, []byte(cell); len(rest) > 0 || i%2 == 1; i++ {
		step, after, err := polyline.DecodeInt(rest)
		if err != nil {
			return g, errNoPolyline
		}
		if err := codec.CheckPositions(i/2, len(cell)); err != nil {
			return g, err
		}
		latLon[i%2], rest = latLon[i%2]+step, after
		if g.Coords = append(g.Coords, float64(latLon[i%2])/math.Pow10(precision)); i%2 == 1 {
			slices.Reverse(g.Coords[i-1:])
		}
	}
	if box := codec.BoxOf(&g); !box.FitsLonLat() {
		if precision == 5 {
			return g, option.Errorf("--polyline", "with 5 decimals the polyline leaves the globe; try --polyline 6")
		}
		return g, errors.New("the polyline leaves the globe; it is damaged, or has its longitudes first")
	}
	return g, nil
}
