package geofile_test

import (
	"os"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo/geofile"
)

// withPrj returns a Shapefile whose .prj holds a text.
func withPrj(t *testing.T, prj string) string {
	shp, _ := converted(t, file(t, "in.wkt", "POINT (400000 5800000)"), "a.shp")
	must(t, os.WriteFile(strings.TrimSuffix(shp, "shp")+"prj", []byte(prj), 0o644))
	return shp
}

func TestAnArcInfoPrjIsKeptOrItsLossNamed(t *testing.T) {
	equal(t, as(t, "wkt", withPrj(t, "Projection UTM\nZone 10\nDatum NAD83\nUnits METERS\n")), "SRID=26910;POINT (400000 5800000)")
	const prj = "Projection    STATEPLANE\nFipszone 3601\nUnits FEET\n"
	for _, name := range []string{"b.gpkg", "b.fgb", "b.geojson", "b.csv"} {
		out, warnings := converted(t, withPrj(t, prj), name)
		mentions(t, warnings, `"Projection STATEPLANE" is not kept`)
		equal(t, readLayer(t, out).CRS.WKT, "")
	}
	out, warnings := converted(t, withPrj(t, prj), "b.shp")
	equal(t, folder(t, out)["b.prj"]+warnings, prj)
}

func TestWGS84WithHeightsMixesWithGeoJSON(t *testing.T) {
	in := file(t, "a.wkt", "SRID=4979;POINT Z (1 2 3)")
	for _, epsg := range []int{0, 4326} {
		_, _, err := try(t, "-", geofile.Options{To: "geojson", EPSG: epsg}, file(t, "b.json", street), in)
		must(t, err)
	}
}

func TestAnOldPrjDoesNotMislabelANewTable(t *testing.T) {
	const prj = `PROJCS["ETRS_1989_UTM_Zone_32N"]`
	for _, c := range []struct{ srid, neighbour, left, warning string }{
		{"SRID=25832;", "a.txt", prj, ""},
		{"SRID=25833;", "a.txt", "", "is deleted"},
		{"", "a.txt", "", "is deleted"},
		{"", "a.shp", prj, ""},
		{"", "a.asc", prj, "belongs to another file"},
	} {
		stem := strings.TrimSuffix(file(t, "a.prj", prj), "a.prj")
		must(t, os.WriteFile(stem+c.neighbour, nil, 0o644))
		_, warnings, err := try(t, stem+"a.csv", geofile.Options{}, file(t, "in.wkt", c.srid+"POINT (400000 5800000)"))
		must(t, err)
		equal(t, folder(t, stem)["a.prj"], c.left)
		if mentions(t, warnings, c.warning); c.warning == "" {
			equal(t, warnings, "")
		}
	}
}
