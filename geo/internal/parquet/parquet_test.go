package parquet_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/geofile"
)

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// read returns a layer that is to be written to Parquet again.
func read(t *testing.T, path string) *geo.Layer {
	t.Helper()
	layer, _, err := geofile.Read(t.Context(), []string{path}, geofile.Options{To: "parquet"})
	must(t, err)
	return layer
}

func encode(t testing.TB, layer *geo.Layer) (data []byte, warnings string) {
	t.Helper()
	var out bytes.Buffer
	must(t, geofile.Write(t.Context(), "-", layer, geofile.Options{To: "parquet", Stdout: &out, Warn: func(w string) { warnings += w + "\n" }}))
	return out.Bytes(), warnings
}

func decode(t testing.TB, data []byte) (*geo.Layer, error) {
	layer, _, err := geofile.Read(t.Context(), []string{"-"}, geofile.Options{To: "parquet", Stdin: bytes.NewReader(data)})
	return layer, err
}

func again(t *testing.T, layer *geo.Layer) (_ *geo.Layer, warnings string) {
	t.Helper()
	data, warnings := encode(t, layer)
	layer, err := decode(t, data)
	must(t, err)
	return layer, warnings
}

func layerOf(properties ...string) *geo.Layer {
	layer := new(geo.Layer)
	for i, p := range properties {
		layer.Features = append(layer.Features, geo.Feature{Properties: geo.Value(p), Geometry: geo.Geometry{Type: geo.Point, Coords: []float64{float64(i), 0}}})
	}
	return layer
}

func hasProperties(t rapid.TB, layer *geo.Layer, want ...string) {
	t.Helper()
	var got []string
	for _, f := range layer.Features {
		got = append(got, string(f.Properties))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

var typed = []string{
	`{"flag":true,"i8":-128,"u32":4294967295,"u64":18446744073709551615,"f16":-0.5,"f32":0.1,"f64":"Infinity","text":"é\n","blob":"/wA=","id":"00010203-0405-0607-0809-0a0b0c0d0e0f","day":"0001-01-01","time":"00:00:00.001","when":"1969-12-31T23:59:59.999999999Z","never":9223372036854775807,"price":2.50,"class":"major","lists":[[1],[],null],"struct":{"z":1,"a":[{"k":"x"},null]},"map":{"1":"a","2":null}}`,
	`{"flag":null,"i8":null,"u32":0,"u64":0,"f16":null,"f32":null,"f64":-0.0,"text":"","blob":"","id":null,"day":"2020-02-29","time":null,"when":"2023-11-14T22:13:20.123456789Z","never":"1970-01-01T00:00:00","price":-0.01,"class":"minor","lists":[],"struct":{"z":null,"a":null},"map":{}}`,
	`{"flag":false,"i8":127,"u32":null,"u64":1,"f16":2.0,"f32":1.0,"f64":1e+300,"text":null,"blob":null,"id":null,"day":null,"time":"23:59:59.999","when":null,"never":null,"price":null,"class":null,"lists":null,"struct":null,"map":null}`,
}

func TestTypesComeThrough(t *testing.T) {
	for name, want := range map[string][]string{"types": typed, "types-v2": typed, "spark": {`{"when":"1969-12-31T23:59:59.999999999"}`}} {
		before := read(t, "testdata/"+name+".parquet")
		hasProperties(t, before, want...)
		after, warnings := again(t, before)
		if warnings != "" || !reflect.DeepEqual(before.Features, after.Features) || before.CRS != after.CRS {
			t.Errorf("%s changed: %s", name, warnings)
		}
		// The second copy starts from our own spelling of the schema.
		third, _ := again(t, after)
		if !slices.Equal(after.Fields, third.Fields) || !slices.EqualFunc(before.Fields, after.Fields, sameToArrow) {
			t.Errorf("the types of %s changed from\n%v\nto\n%v", name, before.Fields, after.Fields)
		}
	}
}

func sameToArrow(a, b geo.Field) bool {
	x, y := geo.Value(a.Parquet), geo.Value(b.Parquet)
	return a.Name == b.Name && a.Type == b.Type && x.Get("Arrow") == y.Get("Arrow") && x.Get("Categories") == y.Get("Categories")
}

func TestInfinityIsNullForOtherFormats(t *testing.T) {
	var warnings string
	layer, _, err := geofile.Read(t.Context(), []string{"testdata/types.parquet"}, geofile.Options{Warn: func(w string) { warnings += w }})
	if must(t, err); layer.Features[0].Properties.Get("f64") != "null" || !strings.Contains(warnings, `"f64"`) {
		t.Errorf("got %s, with %q", layer.Features[0].Properties, warnings)
	}
}

func TestAValueThatNoLongerFitsChangesTheType(t *testing.T) {
	layer := read(t, "testdata/types.parquet")
	layer.Features[0].Properties = `{"i8":300,"price":2.505,"sources":[0,1]}`
	after, warnings := again(t, layer)
	if p := after.Features[0].Properties; p.Get("i8") != "300" || p.Get("price") != "2.505" || p.Get("sources") != "[0,1]" || !strings.Contains(warnings, `"i8", "price"`) {
		t.Errorf("got %s, with %q", p, warnings)
	}
}

func TestInferredTypes(t *testing.T) {
	for _, c := range []struct{ a, b, wantA, wantB, warning string }{
		{"1", "2.5", "1.0", "2.5", "become real"},
		{"9007199254740993", "-1", "9007199254740993", "-1", ""},
		{"18446744073709551615", "0", "18446744073709551615", "0", ""},
		{"9007199254740993", "0.5", `"9007199254740993"`, `"0.5"`, "too long"},
		{`"a"`, `["a","b"]`, `"a"`, `"[\"a\",\"b\"]"`, "mixed types"},
		{`[1,"a"]`, `[{}]`, `[1,"a"]`, `[{}]`, ""},
		{`{"b":1}`, `{"a":[true]}`, `{"b":1,"a":null}`, `{"b":null,"a":[true]}`, ""},
		{`{"a":1,"a":2}`, `{}`, `{"a":1,"a":2}`, `{}`, ""},
	} {
		after, warnings := again(t, layerOf(`{"v":`+c.a+`}`, `{"v":`+c.b+`}`))
		hasProperties(t, after, `{"v":`+c.wantA+`}`, `{"v":`+c.wantB+`}`)
		if !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s and %s draw %q, not %q", c.a, c.b, warnings, c.warning)
		}
	}
}

func TestOurColumnsGiveWay(t *testing.T) {
	after, _ := again(t, layerOf(`{"geometry":"a","bbox":1}`))
	hasProperties(t, after, `{"geometry":"a","bbox":1}`)
}

// nested draws a type, and returns a generator of its values.
func nested(t *rapid.T, depth int) *rapid.Generator[string] {
	value := rapid.Map(rapid.IntRange(-9, 9), func(n int) string { return fmt.Sprint(n) })
	switch kind := rapid.IntRange(0, min(depth, 2)).Draw(t, "kind"); kind {
	case 1:
		value = rapid.Map(rapid.SliceOfN(nested(t, depth-1), 0, 3), func(items []string) string { return "[" + strings.Join(items, ",") + "]" })
	case 2:
		a, b := nested(t, depth-1), nested(t, depth-1)
		value = rapid.Custom(func(t *rapid.T) string { return `{"b":` + a.Draw(t, "b") + `,"a":` + b.Draw(t, "a") + "}" })
	}
	return rapid.OneOf(value, value, rapid.Just("null"))
}

func TestNestingComesBack(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		rows := rapid.SliceOfN(rapid.Map(nested(r, 5), func(v string) string { return `{"v":` + v + "}" }), 1, 8).Draw(r, "rows")
		after, _ := again(t, layerOf(rows...))
		hasProperties(r, after, rows...)
	})
}

func TestManyPagesAndRowGroups(t *testing.T) {
	rows := make([]string, 70_000)
	for i := range rows {
		rows[i] = fmt.Sprintf(`{"name":"a street with a long name, %d","list":[%s]}`, i, strings.TrimSuffix(strings.Repeat("7,", i%5), ","))
	}
	before := layerOf(rows...)
	if after, _ := again(t, before); !reflect.DeepEqual(before.Features, after.Features) {
		t.Error("the features changed")
	}
}

func TestGeoArrow(t *testing.T) {
	var out strings.Builder
	_, err := geofile.Convert(t.Context(), []string{"testdata/geoarrow.parquet"}, "-", geofile.Options{To: "geojsonseq", Stdout: &out})
	must(t, err)
	for i, want := range []string{`"coordinates":[[[1,2,3],[4,5,6]],[]]`, `"geometry":null`, `"MultiLineString","coordinates":[]`} {
		if line := strings.Split(out.String(), "\n")[i]; !strings.Contains(line, want) {
			t.Errorf("%s lacks %s", line, want)
		}
	}
}

func TestBoundsThatAreNoNumbers(t *testing.T) {
	data, _ := encode(t, layerOf("{}"))
	mended := bytes.Replace(data, []byte("[0,0,0,0]"), []byte("[NaN,NaN]"), 1)
	if _, err := decode(t, mended); err != nil || bytes.Equal(data, mended) {
		t.Errorf("got %v", err)
	}
}

func TestAnUnknownRepetitionIsDamage(t *testing.T) {
	data, _ := encode(t, layerOf(`{"v":1}`))
	// In thrift, the repetition "optional" and then the name.
	_, err := decode(t, bytes.Replace(data, []byte("\x02\x18\x01v"), []byte("\x06\x18\x01v"), 1))
	if err == nil || !strings.Contains(err.Error(), "schema is damaged") {
		t.Errorf("got %v", err)
	}
}

func TestSystems(t *testing.T) {
	for _, c := range []struct {
		crs     geo.CRS
		code    int
		warning string
	}{
		{geo.CRS{}, 0, ""},
		{geo.CRS{EPSG: 4326}, 4326, ""},
		{geo.CRS{EPSG: 2154}, 2154, ""},
		{geo.CRS{EPSG: 999999}, 0, "is not kept"},
		{geo.CRS{WKT: `LOCAL_CS["site",UNIT["metre",1]]`}, 0, "DuckDB"},
	} {
		after, warnings := again(t, &geo.Layer{CRS: c.crs})
		if after.CRS.EPSG != c.code || !strings.Contains(warnings, c.warning) || c.crs.WKT != "" && after.CRS.WKT != c.crs.WKT {
			t.Errorf("%v came back as %v, with %q", c.crs, after.CRS, warnings)
		}
	}
}

func TestFolderOfParts(t *testing.T) {
	folder := t.TempDir()
	for name, properties := range map[string]string{"city=La%20Paz/part-1.parquet": `{"n":2}`, "city=Bern/part-0.parquet": `{"n":1}`, "_old.parquet": `{"n":0}`} {
		path := filepath.Join(folder, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		must(t, geofile.Write(t.Context(), path, layerOf(properties), geofile.Options{}))
	}
	hasProperties(t, read(t, folder), `{"n":1,"city":"Bern"}`, `{"n":2,"city":"La Paz"}`)
	must(t, os.WriteFile(filepath.Join(folder, "cut.parquet"), []byte("PAR1\x15 and no more"), 0o644))
	if _, _, err := geofile.Read(t.Context(), []string{folder}, geofile.Options{}); err == nil || !strings.Contains(err.Error(), `"cut.parquet": it does not end`) {
		t.Errorf("got %v", err)
	}
}

// survives checks that a file is either refused plainly, or gives JSON that can be written again.
func survives(t *testing.T, data []byte) {
	layer, err := decode(t, data)
	if err != nil {
		if strings.ContainsFunc(err.Error(), func(r rune) bool { return r < ' ' }) {
			t.Errorf("control codes in %q", err)
		}
		return
	}
	for _, f := range layer.Features {
		if !json.Valid([]byte(f.Properties)) {
			t.Errorf("invalid JSON: %s", f.Properties)
		}
	}
	encode(t, layer)
}

// Random bytes are hardly ever Parquet, so this changes a few in a sound file.
func FuzzParquet(f *testing.F) {
	var files [][]byte
	for _, name := range []string{"types", "types-v2", "spark", "geoarrow"} {
		data, err := os.ReadFile("testdata/" + name + ".parquet")
		must(f, err)
		for at := 5; at < len(data); at += 101 {
			f.Add(uint8(len(files)), uint16(at), []byte{0xff, 0xff, 0x7f}[at%3:])
		}
		files = append(files, data)
	}
	f.Fuzz(func(t *testing.T, file uint8, at uint16, patch []byte) {
		data := bytes.Clone(files[int(file)%len(files)])
		copy(data[int(at)%len(data):], patch)
		survives(t, data)
	})
}
