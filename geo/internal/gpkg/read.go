// Package gpkg reads and writes the feature tables of an OGC GeoPackage.
package gpkg

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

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

func read(ctx context.Context, in *codec.Input) error {
	before, err := os.Stat(in.Path)
	if err != nil {
		return err
	}
	options, locks := readOptions(in.Path)
	db := open(ctx, in.Path, options, "BEGIN")
	defer db.Abort()
	db.readLayer(in)
	if after, err := os.Stat(in.Path); !locks && err == nil && !after.ModTime().Equal(before.ModTime()) {
		return errors.New("another program changed it while it was being read; try again")
	}
	return readError(db.err)
}

// readOptions says how to open a file so that nothing is left beside it.
func readOptions(path string) (options string, locks bool) {
	switch {
	case journalSize(path, "-journal") > 0:
		return "mode=rw&_pragma=query_only(1)", true // to roll back a writer that was killed
	case journalSize(path, "-wal") < 0 && usesWAL(path):
		return "mode=ro&immutable=1", false // locking would make a log that only a writer can delete
	}
	return "mode=ro", true
}

func usesWAL(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	const versionAt, walVersion = 19, 2
	var version [1]byte
	_, err = f.ReadAt(version[:], versionAt)
	return cmp.Or(err, f.Close()) == nil && version[0] == walVersion
}

// A source is the table being read.
type source struct {
	geo.Layer
	geometry, key string
	keyIsID       bool
}

func (db *database) readLayer(in *codec.Input) {
	db.checkViews("")
	db.checkLength(in.Path)
	layers := db.texts(`SELECT table_name, column_name FROM gpkg_geometry_columns ORDER BY 1`)
	var names []string
	for _, layer := range layers {
		names = append(names, layer[0])
	}
	i, err := in.ChooseLayer(names)
	if db.fail(err); db.err != nil {
		return
	}
	s := source{Layer: geo.Layer{Name: names[i], CRS: db.systemOf(names[i], in.Notes)}, geometry: layers[i][1]}
	db.checkViews(s.Name)
	s.findColumns(db)
	s.findJSON(db)
	if db.err == nil {
		db.err = in.Put(&s.Layer)
	}
	s.readRows(db, in)
}

// checkLength is needed because SQLite takes the missing part of a page for zeros.
func (db *database) checkLength(path string) {
	pageSize := db.number("PRAGMA page_size")
	info, err := os.Stat(path)
	if db.fail(err); db.err == nil && info.Size()%max(pageSize, 1) != 0 {
		db.err = errors.New("the GeoPackage is cut short")
	}
}

// isPlainKey reports whether a key has a name that programs give it unasked.
func isPlainKey(name string) bool {
	return slices.Contains([]string{"fid", "ogc_fid"}, strings.TrimLeft(strings.ToLower(name), "_"))
}

// findColumns also decides what the primary key is: mere row numbers, the
// features' ids, or a property that its maker chose.
func (s *source) findColumns(db *database) {
	if !db.hasColumn(s.Name, s.geometry) {
		db.fail(fmt.Errorf("the layer %s has no column %s for its geometry", codec.Quote(s.Name), codec.Quote(s.geometry)))
	}
	for _, c := range db.texts(`SELECT name, upper(type), pk FROM pragma_table_xinfo(?)`, s.Name) {
		name := c[0]
		if c[2] == "1" && c[1] == "INTEGER" {
			s.key = name
			if strings.TrimLeft(strings.ToLower(name), "_") == idColumn {
				s.keyIsID = true
				continue
			} else if isPlainKey(name) {
				s.keyIsID = !s.countsFromOne(db)
				continue
			}
		}
		if kind, _, _ := strings.Cut(c[1], "("); !strings.EqualFold(name, s.geometry) {
			s.Fields = append(s.Fields, geo.Field{Name: name, Type: strings.TrimSpace(kind)})
		}
	}
}

// countsFromOne reports whether the keys are 1, 2, 3 and so on. SQLite answers
// each of the three questions without reading the rows, but not all in one query.
func (s *source) countsFromOne(db *database) bool {
	const query = `SELECT (SELECT min(%[1]s) FROM %[2]s) != 1 OR (SELECT max(%[1]s) FROM %[2]s) != (SELECT count(*) FROM %[2]s)`
	return db.number(fmt.Sprintf(query, quote(s.key), quote(s.Name))) == 0
}

func (s *source) findJSON(db *database) {
	if !db.has("gpkg_data_columns") {
		return
	}
	columns := db.column(`SELECT column_name FROM gpkg_data_columns WHERE table_name = ? AND mime_type = 'application/json'`, s.Name)
	for i := range s.Fields {
		if slices.Contains(columns, s.Fields[i].Name) {
			s.Fields[i].Type = "JSON"
		}
	}
}

func (s *source) readRows(db *database, in *codec.Input) {
	key, order := "NULL", ""
	if s.key != "" {
		key, order = quote(s.key), " ORDER BY 1"
	}
	query := "SELECT " + key + ", +" + quote(s.geometry)
	for _, field := range s.Fields {
		query += ", +" + quote(field.Name) // the plus keeps the driver from parsing dates
	}
	found, width := s.search(db, in), 2+len(s.Fields)
	var cells []any
	count, size := 0, 0
	emit := func() error {
		rows, first := cells, count-len(cells)/width
		cells, size = make([]any, 0, len(rows)), 0
		return in.Emit(func(notes *codec.Notes) (*geo.Layer, error) { return s.parseRows(rows, first, found, notes) })
	}
	db.each(query+" FROM "+quote(s.Name)+found.where+order, found.args, func(row []any) error {
		cells, count = append(cells, row...), count+1
		if size += rowSize(row); size < codec.PieceSize {
			return nil
		}
		return emit()
	})
	if db.err == nil {
		db.err = emit()
	}
}

// rowSize returns about how many bytes a row takes.
func rowSize(row []any) int {
	const cellSize = 32
	size := cellSize * len(row)
	for _, cell := range row {
		switch v := cell.(type) {
		case string:
			size += len(v)
		case []byte:
			size += len(v)
		}
	}
	return size
}

// parseRows makes features of the cells of some rows, which start at a place among those found.
func (s *source) parseRows(cells []any, first int, found selection, notes *codec.Notes) (_ *geo.Layer, err error) {
	width := 2 + len(s.Fields)
	piece, object := &geo.Layer{Features: make([]geo.Feature, len(cells)/width)}, codec.Properties{Notes: notes}
	var slab codec.Slab
	for i := range piece.Features {
		f, row, number := &piece.Features[i], cells[i*width:], first+i
		if number < len(found.numbers) {
			number = found.numbers[number]
		}
		if f.Geometry, err = parseGeometry(row[1], &slab); err != nil {
			return nil, codec.AtFeature(number, err)
		}
		if id, ok := row[0].(int64); ok && s.keyIsID {
			f.ID = geo.Value(strconv.FormatInt(id, 10))
		}
		for k, field := range s.Fields {
			addCell(&object, field, row[k+2])
		}
		if f.Properties = object.Close(); found.where != "" {
			piece.Numbers = append(piece.Numbers, number)
		}
	}
	return piece, nil
}

// addCell goes by the cell's own type, since SQLite does not enforce the column's.
func addCell(object *codec.Properties, field geo.Field, cell any) {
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
