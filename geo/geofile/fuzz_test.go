package geofile_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo/geofile"
)

// survives checks that input is either refused in one printable line, or becomes
// valid GeoJSON and goes into the other formats and back.
func survives(t *testing.T, path, format string, data []byte) {
	layer, _, err := geofile.Read(t.Context(), []string{path}, geofile.Options{From: format, Stdin: bytes.NewReader(data)})
	if err != nil {
		if strings.ContainsFunc(err.Error(), func(r rune) bool { return r < ' ' }) {
			t.Errorf("control codes in %q", err)
		}
		return
	}
	var text bytes.Buffer
	must(t, geofile.Write(t.Context(), "-", layer, geofile.Options{Stdout: &text}))
	if !json.Valid(text.Bytes()) {
		t.Errorf("invalid JSON: %s", &text)
	}
	// Choosing by length keeps a run fast, and the same for the same input.
	to := []string{"wkt", "csv", "shapefile", "flatgeobuf"}[len(data)%4]
	text.Reset()
	must(t, geofile.Write(t.Context(), "-", layer, geofile.Options{To: to, Stdout: &text}))
	if len(layer.Features) > 0 {
		_, _, err = geofile.Read(t.Context(), []string{"-"}, geofile.Options{From: to, Stdin: &text})
		must(t, err)
	}
}

func fuzz(f *testing.F, format string, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) { survives(t, "-", format, data) })
}

const everyKind = "SRID=4326;GEOMETRYCOLLECTION ZM (POINT ZM (1 2 3 4), MULTIPOLYGON ZM (((0 0 0 0, 0 9 0 0, 9 9 0 0, 0 0 0 0))), MULTIPOINT ZM (1 2 3 4))"

func FuzzGeoJSON(f *testing.F) {
	fuzz(f, "geojson", contents(f, typedFile(f, 4326)), as(f, "geojsonseq", file(f, "in.wkt", everyKind)),
		`{"bbox":[1,2,0,3],"type":"Point","coordinates":["1",2e0,null]}`)
}

func FuzzWKT(f *testing.F) {
	fuzz(f, "wkt", everyKind, "multilinestring m\n((1 2 3,4 5 6),EMPTY)\n\\N", streetHex)
}

func FuzzWKB(f *testing.F) {
	for _, seed := range []string{streetHex, "010700000001000000010400000001000000" + "00000007D13FF000000000000040000000000000004008000000000000"} {
		data, err := hex.DecodeString(seed)
		must(f, err)
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) { survives(t, "-", "wkt", hex.AppendEncode(nil, data)) })
}

func FuzzCSV(f *testing.F) {
	fuzz(f, "", "sep=;\ntitle\na;wkt;\n\"x\"\"\n\";POINT (1 2)\n", as(f, "csv", typedFile(f, 4326)), "a\tgeom\r\xe9\t"+streetHex)
}

func FuzzFlatGeobuf(f *testing.F) {
	typed, _ := converted(f, typedFile(f, 4326), "a.fgb")
	nested, _ := converted(f, file(f, "in.wkt", everyKind), "a.fgb")
	fuzz(f, "flatgeobuf", contents(f, typed), contents(f, nested))
}

// Most of a GeoPackage is empty, so this changes single bytes among those in use.
func FuzzGeoPackage(f *testing.F) {
	typed, _ := converted(f, typedFile(f, 4326), "a.gpkg")
	sound := contents(f, typed)
	var used []int
	for i := range len(sound) {
		if sound[i] != 0 {
			used = append(used, i)
		}
	}
	f.Add(uint16(0), byte('S'), uint16(len(used)-1), byte(0xff))
	f.Fuzz(func(t *testing.T, i uint16, a byte, j uint16, b byte) {
		data := []byte(sound)
		data[used[int(i)%len(used)]], data[used[int(j)%len(used)]] = a, b
		survives(t, "-", "gpkg", data)
	})
}

func FuzzShapefile(f *testing.F) {
	for _, source := range []string{typedFile(f, 4326), file(f, "in.wkt", everyKind)} {
		out, _ := converted(f, source, "a.shp")
		files := folder(f, out)
		f.Add([]byte(files["a.shp"]), []byte(files["a.shx"]), []byte(files["a.dbf"]))
	}
	f.Fuzz(func(t *testing.T, shp, shx, dbf []byte) {
		survives(t, folderOf(t, map[string][]byte{"a.shp": shp, "a.shx": shx, "a.dbf": dbf}), "", shp)
	})
}

func FuzzGTFS(f *testing.F) {
	f.Add([]byte("route_id,route_color\nA,ff0000\n"), []byte("route_id,shape_id\nA,s\n"), []byte("shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\ns,1,2,3\n"))
	f.Fuzz(func(t *testing.T, routes, trips, shapes []byte) {
		survives(t, folderOf(t, map[string][]byte{"routes.txt": routes, "trips.txt": trips, "shapes.txt": shapes}), "", shapes)
	})
}

func folderOf(t *testing.T, files map[string][]byte) string {
	path := t.TempDir()
	for name, data := range files {
		if len(data) > 0 {
			must(t, os.WriteFile(filepath.Join(path, name), data, 0o644))
		}
	}
	return path
}
