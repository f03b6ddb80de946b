package parquet_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo/geofile"
)

func ogr2ogr(t *testing.T, args ...string) {
	t.Helper()
	if out, err := exec.CommandContext(t.Context(), "ogr2ogr", args...).CombinedOutput(); err != nil || strings.Contains(string(out), "ERROR") {
		t.Fatalf("ogr2ogr %q: %v\n%s", args, err, out)
	}
}

func TestWithGDAL(t *testing.T) {
	if out, _ := exec.CommandContext(t.Context(), "ogr2ogr", "--formats").Output(); !strings.Contains(string(out), "Parquet") {
		t.Skip("no GDAL with Parquet is on the PATH")
	}
	source := filepath.Join(t.TempDir(), "in.geojson")
	must(t, os.WriteFile(source, []byte(`{"type":"FeatureCollection","crs":{"type":"name","properties":{"name":"EPSG:2154"}},"features":[
{"type":"Feature","properties":{"big":9007199254740993,"code":"室蘭","list":[1,2]},"geometry":{"type":"LineString","coordinates":[[1,2,3],[4,5,6.5]]}},
{"type":"Feature","properties":{"big":null,"code":null,"list":null},"geometry":null}]}`), 0o644))
	want := read(t, source)
	// Older versions warn of an option that they lack, and write WKB.
	for _, option := range []string{"COMPRESSION=ZSTD", "GEOMETRY_ENCODING=GEOARROW", "USE_PARQUET_GEO_TYPES=ONLY"} {
		folder := t.TempDir()
		theirs, ours, back := filepath.Join(folder, "theirs.parquet"), filepath.Join(folder, "ours.parquet"), filepath.Join(folder, "back.parquet")
		ogr2ogr(t, theirs, source, "-lco", option)
		_, err := geofile.Convert(t.Context(), []string{theirs}, ours, geofile.Options{})
		must(t, err)
		ogr2ogr(t, back, ours, "-spat", "0", "0", "2", "3")
		for path, count := range map[string]int{theirs: 2, ours: 2, back: 1} {
			if got := read(t, path); got.CRS.EPSG != 2154 || !reflect.DeepEqual(got.Features, want.Features[:count]) {
				t.Errorf("with %s, %s has EPSG:%d and %v", option, filepath.Base(path), got.CRS.EPSG, got.Features)
			}
		}
	}
}
