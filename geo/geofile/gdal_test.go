package geofile_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo/geofile"
)

// gdal runs one of GDAL's programs, or skips the test.
func gdal(t *testing.T, program string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skipf("%s is not on the PATH", program)
	}
	var stderr strings.Builder
	command := exec.CommandContext(t.Context(), program, args...)
	command.Stderr = &stderr
	out, err := command.Output()
	if err != nil || strings.Contains(stderr.String(), "ERROR") {
		t.Fatalf("%s %q: %v\n%s", program, args, err, &stderr)
	}
	return string(out)
}

// meaning returns the features of a file with numbers and keys in one spelling and order.
func meaning(t *testing.T, path string) string {
	var layer struct {
		Features []struct {
			Properties map[string]json.RawMessage
			Geometry   any
		}
	}
	must(t, json.Unmarshal([]byte(as(t, "geojson", path)), &layer))
	for _, f := range layer.Features {
		// Versions of GDAL differ in whether they write a null or leave it out.
		maps.DeleteFunc(f.Properties, func(_ string, v json.RawMessage) bool { return string(v) == "null" })
	}
	text, err := json.Marshal(layer)
	must(t, err)
	return string(text)
}

func TestWithGDAL(t *testing.T) {
	const lines = `{"type":"MultiLineString","coordinates":[[[13.4,52.5,30.5],[13.41,52.5,-2]],[[13.5,52.5,0],[13.5,52.6,1]]]}`
	source := file(t, "in.geojson", `{"crs":{"type":"name","properties":{"name":"EPSG:25833"}},`+collection(
		feature(`{"big":9007199254740993,"real":-1234.125,"code":"室蘭","day":"2024-02-29"}`, lines),
		feature(`{"big":null,"real":null,"code":null,"day":null}`, lines))[1:])
	for extension, flags := range map[string][]string{".gpkg": nil, ".shp": {"-lco", "ENCODING=CP932"}, ".fgb": nil} {
		t.Run(extension, func(t *testing.T) {
			theirs, back := filepath.Join(t.TempDir(), "theirs"+extension), filepath.Join(t.TempDir(), "back.geojson")
			gdal(t, "ogr2ogr", append(flags, theirs, source)...)
			mentions(t, as(t, "geojson", theirs), "EPSG::25833")
			if extension != ".fgb" { // whose index reorders features, and whose dates gain a time
				equal(t, meaning(t, theirs), meaning(t, source))
			}
			mentions(t, as(t, "geojson", theirs), `{"big":9007199254740993,"real":-1234.125,"code":"室蘭","day":"2024-02-29`, lines)
			ours, _ := converted(t, source, "ours"+extension)
			gdal(t, "ogr2ogr", back, ours)
			equal(t, meaning(t, back), meaning(t, source))
			mentions(t, contents(t, back), "EPSG::25833")
		})
	}
}

func TestGDALReadsMeasures(t *testing.T) {
	for _, name := range binaryNames {
		ours, _ := converted(t, file(t, "in.wkt", "LINESTRING ZM (1 2 3 4, 5 6 7 8)"), name)
		mentions(t, gdal(t, "ogrinfo", "-al", ours), "LINESTRING ZM (1 2 3 4,5 6 7 8)")
	}
}

func TestGDALKnowsOurSystems(t *testing.T) {
	for _, epsg := range []int{4326, 4258, 4269, 4277, 4283, 4674, 3857, 27700, 25828, 25837, 26901, 26923, 32601, 32760, 2154} {
		name := "a.shp"
		if epsg == 2154 { // it has no definition here, and needs none there
			name = "a.gpkg"
		}
		ours, _ := converted(t, file(t, "in.wkt", fmt.Sprintf("SRID=%d;POINT (1 2)", epsg)), name)
		mentions(t, gdal(t, "ogrinfo", "-al", "-so", ours), fmt.Sprintf("\n    ID[\"EPSG\",%d]", epsg))
	}
}

func TestReplacingALayerThatGDALMade(t *testing.T) {
	path := filepath.Join(t.TempDir(), "city.gpkg")
	source := file(t, "in.geojson", feature(`{"tags":{"a":[1]},"day":"2024-02-29"}`, street))
	gdal(t, "ogr2ogr", path, source, "-nln", "buses")
	for _, out := range []string{path, filepath.Join(t.TempDir(), "copy.gpkg")} {
		_, _, err := try(t, out, geofile.Options{OutLayer: "buses"}, path)
		must(t, err)
		mentions(t, gdal(t, "ogrinfo", "-al", "-spat", "13", "52", "14", "53", out), "Feature Count: 1", "tags: String(JSON)", "day: Date")
		equal(t, meaning(t, out), meaning(t, source))
	}
}
