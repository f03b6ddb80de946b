package geofile_test

import (
	"database/sql"
	"os"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/geofile"
)

func readLayer(t *testing.T, path string) *geo.Layer {
	t.Helper()
	layer, _, err := geofile.Read(t.Context(), []string{path}, geofile.Options{})
	must(t, err)
	return layer
}

func execute(t *testing.T, path, statements string) {
	t.Helper()
	db, err := sql.Open("sqlite", path)
	must(t, err)
	_, err = db.ExecContext(t.Context(), statements)
	must(t, err)
	must(t, db.Close())
}

func TestACompoundSystemIsItsHorizontalPart(t *testing.T) {
	const url = "http://www.opengis.net/def/crs"
	for _, name := range []string{
		"urn:ogc:def:crs,crs:EPSG::4258,crs:EPSG::7837", "EPSG:4258+7837",
		url + "-compound?1=" + url + "/EPSG/0/4258&2=" + url + "/EPSG/0/7837",
	} {
		in := file(t, "in.geojson", `{"type":"FeatureCollection","crs":{"properties":{"name":"`+name+`"}},"features":[`+feature("{}", street)+`]}`)
		out, warnings := converted(t, in, "a.wkt")
		mentions(t, contents(t, out), "SRID=4258;")
		mentions(t, warnings, "vertical part")
		out, warnings = converted(t, in, "a.geojson")
		mentions(t, contents(t, out), name)
		equal(t, warnings, "")
	}
}

func TestAPrjBesideATableIsReadUnlessItIsAShapefiles(t *testing.T) {
	table := file(t, "a.csv", "WKT\nPOINT (400000 5800000)\n")
	stem := strings.TrimSuffix(table, "csv")
	must(t, os.WriteFile(stem+"prj", []byte(`PROJCS["ETRS_1989_UTM_Zone_32N"],VERTCS["DHHN2016"]`), 0o644))
	out, warnings := converted(t, table, "a.wkt")
	mentions(t, contents(t, out), "SRID=25832;")
	mentions(t, warnings, "vertical part")
	must(t, os.WriteFile(stem+"shp", nil, 0o644))
	equal(t, readLayer(t, table).CRS.WKT, "")
}

func TestAReplacedLayerKeepsItsViews(t *testing.T) {
	in := file(t, "in.geojsonl", `{"type":"Feature","id":5,"properties":{},"geometry":`+street+`}`)
	out, _ := converted(t, in, "roads.gpkg")
	execute(t, out, `ALTER TABLE roads RENAME fid TO ogc_fid; ALTER TABLE roads RENAME geom TO shape;
		UPDATE gpkg_geometry_columns SET column_name = 'shape'; CREATE VIEW v AS SELECT ogc_fid, shape FROM roads`)
	_, _, err := try(t, out, geofile.Options{OutLayer: "roads"}, out)
	must(t, err)
	execute(t, out, `SELECT * FROM v`)
	equal(t, string(readLayer(t, out).Features[0].ID), "5")
}

func TestALostEpochIsNamed(t *testing.T) {
	in, _ := converted(t, file(t, "in.geojson", street), "a.gpkg")
	execute(t, in, `ALTER TABLE gpkg_spatial_ref_sys ADD epoch DOUBLE; UPDATE gpkg_spatial_ref_sys SET epoch = 2021.5`)
	_, warnings := converted(t, in, "b.gpkg")
	mentions(t, warnings, "epoch", "2021.5")
}

func TestADateStaysOneThroughFlatGeobuf(t *testing.T) {
	layer := &geo.Layer{
		Fields:   []geo.Field{{Name: "d", Type: "DATE"}, {Name: "t", Type: "DATETIME"}},
		Features: []geo.Feature{{Properties: `{"d":"2024-02-29","t":"2024-02-29T10:00:00Z"}`}},
	}
	in := file(t, "a.fgb", "")
	must(t, geofile.Write(t.Context(), in, layer, geofile.Options{}))
	out, _ := converted(t, in, "a.gpkg")
	fields := readLayer(t, out).Fields
	equal(t, fields[0].Type+" "+fields[1].Type, "DATE DATETIME")
}

func TestZippedFeeds(t *testing.T) {
	feed := map[string]string{
		`x\routes.txt`: "route_id\nA\n", `x\trips.txt`: "route_id,shape_id\nA,s\n",
		`x\shapes.txt`: "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\ns,52.5,13.4,1\ns,52.5,13.41,2\n",
	}
	mentions(t, as(t, "geojsonseq", file(t, "feed.zip", zipped(t, feed))), street)
	feed["gis/routes.shp"] = ""
	_, _, err := try(t, "-", geofile.Options{}, file(t, "feed.zip", zipped(t, feed)))
	fails(t, err, "both", "--from gtfs")
}

func TestWriteRefusesWhatIsNoLayer(t *testing.T) {
	out := file(t, "a.geojson", "old")
	fails(t, geofile.Write(t.Context(), out, nil, geofile.Options{}), "nil")
	fails(t, geofile.Write(t.Context(), out, &geo.Layer{Features: []geo.Feature{{Properties: "[1]"}}}, geofile.Options{}), "feature 0", "object")
	equal(t, contents(t, out), "old")
}
