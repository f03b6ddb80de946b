// Package gpkg reads and writes the feature tables of an OGC GeoPackage.
package gpkg

import (
	"bytes"
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"modernc.org/sqlite"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/table"
)

// Format is a GeoPackage.
var Format = &codec.Format{
	Name:       "gpkg",
	Extensions: []string{".gpkg"},
	Medium:     codec.File,
	Sniff:      isSQLite,
	Read:       read,
	Write:      write,
}

func isSQLite(head []byte) bool { return bytes.HasPrefix(head, []byte("SQLite format 3\x00")) }

// idColumn is the name of a primary key that holds the features' own ids, where
// these would be taken for row numbers.
const idColumn = "feature_id"

func quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

func open(path, options string) (*sql.DB, error) {
	abs, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	uri := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(abs), "/"), RawQuery: options + "&_pragma=trusted_schema(0)"}
	db, err := sql.Open("sqlite", uri.String())
	if err == nil {
		db.SetMaxOpenConns(1)
	}
	return db, err
}

// pending returns the journal in which another program holds changes to path, if there is one.
func pending(path string) string {
	for _, suffix := range []string{"-wal", "-journal"} {
		if info, err := os.Stat(path + suffix); err == nil && info.Size() > 0 {
			return path + suffix
		}
	}
	return ""
}

type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
}

// texts returns the rows of a small query, with "" for null.
func texts(ctx context.Context, db querier, query string, args ...any) (result [][]string, err error) {
	err = each(ctx, db, query, args, func(cells []any) error {
		row := make([]string, len(cells))
		for i, cell := range cells {
			if cell != nil {
				row[i] = fmt.Sprint(cell)
			}
		}
		result = append(result, row)
		return nil
	})
	return result, err
}

func each(ctx context.Context, db querier, query string, args []any, use func(cells []any) error) error {
	rows, err := db.QueryContext(ctx, query, args...)
	if err != nil {
		return err
	}
	names, err := rows.Columns()
	cells, targets := make([]any, len(names)), make([]any, len(names))
	for i := range cells {
		targets[i] = &cells[i]
	}
	for err == nil && rows.Next() {
		if err = rows.Scan(targets...); err == nil {
			err = use(cells)
		}
	}
	return cmp.Or(err, rows.Err(), rows.Close())
}

func hasTable(ctx context.Context, db querier, name string) (bool, error) {
	found, err := texts(ctx, db, `SELECT 1 FROM sqlite_master WHERE name = ? COLLATE NOCASE`, name)
	return found != nil, err
}

func read(ctx context.Context, in *codec.Input) error {
	// An immutable database leaves no files beside it, but ignores its journal.
	options := "mode=ro&immutable=1"
	if pending(in.Path) != "" {
		options = "mode=ro&_pragma=busy_timeout(500)"
	}
	db, err := open(in.Path, options)
	if err != nil {
		return err
	}
	err = cmp.Or(readLayer(ctx, db, in), db.Close())
	if _, ok := errors.AsType[*sqlite.Error](err); ok {
		return fmt.Errorf("it is damaged, cut short, or not a GeoPackage: %s", codec.Quote(err.Error()))
	}
	return err
}

// A source is the table being read.
type source struct {
	geo.Layer
	geometry, key string
	keyIsID       bool
}

func readLayer(ctx context.Context, db *sql.DB, in *codec.Input) error {
	if err := checkLength(ctx, db, in.Path); err != nil {
		return err
	}
	layers, err := texts(ctx, db, `SELECT table_name, column_name, organization, organization_coordsys_id, definition
		FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) ORDER BY 1`)
	if err != nil {
		return err
	}
	var names []string
	for _, layer := range layers {
		names = append(names, layer[0])
	}
	i, err := in.ChooseLayer(names)
	if err != nil {
		return err
	}
	s := source{Layer: geo.Layer{Name: layers[i][0], CRS: system(layers[i][2], layers[i][3], layers[i][4])}, geometry: layers[i][1]}
	if err := cmp.Or(s.findColumns(ctx, db), s.findJSON(ctx, db), s.noteEpoch(ctx, db, in.Notes)); err != nil {
		return err
	}
	if err := in.Put(&s.Layer); err != nil {
		return err
	}
	return s.readRows(ctx, db, in)
}

// checkLength is needed because SQLite takes the missing part of a page for zeros.
func checkLength(ctx context.Context, db *sql.DB, path string) error {
	var pageSize int64
	if err := db.QueryRowContext(ctx, "PRAGMA page_size").Scan(&pageSize); err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err == nil && info.Size()%max(pageSize, 1) != 0 {
		return errors.New("the GeoPackage is cut short")
	}
	return err
}

func system(organization, code, definition string) (crs geo.CRS) {
	// GDAL marks an unknown system by a local one called "Undefined ...".
	if strings.Contains(definition, "[") && !strings.HasPrefix(codec.WKTName(definition), "Undefined") {
		crs = codec.FromWKT(definition)
	}
	if n, err := strconv.Atoi(code); err == nil && n > 0 && strings.EqualFold(organization, "EPSG") {
		crs.EPSG = n
	}
	return crs
}

func (s *source) noteEpoch(ctx context.Context, db *sql.DB, notes *codec.Notes) error {
	epochs, err := texts(ctx, db, `SELECT 1 FROM pragma_table_info('gpkg_spatial_ref_sys') WHERE name = 'epoch'`)
	if epochs == nil {
		return err
	}
	epochs, err = texts(ctx, db, `SELECT epoch FROM gpkg_spatial_ref_sys JOIN gpkg_geometry_columns USING (srs_id)
		WHERE table_name = ? AND epoch IS NOT NULL`, s.Name)
	if epochs != nil {
		notes.Add("the coordinate epoch " + codec.Quote(epochs[0][0]) + " is not kept; ogr2ogr -a_coord_epoch can set it again")
	}
	return err
}

// findColumns also decides what the primary key is: mere row numbers, the
// features' ids, or a property that its maker chose.
func (s *source) findColumns(ctx context.Context, db *sql.DB) error {
	columns, err := texts(ctx, db, `SELECT name, upper(type), pk FROM pragma_table_xinfo(?)`, s.Name)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(columns, func(c []string) bool { return strings.EqualFold(c[0], s.geometry) }) {
		return fmt.Errorf("the layer %s has no column %s for its geometry", codec.Quote(s.Name), codec.Quote(s.geometry))
	}
	for _, c := range columns {
		name := c[0]
		if c[2] == "1" && c[1] == "INTEGER" {
			s.key = name
			if plain := strings.TrimLeft(strings.ToLower(name), "_"); plain == idColumn {
				s.keyIsID = true
				continue
			} else if plain == "fid" || plain == "ogc_fid" {
				query := fmt.Sprintf(`SELECT coalesce(min(%s) != 1 OR max(%[1]s) != count(*), 0) FROM %s`, quote(name), quote(s.Name))
				if err := db.QueryRowContext(ctx, query).Scan(&s.keyIsID); err != nil {
					return err
				}
				continue
			}
		}
		if kind, _, _ := strings.Cut(c[1], "("); !strings.EqualFold(name, s.geometry) {
			s.Fields = append(s.Fields, geo.Field{Name: name, Type: strings.TrimSpace(kind)})
		}
	}
	return nil
}

func (s *source) findJSON(ctx context.Context, db *sql.DB) error {
	if ok, err := hasTable(ctx, db, "gpkg_data_columns"); !ok {
		return err
	}
	columns, err := texts(ctx, db, `SELECT column_name FROM gpkg_data_columns WHERE table_name = ? AND mime_type = 'application/json'`, s.Name)
	for i := range s.Fields {
		if slices.ContainsFunc(columns, func(c []string) bool { return c[0] == s.Fields[i].Name }) {
			s.Fields[i].Type = "JSON"
		}
	}
	return err
}

func (s *source) readRows(ctx context.Context, db *sql.DB, in *codec.Input) error {
	key, order := "NULL", ""
	if s.key != "" {
		key, order = quote(s.key), " ORDER BY 1"
	}
	query := "SELECT " + key + ", +" + quote(s.geometry)
	for _, field := range s.Fields {
		query += ", +" + quote(field.Name) // the plus keeps the driver from parsing dates
	}
	pile, object, count := codec.Piler{In: in}, table.Object{Notes: in.Notes}, 0
	var slab codec.Slab
	err := each(ctx, db, query+" FROM "+quote(s.Name)+order, nil, func(cells []any) (err error) {
		var f geo.Feature
		if f.Geometry, err = parseGeometry(cells[1], &slab); err != nil {
			return codec.AtFeature(count, err)
		}
		if id, ok := cells[0].(int64); ok && s.keyIsID {
			f.ID = geo.Value(strconv.FormatInt(id, 10))
		}
		for i, field := range s.Fields {
			addCell(&object, field, cells[i+2])
		}
		f.Properties = object.Close()
		count++
		return pile.Add(f)
	})
	if err != nil {
		return err
	}
	return pile.Flush()
}

// addCell goes by the cell's own type, since SQLite does not enforce the column's.
func addCell(object *table.Object, field geo.Field, cell any) {
	switch v := cell.(type) {
	case int64:
		if field.Type == "BOOLEAN" && (v == 0 || v == 1) {
			object.Bool(field.Name, v == 1)
		} else {
			object.Int(field.Name, v)
		}
	case float64:
		if field.Type == "FLOAT" && float64(float32(v)) == v {
			v = table.Single(v)
		}
		object.Real(field.Name, v)
	case string:
		if v = string(codec.Mend([]byte(v), object.Notes)); field.Type == "JSON" {
			object.JSON(field.Name, v)
		} else {
			object.Text(field.Name, v)
		}
	case []byte:
		object.Blob(field.Name, v)
	default:
		object.Null(field.Name)
	}
}
