package geofile_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/geofile"
)

// row returns a file of points along the x axis, whose property n is their number.
func row(t *testing.T, name string, count int) string {
	layer := new(geo.Layer)
	for n := range count {
		layer.Features = append(layer.Features, geo.Feature{Properties: geo.Value(fmt.Sprintf(`{"n":%d}`, n)), Geometry: geo.FromOrb(orb.Point{float64(n), 0})})
	}
	path := filepath.Join(t.TempDir(), name)
	must(t, geofile.Write(t.Context(), path, layer, geofile.Options{}))
	return path
}

func between(west, east float64) *orb.Bound {
	return &orb.Bound{Min: orb.Point{west, -1}, Max: orb.Point{east, 1}}
}

func TestFiltersKeepTheNumbersOfFeatures(t *testing.T) {
	for _, name := range []string{"a.geojson", "a.csv", "a.gpkg", "a.fgb", "a.shp", "a.parquet"} {
		path := row(t, name, 3000)
		layer, _, err := geofile.Read(t.Context(), []string{path, path}, geofile.Options{BBox: between(2500, 2502), Where: []string{"n!=2501"}})
		must(t, err)
		equal(t, fmt.Sprint(name, layer.Numbers, layer.Features[1].Geometry.Coords), name+"[2500 2502 5500 5502] [2502 0]")
	}
}

func TestABoxSkipsRowGroups(t *testing.T) {
	path := row(t, "a.parquet", 66_000)
	data := []byte(contents(t, path))
	clear(data[100:200]) // in the first row group
	must(t, os.WriteFile(path, data, 0o644))
	layer, _, err := geofile.Read(t.Context(), []string{path}, geofile.Options{BBox: between(65_990, 65_990)})
	must(t, err)
	equal(t, fmt.Sprint(layer.Numbers), "[65990]")
	_, _, err = geofile.Read(t.Context(), []string{path}, geofile.Options{})
	fails(t, err, "row group 0", `the column "n"`)
}

func TestFiltersExplainThemselves(t *testing.T) {
	const feed = "../../samples/gtfs"
	_, _, err := try(t, "-", geofile.Options{Where: []string{"ruote=1"}}, feed)
	fails(t, err, `did you mean "route"?`)
	_, warnings, err := try(t, "-", geofile.Options{BBox: between(20, 30)}, row(t, "a.geojson", 3))
	must(t, err)
	mentions(t, warnings, "no feature meets --bbox", "0,0,2,0")
	// One input with the property is enough.
	text, _, err := try(t, "-", geofile.Options{Where: []string{"n=1"}, To: "wkt"}, file(t, "a.wkt", "POINT (9 9)"), row(t, "a.csv", 3))
	must(t, err)
	equal(t, text, "POINT (1 0)")
}

func TestSystemsThatDifferComeWithACommand(t *testing.T) {
	a, b := typedFile(t, 4326), typedFile(t, 25833)
	for _, opts := range []geofile.Options{{}, {EPSG: 4326}} {
		_, _, err := try(t, "-", opts, a, b)
		if fails(t, err, "ogr2ogr -t_srs EPSG:4326 "); !strings.HasSuffix(err.Error(), "-reprojected.gpkg "+b) {
			t.Errorf("got %v", err)
		}
	}
}
