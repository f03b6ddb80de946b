package gpkg

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/codec/codectest"
	"github.com/unlap/unlap/internal/atomicfile"
)

var must, mentions = codectest.Must, codectest.Mentions

// roads returns a layer with a line for each object of properties.
func roads(properties ...geo.Value) *geo.Layer {
	layer := new(geo.Layer)
	for i, p := range properties {
		layer.Features = append(layer.Features, codectest.Line(p, float64(i), 0, float64(i)+3, 4))
	}
	return layer
}

func put(t *testing.T, path, name string, layer *geo.Layer) error {
	_, err := codectest.Write(t, Format, &codec.Output{Path: path, Layer: name}, layer)
	return err
}

func get(t *testing.T, path, name string) (*geo.Layer, error) {
	layer, _, err := codectest.Read(t, Format, &codec.Input{Path: path, Layer: name})
	return layer, err
}

// made returns a new file with the layer "roads", and a connection as another program would have.
func made(t *testing.T, layer *geo.Layer, statements string) (path string, other *sql.DB) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "a.gpkg")
	must(t, put(t, path, "roads", layer))
	other = sql.OpenDB(connector(path))
	other.SetMaxOpenConns(1)
	t.Cleanup(func() { must(t, other.Close()) })
	_, err := other.Exec(statements)
	must(t, err)
	return path, other
}

func answers(t *testing.T, db *sql.DB, query, want string) {
	t.Helper()
	var got string
	if must(t, db.QueryRow(query).Scan(&got)); got != want {
		t.Errorf("%s gives %q, not %q", query, got, want)
	}
}

func TestALayerReadsBack(t *testing.T) {
	want := roads(`{"name":"A1","lanes":2}`, `{"name":null,"lanes":3}`)
	want.CRS.EPSG = 2154
	path, _ := made(t, want, "")
	got, err := get(t, path, "")
	if must(t, err); !reflect.DeepEqual(got.Features, want.Features) || got.CRS != want.CRS {
		t.Errorf("got %v", got)
	}
}

func TestWritingWhileAnEditorHasTheFileOpen(t *testing.T) {
	path, editor := made(t, roads("{}"), `PRAGMA journal_mode = WAL; SELECT * FROM roads`)
	must(t, put(t, path, "lanes", roads("{}", "{}")))
	answers(t, editor, `INSERT INTO roads DEFAULT VALUES RETURNING fid`, "2")
	answers(t, editor, `PRAGMA integrity_check`, "ok")
	answers(t, editor, `SELECT count(*) FROM lanes`, "2")
	if layer, err := get(t, path, "roads"); err != nil || len(layer.Features) != 2 {
		t.Errorf("the editor's change is not read: %v", err)
	}
	must(t, editor.Close())
	_, err := get(t, path, "lanes")
	if left, _ := filepath.Glob(path + "-*"); err != nil || left != nil {
		t.Errorf("reading gave %v and left %v", err, left)
	}
}

func TestTwoWriters(t *testing.T) {
	defer func(was time.Duration) { lockWait = was }(lockWait)
	lockWait = 10 * time.Millisecond
	old, _ := made(t, roads("{}"), "")
	fresh := filepath.Join(t.TempDir(), "new.gpkg")
	var batch atomicfile.Batch
	defer batch.Abort()
	start := func(path string, names ...string) {
		for _, name := range names {
			must(t, write(t.Context(), &codec.Output{Path: path, Layer: name, Batch: &batch, Notes: new(codec.Notes)}, roads("{}")))
		}
	}
	start(old, "one", "two")
	mentions(t, put(t, old, "three", roads("{}")), "locked")
	must(t, batch.Commit())
	_, err := get(t, old, "")
	mentions(t, err, `"one", "roads", "two"`)

	start(fresh, "slow")
	must(t, put(t, fresh, "quick", roads("{}")))
	mentions(t, batch.Commit(), "another program made a file")
	_, err = get(t, fresh, "quick")
	must(t, err)
}

func TestStylesAreNoLayer(t *testing.T) {
	path, other := made(t, roads("{}"), `CREATE TABLE layer_styles (id INTEGER PRIMARY KEY);
		INSERT INTO gpkg_contents (table_name, data_type) VALUES ('layer_styles', 'attributes')`)
	must(t, put(t, path, "", roads("{}", "{}")))
	answers(t, other, `SELECT count(*) || ' ' || (SELECT count(*) FROM gpkg_contents) FROM roads`, "2 2")
}

func TestReplacingALayerThatOthersReferTo(t *testing.T) {
	const (
		ownKey   = `ALTER TABLE roads RENAME fid TO id;`
		relation = `CREATE TABLE gpkgext_relations (base_table_name, base_primary_column, related_table_name, related_primary_column, mapping_table_name);
			INSERT INTO gpkgext_relations VALUES ('roads', 'id', 'counts', 'id', 'map'); CREATE TABLE map (base_id, related_id); INSERT INTO map VALUES (2, 1)`
		foreignKey = `CREATE TABLE counts (road REFERENCES roads); INSERT INTO counts VALUES (2)`
		byName     = `CREATE UNIQUE INDEX i ON roads (n); CREATE TABLE counts (road REFERENCES roads (n)); INSERT INTO counts VALUES ('b')`
		view       = `CREATE VIEW v AS SELECT n FROM roads`
	)
	a, b := geo.Value(`{"n":"a"}`), geo.Value(`{"n":"b"}`)
	for _, c := range []struct {
		statements string
		layer      *geo.Layer
		refusal    string
	}{
		{ownKey + relation, roads(`{"id":2}`, `{"id":7}`), ""},
		{ownKey + relation, roads(`{"id":7}`, `{"id":2}`), ""},
		{ownKey + relation, roads(`{"id":1}`, `{"id":7}`), `"map" refers`},
		{ownKey + relation, roads(`{"id":2}`, `{"id":2}`), `"map" refers`},
		{foreignKey, roads(a, b), ""},
		{foreignKey, roads(b, a), `"counts" refers`},
		{foreignKey, roads("{}", "{}"), `"counts" refers`},
		{byName, roads(b), ""},
		{byName, roads(a), `"counts" refers`},
		{view, roads(b), ""},
		{view, roads("{}"), `the view "v"`},
	} {
		path, other := made(t, roads(a, b), c.statements)
		before, _ := os.ReadFile(path)
		err := put(t, path, "roads", c.layer)
		if c.refusal == "" {
			must(t, err)
			answers(t, other, `SELECT count(*) FROM pragma_foreign_key_check`, "0")
		} else if after, _ := os.ReadFile(path); string(after) != string(before) {
			t.Errorf("%s: the file has changed", c.statements)
		}
		mentions(t, err, c.refusal)
	}
}

func withView(t *testing.T, query string) string {
	path, _ := made(t, roads("{}"), `CREATE VIEW v AS `+query+`; INSERT INTO gpkg_geometry_columns VALUES ('v', 'geom', 'LINESTRING', -1, 0, 0)`)
	return path
}

func TestViewsMayMeasure(t *testing.T) {
	layer, err := get(t, withView(t, `SELECT geom, ST_MaxX(geom) x, ST_Length(geom) l, ST_IsEmpty(geom) e, ST_SRID(geom) s, ST_MinZ(geom) z FROM roads`), "v")
	must(t, err)
	mentions(t, string(layer.Features[0].Properties), `{"x":3.0,"l":5.0,"e":0,"s":-1,"z":null}`)
	_, err = get(t, withView(t, `SELECT ST_Buffer(geom, 1) geom FROM roads`), "v")
	mentions(t, err, "ogr2ogr")
}

func TestViewsMustEnd(t *testing.T) {
	const endless = `WITH RECURSIVE c(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM c) SELECT NULL geom`
	_, err := get(t, withView(t, endless+` FROM c`), "v")
	mentions(t, err, "passes the limit")
	_, err = get(t, withView(t, endless+`, zeroblob(1e6) FROM c LIMIT 300`), "v")
	mentions(t, err, "MiB")
	_, err = get(t, withView(t, endless+` FROM c LIMIT 300`), "v")
	must(t, err)
	defer func(was time.Duration) { viewTime = was }(viewTime)
	viewTime = 20 * time.Millisecond
	for _, rest := range []string{` FROM c WHERE x < 3`, `, x FROM c ORDER BY -x`} {
		_, err = get(t, withView(t, endless+rest), "v")
		mentions(t, err, "seconds")
	}
}

func TestFilesWithTheExtensionForWKT2(t *testing.T) {
	path, other := made(t, roads("{}"), `ALTER TABLE gpkg_spatial_ref_sys ADD definition_12_063 TEXT NOT NULL DEFAULT ''`)
	for name, system := range map[string]geo.CRS{"a": {WKT: `PROJCRS["Equal Earth"]`}, "b": {EPSG: 2154}, "c": {EPSG: 99}} {
		must(t, put(t, path, name, &geo.Layer{CRS: system}))
		if layer, err := get(t, path, name); err != nil || layer.CRS.EPSG != system.EPSG || !strings.HasPrefix(layer.CRS.WKT, system.WKT) {
			t.Errorf("%v came back as %v, %v", system, layer.CRS, err)
		}
	}
	answers(t, other, `SELECT group_concat(definition || ' ' || substr(definition_12_063, 1, 10)) FROM gpkg_spatial_ref_sys WHERE srs_id IN (99, 2154, 100000)`,
		`EPSG:99 undefined,undefined PROJCRS["R,undefined PROJCRS["E`)
}

func TestTimesTakeTheStandardsForm(t *testing.T) {
	for text, want := range map[string]string{
		"2020-01-02T03:04Z":           "DATETIME 2020-01-02T03:04Z",
		"2020-01-02T01:04:05.5+02:00": "DATETIME 2020-01-01T23:04:05.500Z",
		"2020-01-02T03:04:05":         "TEXT 2020-01-02T03:04:05",
		"2020-01-02T03:04:05.000001Z": "TEXT 2020-01-02T03:04:05.000001Z",
	} {
		layer := roads(`{"t":`+geo.String(text)+`}`, `{"t":null}`)
		layer.Fields = []geo.Field{{Name: "t", Type: "DATETIME"}}
		path := codectest.File(t, "a.gpkg", "no database")
		warnings, err := codectest.Write(t, Format, &codec.Output{Path: path}, layer)
		must(t, err)
		layer, err = get(t, path, "")
		must(t, err)
		if got := layer.Fields[0].Type + " " + layer.Features[0].Properties.Get("t").Text(); got != want || (warnings == "") != (got == "DATETIME "+text) {
			t.Errorf("%s became %s, with the warnings %q", text, got, warnings)
		}
	}
}

// scattered returns n features, of which every seventh has no geometry.
func scattered(n int) *geo.Layer {
	random, layer := rand.New(rand.NewPCG(1, 2)), &geo.Layer{Features: make([]geo.Feature, n)}
	for i := range n {
		if x, y := random.Float64()*200-100, random.Float64()*200-100; i%7 != 3 {
			layer.Features[i] = codectest.Line("{}", x, y, x+random.Float64(), y-random.Float64())
		}
	}
	return layer
}

// The index is true if it has every feature that has a place, in a box just round it, and no other.
func checkIndex(t *testing.T, db *sql.DB, layer string) {
	t.Helper()
	answers(t, db, `SELECT rtreecheck('rtree_`+layer+`_geom')`, "ok")
	answers(t, db, fmt.Sprintf(`SELECT count(*) FROM (SELECT * FROM %s WHERE geom NOT NULL) FULL JOIN rtree_%[1]s_geom ON id = fid
		WHERE coalesce(min(ST_MinX(geom) - minx, maxx - ST_MaxX(geom), ST_MinY(geom) - miny, maxy - ST_MaxY(geom)) < 0
		OR maxx - minx + maxy - miny > ST_MaxX(geom) - ST_MinX(geom) + ST_MaxY(geom) - ST_MinY(geom) + 1e-3, 1)`, layer), "0")
}

func TestTheIndexIsTrueAndStaysSo(t *testing.T) {
	for _, n := range []int{0, 1, 59, 60, 61, 3100} {
		_, other := made(t, scattered(n), "")
		checkIndex(t, other, "roads")
	}
	for _, version := range []int{10200, 10400} {
		path, other := made(t, roads("{}"), fmt.Sprint("PRAGMA user_version = ", version))
		must(t, put(t, path, "l", scattered(200)))
		for _, edit := range []string{
			`INSERT INTO l (geom) SELECT geom FROM l WHERE fid < 70`, `DELETE FROM l WHERE fid % 3 = 0`,
			`UPDATE l SET geom = (SELECT geom FROM roads) WHERE fid < 30`, `UPDATE l SET geom = NULL WHERE fid % 5 = 0`, `UPDATE l SET fid = fid + 1000`,
		} {
			_, err := other.Exec(edit)
			must(t, err)
			checkIndex(t, other, "l")
		}
	}
}

func TestSearchingTheIndexAgreesWithReadingAll(t *testing.T) {
	path, _ := made(t, scattered(500), `DELETE FROM roads WHERE fid % 11 < 3; UPDATE roads SET fid = -fid WHERE fid < 99`)
	all, err := get(t, path, "")
	must(t, err)
	for _, box := range []codec.Box{{Min: [4]float64{-30, 5}, Max: [4]float64{60, 70}}, {Min: [4]float64{200, 0}, Max: [4]float64{300, 1}}} {
		in := &codec.Input{Path: path, Box: &box}
		got, _, err := codectest.Read(t, Format, in)
		must(t, err)
		if want := codectest.Meeting(all, box); !slices.Equal(got.Numbers, want.Numbers) || !reflect.DeepEqual(got.Features, want.Features) || in.Count != len(all.Features) {
			t.Errorf("got %v of %d, want %v", got.Numbers, in.Count, want.Numbers)
		}
	}
}
