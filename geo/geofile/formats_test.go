package geofile_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/geofile"
)

var binaryNames = []string{"a.gpkg", "a.shp", "a.shp.zip", "a.fgb"}

const twoLines = `{"type":"MultiLineString","coordinates":[[[13.4,52.5,30.5,1],[13.41,52.5,-2,2]],[[13.5,52.5,0,3],[13.5,52.6,1,4]]]}`

var typedFeatures = []string{
	feature(`{"big":9007199254740993,"small":-7,"real":0.30000000000000004,"flag":true,"code":"007","a\"; --":"室蘭"}`, twoLines),
	feature(`{"big":null,"small":null,"real":null,"flag":null,"code":null,"a\"; --":null}`, "null"),
	feature(`{"big":0,"small":0,"real":2.0,"flag":false,"code":"Café","a\"; --":" x"}`, twoLines),
}

func typedFile(t testing.TB, epsg int) string {
	return file(t, "typed.json", fmt.Sprintf(`{"crs":{"type":"name","properties":{"name":"EPSG:%d"}},`, epsg)+collection(typedFeatures...)[1:])
}

func TestTypesAndSystemSurvive(t *testing.T) {
	for _, name := range binaryNames {
		t.Run(name, func(t *testing.T) {
			out, warnings := converted(t, typedFile(t, 25833), name)
			equal(t, warnings, "")
			equal(t, as(t, "geojsonseq", out), strings.Join(typedFeatures, "\n"))
			mentions(t, as(t, "geojson", out), "EPSG::25833")
			again, _ := converted(t, typedFile(t, 25833), name)
			equal(t, fmt.Sprint(folder(t, again)), fmt.Sprint(folder(t, out)))
		})
	}
}

func TestBinaryFormatsGoThroughPipes(t *testing.T) {
	for _, format := range []string{"gpkg", "shapefile", "flatgeobuf"} {
		var piped strings.Builder
		_, err := geofile.Convert(t.Context(), []string{typedFile(t, 4326)}, "-", geofile.Options{To: format, Stdout: &piped})
		must(t, err)
		text, _, err := try(t, "-", geofile.Options{Stdin: strings.NewReader(piped.String())}, "-")
		must(t, err)
		equal(t, text, collection(typedFeatures...))
	}
}

func TestEveryKindOfGeometry(t *testing.T) {
	const shell, hole, island = "(0 0, 0 9, 9 9, 9 0, 0 0)", "(1 1, 8 1, 8 8, 1 8, 1 1)", "((2 2, 2 7, 7 7, 7 2, 2 2), (3 3, 4 3, 4 4, 3 3))"
	for _, wkt := range []string{
		"POINT (1 2)", "POINT Z (1 2 3)", "POINT M (1 2 3)", "MULTIPOINT ZM (1 2 3 4, 5 6 7 8)", "LINESTRING M (1 2 3, 4 5 6)",
		"POLYGON (" + shell + ", " + hole + ")", "MULTIPOLYGON ((" + shell + ", " + hole + "), " + island + ")",
		"GEOMETRYCOLLECTION (POINT (1 2), GEOMETRYCOLLECTION (LINESTRING (1 2, 3 4)))",
	} {
		for _, name := range append(binaryNames, "a.csv") {
			if out, warnings := converted(t, file(t, "in.wkt", wkt), name); strings.Contains(wkt, "COLL") && strings.Contains(name, "shp") {
				mentions(t, warnings, "one kind of geometry")
			} else {
				equal(t, name+as(t, "wkt", out)+warnings, name+wkt)
			}
		}
	}
}

func TestRandomLinesKeepTheirBits(t *testing.T) {
	number := rapid.Map(rapid.Float64Range(-1e12, 1e12), func(v float64) string { return fmt.Sprint(v) })
	position := rapid.Map(rapid.SliceOfN(number, 3, 3), func(v []string) string { return strings.Join(v, " ") })
	names := append([]string{"a.geojson", "a.csv"}, binaryNames...)
	rapid.Check(t, func(r *rapid.T) {
		path := file(t, "in.wkt", "LINESTRING Z ("+strings.Join(rapid.SliceOfN(position, 2, 6).Draw(r, "line"), ",")+")")
		out, _ := converted(t, path, rapid.SampledFrom(names).Draw(r, "name"))
		if got, want := strings.TrimPrefix(as(t, "wkt", out), "SRID=4326;"), as(t, "wkt", path); got != want {
			r.Fatalf("%s became %s", want, got)
		}
	})
}

func TestLossesAreNamed(t *testing.T) {
	path := file(t, "in.json", `{"metadata":1,"crs":{"type":"name","properties":{"name":"EPSG:2154"}},`+collection(
		`{"type":"Feature","id":"x","style":1,"properties":{"mixed":1,"list":[1],"huge":18446744073709551616,"pi":3.14159265358979323846,`+
			`"population_1":1,"population_2":2,"population":3,"essay":"`+strings.Repeat("é", 200)+`"},"geometry":{"type":"LineString","coordinates":[[1,2,3],[4,5]]}}`,
		feature(`{"mixed":"a"}`, `{"type":"Point","coordinates":[1,2]}`))[1:])
	typed := []string{`"mixed" are of mixed`, `"huge" are too long`, `"pi" are rounded`, `the column "id"`}
	for name, words := range map[string][]string{
		"a.wkt":  {"ids are dropped", `"mixed", "list"`},
		"a.csv":  {"EPSG:2154", "no types", `the column "id"`},
		"a.fgb":  typed,
		"a.gpkg": append(typed, `"list" are written as JSON text`),
		"a.shp":  {"EPSG:2154", `"population_1" is renamed "populati_2"`, `"essay" is cut`, `features "1" lose`},
	} {
		_, warnings := converted(t, path, name)
		mentions(t, warnings, append(words, "metadata", "style", "no Z")...)
	}
	_, warnings := converted(t, file(t, "in.wkt", "POINT M (1 2 3)"), "a.geojson")
	mentions(t, warnings, "M values are dropped")
}

func TestGeoPackageKeepsAscendingIDs(t *testing.T) {
	text := `{"type":"Feature","id":1,"properties":{"fid":"a","geom":"b"},"geometry":null}` + "\n" +
		`{"type":"Feature","id":9007199254740993,"properties":{"fid":null,"geom":null},"geometry":null}`
	out, warnings := converted(t, file(t, "in.jsonl", text), "a.gpkg")
	equal(t, as(t, "geojsonseq", out)+warnings, text)
}

func TestGeoPackageLayers(t *testing.T) {
	out := filepath.Join(t.TempDir(), "city?#%.gpkg")
	write := func(wkt, layer string) error {
		_, _, err := try(t, out, geofile.Options{OutLayer: layer}, file(t, "in.wkt", wkt))
		return err
	}
	read := func(layer string) string {
		text, _, err := try(t, "-", geofile.Options{To: "wkt", Layer: layer}, out)
		if err != nil {
			return err.Error()
		}
		return text
	}
	must(t, write("POINT (1 1)", "buses"))
	must(t, write("POINT (2 2)", ""))
	equal(t, read("")+read("buses"), "POINT (2 2)POINT (2 2)")
	must(t, write("POINT (3 3)", `a"; DROP TABLE buses; --`))
	_, warnings, err := try(t, out, geofile.Options{}, file(t, "in.wkt", "POINT (4 4)"))
	must(t, err)
	mentions(t, warnings, `"city?#%" is added`)
	fails(t, write("POINT (5 5)", ""), "--out-layer")
	fails(t, write("POINT (5 5)", "gpkg_contents"), "reserved")
	must(t, write("POINT (6 6)", "BUSES"))
	equal(t, read("buses")+read("city?#%")+read(`a"; DROP TABLE buses; --`), "POINT (6 6)POINT (4 4)POINT (3 3)")
	mentions(t, read(""), "several layers", "--layer")
	mentions(t, read("trams"), "no layer", "BUSES")
	must(t, os.Remove(out))
	must(t, os.WriteFile(out+"-wal", []byte("in use"), 0o644))
	fails(t, write("POINT (7 7)", "buses"), "another program")
}

func TestShapefileCompanions(t *testing.T) {
	out, _ := converted(t, file(t, "in.json", collection(feature(`{"n":"ab"}`, street), feature(`{"n":"cd"}`, street))), "a.shp")
	files := folder(t, out)
	const prj = `PROJCS["Local",GEOGCS["x"]]`
	changed := strings.NewReplacer(" ab", " \xcf\xf0", " cd", "*cd").Replace(files["a.dbf"])
	archive := file(t, "in.zip", zipped(t, map[string]string{
		"data/A.SHP": files["a.shp"], "data/A.DBF": changed, "data/a.cpg": "ANSI 1251\r\n", "data/a.prj": prj, "__MACOSX/data/._A.SHP": "",
	}))
	equal(t, as(t, "geojsonseq", archive), feature(`{"n":"Пр"}`, street))
	viaJSON, _ := converted(t, archive, "b.geojson")
	copied, _ := converted(t, viaJSON, "b.shp")
	equal(t, folder(t, copied)["b.prj"], prj)

	_, _, err := try(t, out, geofile.Options{}, file(t, "in.wkt", streetWKT))
	must(t, err)
	equal(t, folder(t, out)["a.prj"], "") // the old one would mislabel the new shapes
}

func TestGTFS(t *testing.T) {
	feed := map[string]string{
		"feed/routes.txt": "\ufeffroute_id,route_short_name,route_long_name,route_color\r\nA,1,,ff0000\r\nB,,Harbour,\r\n",
		"feed/trips.txt":  "trip_id, route_id, shape_id\n1, B, s\n2, A, s\n3, B, s\n4, A,\n",
		"feed/shapes.txt": "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\ns,52.5,13.41,10\nspare,1,1,1\ns,52.5,13.4,9\n",
	}
	want := feature(`{"shape_id":"s","route_id":"B","route":"Harbour","trips":2,"color":"#332288","text_color":"#FFFFFF","long_name":"Harbour","mode":null,"agency":null}`, street) + "\n" +
		feature(`{"shape_id":"s","route_id":"A","route":"1","trips":1,"color":"#ff0000","text_color":"#FFFFFF","long_name":null,"mode":null,"agency":null}`, street)
	text, warnings, err := try(t, "-", geofile.Options{To: "geojsonseq"}, file(t, "feed.zip", zipped(t, feed)))
	must(t, err)
	equal(t, text, want)
	mentions(t, warnings, `"spare"`, "have no shape")

	unpacked := t.TempDir()
	for name, content := range feed {
		must(t, os.WriteFile(filepath.Join(unpacked, filepath.Base(name)), []byte(content), 0o644))
	}
	equal(t, as(t, "geojsonseq", unpacked), want)

	feed["feed/shapes.txt"] += "s,north,1,11\n"
	_, _, err = try(t, "-", geofile.Options{}, file(t, "feed.zip", zipped(t, feed)))
	fails(t, err, `shapes.txt, line 5: "north" is not a latitude`)
	delete(feed, "feed/shapes.txt")
	_, _, err = try(t, "-", geofile.Options{}, file(t, "feed.zip", zipped(t, feed)))
	fails(t, err, "no shapes.txt")
}

func TestTruncatedFilesAreRefused(t *testing.T) {
	for _, name := range append(binaryNames, "a.geojson", "a.geojsonl.gz") {
		out, _ := converted(t, typedFile(t, 4326), name)
		for member, whole := range folder(t, out) {
			if strings.HasSuffix(member, ".prj") || strings.HasSuffix(member, ".cpg") {
				continue
			}
			path := filepath.Join(filepath.Dir(out), member)
			for n := len(whole) - 2; n >= 0; n -= 1 + len(whole)/60 {
				must(t, os.WriteFile(path, []byte(whole[:n]), 0o644))
				if _, _, err := try(t, "-", geofile.Options{}, out); err == nil {
					t.Errorf("%d of the %d bytes of %s were taken for a whole file", n, len(whole), member)
				}
			}
			must(t, os.WriteFile(path, []byte(whole), 0o644))
		}
	}
}

func TestInputsMustAgreeOnTheirSystem(t *testing.T) {
	lonLat, utm := file(t, "a.json", street), file(t, "b.wkt", "SRID=25833;POINT (400000 5800000)")
	unlabelled := file(t, "c.wkt", "POINT (400000 5800000)")
	_, _, err := try(t, "-", geofile.Options{}, lonLat, utm)
	fails(t, err, "b.wkt", "EPSG:25833 and EPSG:4326", "ogr2ogr")
	_, _, err = try(t, "-", geofile.Options{}, unlabelled, lonLat)
	fails(t, err, "c.wkt", "not longitude and latitude")
	for _, path := range []string{lonLat, utm} {
		_, _, err = try(t, "-", geofile.Options{EPSG: 3857}, path)
		fails(t, err, "ogr2ogr -t_srs EPSG:3857")
	}
	text, warnings, err := try(t, "-", geofile.Options{To: "geojson"}, unlabelled, utm)
	must(t, err)
	mentions(t, text+warnings, "EPSG::25833", "c.wkt: it names no coordinate system")
	text, _, err = try(t, "-", geofile.Options{EPSG: 25832}, unlabelled)
	must(t, err)
	equal(t, text, "SRID=25832;POINT (400000 5800000)")
}

func TestDoubtfulOptionsAreNamed(t *testing.T) {
	path := file(t, "in.wkt", "POINT (400000 5800000)")
	_, warnings, err := try(t, "-", geofile.Options{Layer: "roads", Geometry: "geom", EPSG: 4326}, file(t, "in.json", as(t, "geojson", path)))
	must(t, err)
	mentions(t, warnings, "--layer is ignored", "--geometry is ignored", "not longitude and latitude")
}

func TestMalformedGeometryIsNotWritten(t *testing.T) {
	point := geo.Geometry{Type: geo.Point, Coords: []float64{1, 2}}
	for _, g := range []geo.Geometry{
		{Type: 9},
		{Coords: point.Coords},
		{Type: geo.Polygon, Coords: point.Coords},
		{Type: geo.LineString, Layout: geo.XYZ, Coords: point.Coords},
		{Type: geo.Point, Coords: []float64{1, 2, 3, 4}},
		{Type: geo.LineString, Parts: []geo.Geometry{point}},
		{Type: geo.MultiLineString, Parts: []geo.Geometry{point}},
		{Type: geo.GeometryCollection, Parts: []geo.Geometry{{}}},
	} {
		layer := &geo.Layer{Features: []geo.Feature{{Geometry: point}, {Geometry: g}}}
		fails(t, geofile.Write(t.Context(), filepath.Join(t.TempDir(), "a.wkt"), layer, geofile.Options{}), "feature 1")
	}
}

func TestAPrjGetsWKT1WhereItIsKnown(t *testing.T) {
	prjOf := func(code int) (prj, warnings string) {
		crs := fmt.Sprintf(`{"type":"name","properties":{"name":%q}}`, fmt.Sprintf(`PROJCRS["Grid",ID["EPSG",%d]]`, code))
		in := file(t, "in.geojson", `{"type":"FeatureCollection","crs":`+crs+`,"features":[`+feature("{}", street)+`]}`)
		out, warnings := converted(t, in, "a.shp")
		return folder(t, out)["a.prj"], warnings
	}
	prj, warnings := prjOf(25832)
	mentions(t, prj, `PROJCS["ETRS_1989_UTM_Zone_32N"`)
	equal(t, warnings, "")
	prj, warnings = prjOf(2056)
	equal(t, prj, `PROJCRS["Grid",ID["EPSG",2056]]`)
	mentions(t, warnings, "EPSG:2056 as WKT 2")
}

// A .prj seldom states its code, and whoever gives --crs may be hoping to reproject.
func TestLabellingADefinition(t *testing.T) {
	shp, _ := converted(t, file(t, "in.wkt", "POINT (400000 5800000)"), "a.shp")
	must(t, os.WriteFile(strings.TrimSuffix(shp, "shp")+"prj", []byte(`PROJCS["Local",GEOGCS["ETRS89"],PROJECTION["Transverse_Mercator"],`+
		`PARAMETER["central_meridian",9],PARAMETER["scale_factor",0.9996],PARAMETER["false_easting",500000]]`), 0o644))
	for _, code := range []int{25833, 3857, 4326} {
		_, _, err := try(t, "-", geofile.Options{EPSG: code}, shp)
		fails(t, err, `"Local"`, "ogr2ogr")
	}
	for _, code := range []int{25832, 3044} {
		_, warnings, err := try(t, "-", geofile.Options{EPSG: code}, shp)
		must(t, err)
		mentions(t, warnings, fmt.Sprintf(`"Local" is taken to be EPSG:%d`, code))
	}
}
