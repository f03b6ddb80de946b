package gpkg

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// The tables that the standard requires, for a new file or one that has only tiles.
const catalogue = `
CREATE TABLE IF NOT EXISTS gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY,
  organization TEXT NOT NULL, organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE IF NOT EXISTS gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
  description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
  min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE IF NOT EXISTS gpkg_geometry_columns (table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name),
  column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),
  z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name))`

// The tables of the extension that marks a column as JSON.
const schemaExtension = `
CREATE TABLE IF NOT EXISTS gpkg_extensions (table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL,
  definition TEXT NOT NULL, scope TEXT NOT NULL, UNIQUE (table_name, column_name, extension_name));
CREATE TABLE IF NOT EXISTS gpkg_data_columns (table_name TEXT NOT NULL, column_name TEXT NOT NULL, name TEXT, title TEXT,
  description TEXT, mime_type TEXT, constraint_name TEXT, PRIMARY KEY (table_name, column_name), UNIQUE (table_name, name));
CREATE TABLE IF NOT EXISTS gpkg_data_column_constraints (constraint_name TEXT NOT NULL, constraint_type TEXT NOT NULL, value TEXT,
  min NUMERIC, min_is_inclusive BOOLEAN, max NUMERIC, max_is_inclusive BOOLEAN, description TEXT,
  UNIQUE (constraint_name, constraint_type, value));
INSERT INTO gpkg_extensions SELECT column1, NULL, 'gpkg_schema', 'http://www.geopackage.org/spec/#extension_schema', 'read-write'
  FROM (VALUES ('gpkg_data_columns'), ('gpkg_data_column_constraints'))
  WHERE column1 NOT IN (SELECT table_name FROM gpkg_extensions WHERE extension_name = 'gpkg_schema' AND table_name IS NOT NULL)`

// A transaction remembers its first error, so that statements can follow each other plainly.
type transaction struct {
	ctx context.Context
	*sql.Tx
	err error
	// oldKey and oldGeometry are the columns of the layer that is replaced, which views may name.
	oldKey, oldGeometry string
}

func (t *transaction) exec(query string, args ...any) {
	if t.err == nil {
		_, t.err = t.ExecContext(t.ctx, query, args...)
	}
}

// column returns the first cell of each row of a query.
func (t *transaction) column(query string, args ...any) (cells []string) {
	if t.err != nil {
		return nil
	}
	rows, err := texts(t.ctx, t, query, args...)
	for _, row := range rows {
		cells = append(cells, row[0])
	}
	t.err = err
	return cells
}

func (t *transaction) has(table string) (found bool) {
	if t.err == nil {
		found, t.err = hasTable(t.ctx, t, table)
	}
	return found
}

func (t *transaction) makeCatalogue() {
	if !t.has("gpkg_contents") {
		t.exec(`PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10200`)
	}
	t.exec(catalogue)
	t.addSystem("Undefined Cartesian SRS", -1, "NONE", -1, "")
	t.addSystem("Undefined geographic SRS", 0, "NONE", 0, "")
	t.addSystem("WGS 84 geodetic", codec.WGS84, "EPSG", codec.WGS84, codec.CommonWKT(codec.WGS84))
}

func (t *transaction) addSystem(name string, id int, organization string, code int, definition string) {
	columns, values := "", ""
	// The extension for WKT 2 adds a column that may not be null.
	if t.column(`SELECT 1 FROM pragma_table_info('gpkg_spatial_ref_sys') WHERE name = 'definition_12_063'`) != nil {
		columns, values = ", definition_12_063", ", 'undefined'"
	}
	t.exec(`INSERT OR IGNORE INTO gpkg_spatial_ref_sys (srs_name, srs_id, organization, organization_coordsys_id, definition`+columns+`)
		VALUES (?, ?, ?, ?, ?`+values+`)`, name, id, organization, code, cmp.Or(definition, "undefined"))
}

// systemID returns the id of crs in the file, adding it if need be.
func (t *transaction) systemID(crs geo.CRS, notes *codec.Notes) int {
	if crs.EPSG == 0 && crs.WKT == "" {
		codec.LostCRS(notes, "a GeoPackage", crs)
		return -1
	}
	found := t.column(`SELECT srs_id FROM gpkg_spatial_ref_sys WHERE CASE WHEN ?1 > 0
		THEN upper(organization) = 'EPSG' AND organization_coordsys_id = ?1 ELSE definition = ?2 END`, crs.EPSG, crs.WKT)
	if found != nil {
		id, err := strconv.Atoi(found[0])
		t.err = cmp.Or(t.err, err)
		return id
	}
	const firstPrivate = 100_000
	id, taken := cmp.Or(crs.EPSG, firstPrivate), t.column(`SELECT srs_id FROM gpkg_spatial_ref_sys`)
	for slices.Contains(taken, strconv.Itoa(id)) {
		id = max(id+1, firstPrivate)
	}
	if definition, _ := codec.ClassicWKT(crs); crs.EPSG != 0 {
		t.addSystem(cmp.Or(codec.WKTName(definition), codec.CRSName(crs)), id, "EPSG", crs.EPSG, definition)
	} else {
		t.addSystem(codec.WKTName(definition), id, "NONE", id, definition)
	}
	return id
}

// makeRoom returns the name of the layer to write, and drops the one that it replaces.
func (t *transaction) makeRoom(out *codec.Output) (string, error) {
	name := cmp.Or(out.Layer, out.Name)
	layers := t.column(`SELECT table_name FROM gpkg_contents ORDER BY 1`)
	features := t.column(`SELECT table_name FROM gpkg_geometry_columns`)
	if out.Layer == "" && len(layers) == 1 && len(features) == 1 {
		if !strings.EqualFold(name, features[0]) {
			out.Notes.Name("its only layer, %s, is replaced; --out-layer with another name would add one", features[0])
		}
		name = features[0]
		t.drop(name)
		return name, t.err
	}
	i := slices.IndexFunc(features, func(have string) bool { return strings.EqualFold(have, name) })
	switch lower := strings.ToLower(name); {
	case i >= 0 && out.Layer != "":
		t.drop(features[i])
	case i >= 0:
		return "", fmt.Errorf("it has the layers %s; give --out-layer to replace one of them or to name a new one", codec.List(layers))
	case t.has(name) || strings.HasPrefix(lower, "gpkg_") || strings.HasPrefix(lower, "sqlite_") || strings.Contains(name, "\x00"):
		return "", fmt.Errorf("the name %s is taken or reserved; give --out-layer with another", codec.Quote(name))
	case out.Layer == "" && layers != nil:
		out.Notes.Name("its layers are kept, and %s is added; --out-layer chooses the name", name)
	}
	return name, t.err
}

func (t *transaction) drop(layer string) {
	for _, column := range t.column(`SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?`, layer) {
		t.exec(`DROP TABLE IF EXISTS ` + quote("rtree_"+layer+"_"+column))
		t.oldGeometry = column
	}
	for _, column := range t.column(`SELECT name FROM pragma_table_info(?) WHERE pk = 1 AND lower(name) IN ('fid', 'ogc_fid')`, layer) {
		t.oldKey = column
	}
	for _, kind := range t.column(`SELECT type FROM sqlite_master WHERE name = ? COLLATE NOCASE AND type IN ('table', 'view')`, layer) {
		t.exec(`DROP ` + kind + ` ` + quote(layer))
	}
	for _, table := range []string{"gpkg_geometry_columns", "gpkg_extensions", "gpkg_data_columns", "gpkg_metadata_reference", "gpkg_ogr_contents", "gpkg_contents"} {
		if t.has(table) {
			t.exec(`DELETE FROM `+table+` WHERE table_name = ? COLLATE NOCASE`, layer)
		}
	}
}
