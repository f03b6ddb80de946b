package geofile_test

import (
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"github.com/unlap/unlap/geo/geofile"
)

const (
	streetWKT = "LINESTRING (13.4 52.5, 13.41 52.5)"
	streetHex = "0102000020E610000002000000CDCCCCCCCCCC2A400000000000404A4052B81E85EBD12A400000000000404A40"
)

func encoded(t *testing.T, e encoding.Encoding, text string) string {
	text, err := e.NewEncoder().String(text)
	must(t, err)
	return text
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	cafe, bare := feature(`{"name":"Café"}`, street), feature("{}", street)
	table := "name,wkt\nCafé,\"" + streetWKT + "\"\n"
	for _, c := range []struct{ name, content, want string }{
		{"bom.geojson", "\ufeff" + collection(cafe), cafe},
		{"powershell.geojson", encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), cafe), cafe},
		{"unmarked.json", encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), cafe), cafe},
		{"windows.json", encoded(t, charmap.Windows1252, cafe), cafe},
		{"indented.json", strings.NewReplacer(":", " : ", ",", ",\r\n\t").Replace(collection(cafe)), cafe},
		{"slips.json", `{"geometry":{"coordinates":[["13.4",52.5,null],[13.41,"52,5"]],"type":"linestring"},"type":"FEATURE"}`, bare},
		{"php.json", feature("[]", street), bare},
		{"python.json", feature(`{"a":NaN,"b":"NaN"}`, street), feature(`{"a":null,"b":"NaN"}`, street)},
		{"jq.json", "[" + cafe + "]", cafe},
		{"geometry.json", street, bare},
		{"separators.geojsons", "\x1e" + cafe + "\n\x1e" + street, cafe + "\n" + bare},
		{"joined.ndjson", cafe + "\r\r\ufeff" + collection(bare), cafe + "\n" + bare},
		{"packed.geojson.gz", gzipped(t, cafe), cafe},

		{"lines.wkt", "# roads\r\nlinestring\r\n(\r\n  +13.4\t52.5,\r\n  1.341e+1 52.5\r\n);\r\n\r\n", bare},
		{"mac.wkt", streetWKT + "\r" + streetWKT, bare + "\n" + bare},
		{"copy.txt", "\\\\x" + streetHex + "\n\\N\n", bare + "\n" + feature("{}", "null")},
		{"psql.txt", "  st_astext\n------------\n " + streetWKT + "\n(1 row)\n\n", bare},
		{"quoted.wkt", `"SRID=4326;` + streetWKT + `"`, bare},
		{"timed.wkt", " geom\n------\n " + streetWKT + "\n(1 Zeile)\n\nTime: 0.4 ms\n", bare},
		{"column.wkt", "WKT\r\n\"" + streetWKT + "\"\r\n", bare},
		{"qgis.wkt", "wkt_geom\tname\n" + streetWKT + "\tCafé\n", cafe},
		{"mysql.wkt", "+------+---+\n| name | g |\n+------+---+\n| Café | " + streetWKT + " |\n+------+---+\n1 row in set (0.00 sec)\n", cafe},
		{"word.wkt", "“LINESTRING (13.4\u00a052.5, 13.41 52.5)”\nNULL", bare + "\n" + feature("{}", "null")},
		{"commas.wkt", "LINESTRING (13,4 52,5, 13,41 52,5)", bare},

		{"excel.csv", encoded(t, charmap.Windows1252, strings.ReplaceAll(table, "\n", "\r\n")), cafe},
		{"excel.txt", encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "name\twkt\r\nCafé\t"+streetWKT), cafe},
		{"mac.csv", strings.ReplaceAll(table, "\n", "\r"), cafe},
		{"titles.csv", "Routes, 2026 edition\n\n" + table + "\n,\n", cafe},
		{"hint.csv", "sep=:\nname:route\nCafé:" + streetWKT, cafe},
		{"spaces.csv", "wkt, name\n\"" + streetWKT + "\", Café\n", cafe},
		{"unquoted.csv", "wkt,name\n" + streetWKT + ",Café\n", cafe},
		{"ewkt.csv", "name;the_geom;\nCafé;SRID=4326;" + streetWKT + ";\n", cafe},
		{"psql.csv", " name |  geom\n------+------\n Café | " + streetHex + "\n(1 row)\n", cafe},
		{"joined.csv", table + "\ufeff" + table, cafe + "\n" + cafe},
		{"late.csv", "name,line\nnone,\n" + table[9:], feature(`{"name":"none"}`, "null") + "\n" + cafe},
		{"lookup.csv", table + "none,#N/A\n", cafe + "\n" + feature(`{"name":"none"}`, "null")},
		{"headless.csv", "7," + streetHex, feature(`{"field_1":"7"}`, street)},
		{"cells.csv", "a;a;wkt;b\n007;\"x;\"\"y\"\"\r\nz\";" + streetWKT + "; 0,70\n", feature(`{"a":"007","a_2":"x;\"y\"\r\nz","b":" 0,70"}`, street)},
		{"header.csv", "name,wkt\n", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			equal(t, as(t, "geojsonseq", file(t, c.name, c.content)), c.want)
			piped, _, err := try(t, "-", geofile.Options{To: "geojsonseq", Stdin: strings.NewReader(c.content)}, "-")
			must(t, err)
			equal(t, piped, c.want)
		})
	}
}

func TestDoubtfulTablesAreNamed(t *testing.T) {
	for content, want := range map[string]string{
		"Roads 2026\n" + streetWKT:                `"Roads 2026" is taken for a header`,
		"name,wkt\n" + `"a \"b\" c",` + streetWKT: "needs doubling",
	} {
		_, warnings := converted(t, file(t, "in.txt", content), "a.geojson")
		mentions(t, warnings, want)
	}
}

func TestOptionsOverruleDetection(t *testing.T) {
	path := file(t, "in.csv", encoded(t, japanese.ShiftJIS, "名前,from,to\n室蘭,POINT (1 2),POINT (3 4)\n"))
	_, _, err := try(t, "-", geofile.Options{}, path)
	fails(t, err, "line 2", "--geometry", `"from", "to"`)
	text, _, err := try(t, "-", geofile.Options{Geometry: "TO", Encoding: "cp932"}, path)
	must(t, err)
	equal(t, text, "WKT,名前,from\n\"POINT (3 4)\",室蘭,\"POINT (1 2)\"")
	_, _, err = try(t, "-", geofile.Options{Encoding: "klingon"}, path)
	fails(t, err, "klingon", "--encoding")
}

func TestBadText(t *testing.T) {
	good := feature("{}", street)
	line := func(coordinates string) string { return `{"type":"LineString","coordinates":` + coordinates + "}" }
	for _, c := range []struct{ name, content, want string }{
		{"a.geojson", "\ufeff \n", ": the file is empty"},
		{"a.geojson", "// roads\n" + good, "line 1: JSON allows no comment"},
		{"a.geojson", collection(good, feature(`{/* it's "odd */}`, street)), "line 3: JSON allows no comment"},
		{"a.geojson", collection(good, ""), "line 4: JSON allows no trailing comma"},
		{"a.geojson", collection(good, feature(`{"a":1,}`, street)), "line 3, feature 1: JSON allows no trailing comma"},
		{"a.geojson", `{"type":"FeatureCollection","features":[],}`, "trailing comma"},
		{"a.geojson", collection(good + good), "expected a comma"},
		{"a.geojson", collection("null"), "expected a feature"},
		{"a.geojson", collection(street), `only objects of the type "Feature"`},
		{"a.geojson", `{"features":[]}`, `no "type"`},
		{"a.geojson", `{'type':'Point'}`, "double quotes"},
		{"a.geojson", `{"type":"Feature","geom":` + street + "}", `no member called "geometry"`},
		{"a.geojson", `{"type":"GeometryCollection","geometries":[null]}`, "must be an object"},
		{"a.geojson", line("[1,2]"), "[[x,y],...]"},
		{"a.geojson", line("[[null,5],[1,1]]"), "not a finite number"},
		{"a.geojson", line("[[3],[1,1]]"), "only one number"},
		{"a.geojson", line("[[1e999,0],[1,1]]"), "coordinate +Inf"},
		{"a.geojson", feature(`{"a":`+strings.Repeat("[", 300), street), "nested more than 256"},
		{"a.geojsonl", good + "\n" + good[:len(good)-1] + "\n" + good, "line 3: invalid JSON"},
		{"a.geojson.gz", gzipped(t, collection(good))[:50], "gzip data is cut short"},
		{"a.geojson", "SQLite format 3\x00", "--from gpkg"},
		{"a.wkt", streetWKT + "\nLINESTRING (0 0, 1 1\n" + streetWKT, "line 2: a bracket in the WKT is never closed"},
		{"a.wkt", "LINESTRING (0 0, 2e12 1)", "limit of ±1e12"},
		{"a.wkt", "CIRCULARSTRING (0 0, 1 1, 2 0)", "CONVERT_TO_LINEAR"},
		{"a.wkt", strings.Repeat("GEOMETRYCOLLECTION(", 300), "nested more than 256"},
		{"a.wkt", strings.Repeat("010700000001000000", 300), "nested more than 256"},
		{"a.wkt", "0102000000FFFFFFFF", "cut short or damaged"},
		{"a.wkt", "SRID=4326;POINT (1 2)\nSRID=3857;POINT (1 2)", "line 2: the coordinate systems EPSG:3857 and EPSG:4326 differ"},
		{"a.wkt", streetWKT + "\n7\t" + streetWKT + "\tx", "--from csv"},
		{"a.wkt", streetWKT + " " + streetWKT, "a line of its own"},
		{"a.wkt", "LINESTRING(1 2,3 4,,,,,)", "expected a position"},
		{"a.wkt", "LINESTRNG EMPTY\n" + streetWKT, "line 1: expected WKT"},
		{"a.wkt", "LINESTRING (0 0 1 1)", "a comma may be missing"},
		{"a.wkt", "LINESTRING (0 0, 1 1 2 2)", "4 numbers where 2 are due"},
		{"a.wkt", "LINESTRING (0,0 1,1)", "decimal points"},
		{"a.wkt", "LINESTRING (0 0, 1 l)", `"l" is not a number`},
		{"a.wkt", "LINESTRING (NaN 0, 1 1)", "not a finite number"},
		{"shapes.txt", "shape_id,shape_pt_lat\n1,2\n", "feed's folder"},
		{"a.txt", "POLYLINE (0 0, 1 1)\n" + streetWKT, "line 1"},
		{"a.csv", "name,lat,lon\nx,1,2\n", "--geometry"},
		{"a.csv", "name,wkt\r\nx,POINT (1 2)\r\n\"y,POINT (1 2)\r\n", "line 3: a quote is never closed"},
		{"a.csv", "wkt,name\nPOINT (1 2),x,y\n", "line 2, feature 0: the row has 3 cells"},
		{"a.csv", "wkt,a,b\nPOINT (1 2),x", "cut short"},
		{"a.csv", "name,line\nx,POINT (1 2\ny,POINT (1 2)\n", "line 2, feature 0"},
		{"a.json", `{"features":[{"geometry":{"paths":[]}}]}`, "Esri JSON"},
		{"a.dbf", "\x03abc", "name the .shp"},
		{"a.kml", "<kml/>", "--from"},
	} {
		_, _, err := try(t, "-", geofile.Options{}, file(t, c.name, c.content))
		if placed, ok := errors.AsType[*geofile.Error](err); !ok || !strings.HasSuffix(placed.Path, c.name) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.80q gave %v, not %q", c.content, err, c.want)
		}
	}
}

type endless string

func (e endless) Read(p []byte) (n int, err error) {
	for n+len(e) <= len(p) || n == 0 {
		n += copy(p[n:], e)
	}
	return n, nil
}

func TestRecordLimit(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads 256 MiB")
	}
	stdin := io.MultiReader(strings.NewReader("name,wkt\nx,POINT (1 2)\n\""), endless(strings.Repeat("x", 4096)))
	_, _, err := try(t, "-", geofile.Options{Stdin: stdin}, "-")
	fails(t, err, "line 3", "256 MiB")
}

func TestGeoJSONIsKeptAsSpelled(t *testing.T) {
	text := `{"type":"FeatureCollection","name":"a b","crs":{"type":"name","properties":{"name":"EPSG:25833"}},"features":[
{"type":"Feature","id":9007199254740993,"properties":{"z":2.50,"a":[1e2,{}],"\u00e9":"<\"&>"},"geometry":` + street + `,"style":{"w":1}},
{"type":"Feature","id":"0","properties":null,"geometry":{"type":"MultiLineString","coordinates":[[[1,2,3,4],[5,6]],[],[[-0,0.1]]],"note":true}},
{"type":"Feature","properties":{},"geometry":{"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[]}]},"features":[]}
],"revision":3,"bbox":[-1,0,20.0,60]}`
	equal(t, as(t, "geojson", file(t, "in.json", text)), text)
}

func TestBoxesAreKeptTrue(t *testing.T) {
	path := file(t, "in.json", `{"type":"FeatureCollection","bbox":[170,0,-170,1],"features":[`+
		`{"type":"Feature","bbox":[0,0,0,0,0,0],"geometry":{"type":"LineString","bbox":[170,0,-170,1],"coordinates":[[171,0,5],[-172,1,6]]}}]}`)
	layer, _, err := geofile.Read(t.Context(), []string{path}, geofile.Options{})
	must(t, err)
	layer.Features[0].Geometry.Coords[4] = 2
	must(t, geofile.Write(t.Context(), path, layer, geofile.Options{}))
	mentions(t, contents(t, path), `"bbox":[171,0,-172,2]},"bbox":[-172,0,5,171,2,6]}`, `],"bbox":[171,0,-172,2]}`)
}

func TestWKTDimensions(t *testing.T) {
	for in, want := range map[string]string{
		"LINESTRINGM(1 2 3,4 5 6)":                                   "LINESTRING M (1 2 3, 4 5 6)",
		"multipoint(1 2 3 4)":                                        "MULTIPOINT ZM (1 2 3 4)",
		"SRID=25832;MULTIPOLYGON Z EMPTY":                            "SRID=25832;MULTIPOLYGON Z EMPTY",
		"GEOMETRYCOLLECTION M (POINT (1 2 3))":                       "GEOMETRYCOLLECTION M (POINT M (1 2 3))",
		"GEOMETRYCOLLECTION (POINT(1 2),POINT Z(1 2 3))":             "GEOMETRYCOLLECTION Z (POINT Z (1 2 0), POINT Z (1 2 3))",
		"POINT M (1 2 1700000000000)":                                "POINT M (1 2 1700000000000)",
		"00000007D13FF000000000000040000000000000004008000000000000": "POINT M (1 2 3)",
	} {
		equal(t, as(t, "wkt", file(t, "in.wkt", in)), want)
	}
}

func TestInvalidShapesReadBack(t *testing.T) {
	want := feature("{}", `{"type":"LineString","coordinates":[[1,2,3,4]]}`) + "\n" +
		feature("{}", `{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1]]]}`)
	for _, name := range []string{"a.wkt", "a.csv", "a.gpkg"} {
		out, _ := converted(t, file(t, "in.geojsonl", want), name)
		equal(t, as(t, "geojsonseq", out), want)
	}
}

func TestFormulasAreGuarded(t *testing.T) {
	path := file(t, "in.json", feature(`{"=a":"=1+1","b":" +cmd","c":"-2+3","d":"@SUM(A1)","@id":"@id","e":"-5","f":"-0,5","g":"-","h":"x;=1"}`, "null"))
	text, warnings, err := try(t, "-", geofile.Options{To: "csv"}, path)
	must(t, err)
	equal(t, text, "WKT,'=a,b,c,d,@id,e,f,g,h\n"+`,'=1+1,' +cmd,'-2+3,"'@SUM(A1)",@id,-5,"-0,5",-,"x;=1"`)
	mentions(t, warnings, `"=a", "b", "c", "d" that`, "--verbatim")
	text, _, err = try(t, "-", geofile.Options{To: "csv", Verbatim: true}, path)
	must(t, err)
	mentions(t, text, "WKT,=a,", "\n,=1+1,")
}

func TestCSVHeaderHasLateColumns(t *testing.T) {
	path := file(t, "in.json", collection(feature(`{"a":"1"}`, "null"), `{"type":"Feature","id":7,"properties":{"WKT":"2","id":"3"},"geometry":null}`))
	equal(t, as(t, "csv", path), "_WKT,a,_id,WKT,id\n,1,,,\n,,7,2,3")
}

// Records that straddle the pieces of a long file are the ones at risk.
func TestLongFilesOnAnyNumberOfCores(t *testing.T) {
	var features []string
	for i := range 9000 {
		features = append(features, feature(fmt.Sprintf(`{"n":"%d]}\"é\n%s"}`, i, strings.Repeat("x", i%97)), street))
	}
	features[4000] = feature(`{"n":"`+strings.Repeat("y", 700_000)+`"}`, street)
	path, want := file(t, "in.json", collection(features...)), strings.Join(features, "\n")
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, cores := range []int{1, 5} {
		runtime.GOMAXPROCS(cores)
		for _, name := range []string{"a.geojson.gz", "a.geojsons", "a.tsv"} {
			out, _ := converted(t, path, name)
			equal(t, as(t, "geojsonseq", out), want)
		}
	}
	_, _, err := try(t, "-", geofile.Options{}, file(t, "in.json", collection(append(features, feature("1", street))...)))
	fails(t, err, "line 9002, feature 9000")
	_, _, err = try(t, "-", geofile.Options{}, file(t, "in.wkt", strings.Repeat(streetWKT+"\r\n", 20_000)+"POINT (1)"))
	fails(t, err, "line 20001:")
}
