package gpkg

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"

	"modernc.org/sqlite"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/table"
)

// write changes a copy of the file, so that a failure leaves the file itself alone.
func write(ctx context.Context, out *codec.Output, layer *geo.Layer) error {
	if journal := pending(out.Path); journal != "" {
		return codec.AtLine(0, fmt.Errorf("another program has changes to it in %s; close it there, or write another file", journal))
	}
	old := out.Batch.Current(out.Path)
	if err := out.Batch.Fill(out.Path, func(draft *os.File) error { return copyPackage(ctx, draft, old) }); err != nil {
		return err
	}
	err := update(ctx, out.Batch.Current(out.Path), out, layer)
	if _, ok := errors.AsType[*sqlite.Error](err); ok {
		err = fmt.Errorf("cannot write it, so the disk may be full or the old file damaged: %s", codec.Quote(err.Error()))
	}
	if err != nil {
		return codec.AtLine(0, err)
	}
	return nil
}

// copyPackage copies an existing database. Any other file is simply replaced.
func copyPackage(ctx context.Context, draft *os.File, path string) (err error) {
	if info, err := draft.Stat(); err == nil && !info.Mode().IsRegular() {
		return codec.AtLine(0, errors.New("a GeoPackage must be written to a real file, or to standard output"))
	}
	old, err := os.Open(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, old.Close()) }()
	head := make([]byte, 16)
	if _, err := old.ReadAt(head, 0); err != nil || !isSQLite(head) {
		return ignoreEOF(err)
	}
	for err == nil && ctx.Err() == nil {
		_, err = io.CopyN(draft, old, 16<<20)
	}
	return cmp.Or(ctx.Err(), ignoreEOF(err))
}

func ignoreEOF(err error) error {
	if err == io.EOF {
		return nil
	}
	return err
}

func update(ctx context.Context, draft string, out *codec.Output, layer *geo.Layer) (err error) {
	// A draft that fails is thrown away, so it needs no journal.
	db, err := open(draft, "_pragma=journal_mode(off)&_pragma=synchronous(off)")
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, db.Close()) }()
	tx, err := db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	t := &transaction{ctx: ctx, Tx: tx}
	if err := t.addLayer(out, layer); err != nil {
		_ = tx.Rollback() // only to free the connection
		return err
	}
	return tx.Commit()
}

// idsAreKeys reports whether the ids can be the primary key, by which rows are ordered.
func idsAreKeys(features []geo.Feature) bool {
	last := int64(-1)
	for i := range features {
		id, err := strconv.ParseInt(string(features[i].ID), 10, 64)
		if err != nil || id <= last {
			return false
		}
		last = id
	}
	return len(features) > 0
}

func (t *transaction) addLayer(out *codec.Output, layer *geo.Layer) error {
	t.makeCatalogue()
	name, err := t.makeRoom(out)
	if err != nil {
		return err
	}
	columns := table.Columns{SkipIDs: idsAreKeys(layer.Features)}
	if err := columns.Infer(t.ctx, layer, out.Notes); err != nil {
		return err
	}
	if len(columns.List) > maxColumns {
		return fmt.Errorf("the features have %d properties, and a GeoPackage holds %d; write GeoJSON or FlatGeobuf", len(columns.List), maxColumns)
	}
	system := t.systemID(layer.CRS, out.Notes)
	key := "fid"
	if n := len(layer.Features); columns.SkipIDs && layer.Features[0].ID == "1" && table.Int(layer.Features[n-1].ID) == int64(n) {
		key = idColumn
	}
	if t.createTable(name, cmp.Or(t.oldKey, key), system, &columns, codec.SurveyOf(layer), out.Notes); t.err != nil {
		return t.err
	}
	insert, err := t.PrepareContext(t.ctx, "INSERT INTO "+quote(name)+" VALUES (?, ?"+strings.Repeat(", ?", len(columns.List))+")")
	if err != nil {
		return err
	}
	cells := make([]any, 2+len(columns.List))
	err = columns.Each(t.ctx, layer, func(f *geo.Feature, row []geo.Value) (err error) {
		if columns.SkipIDs {
			cells[0] = table.Int(f.ID)
		}
		if cells[1], err = geometryCell(&f.Geometry, system, out.Notes); err != nil {
			return err
		}
		for i, v := range row {
			cells[i+2] = cell(columns.List[i].Kind, v)
		}
		_, err = insert.Exec(cells...)
		return err
	})
	return cmp.Or(err, insert.Close())
}

// maxColumns is SQLite's limit, less the key and the geometry.
const maxColumns = 1998

func (t *transaction) createTable(name, key string, system int, columns *table.Columns, s codec.Survey, notes *codec.Notes) {
	var names table.Names
	columns.Rename(&names, notes)
	kind := "GEOMETRY"
	if s.Type != geo.None {
		kind = strings.ToUpper(s.Type.String())
	}
	geometry := names.Spare(cmp.Or(t.oldGeometry, "geom"))
	definition := fmt.Sprintf("%s INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, %s %s", quote(names.Spare(key)), quote(geometry), kind)
	for _, c := range columns.List {
		if c.Inferred {
			c.AsText(notes)
		} else if c.Kind == table.JSON {
			t.exec(schemaExtension)
			t.exec(`INSERT INTO gpkg_data_columns (table_name, column_name, mime_type) VALUES (?, ?, 'application/json')`, name, c.Name)
			c.Type = "TEXT"
		}
		definition += ", " + quote(c.Name) + " " + c.Type
	}
	t.exec("CREATE TABLE " + quote(name) + " (" + definition + ")")
	// SQLite stores NaN as null. The date is fixed so that equal input gives equal bytes.
	box := [4]float64{math.NaN(), math.NaN(), math.NaN(), math.NaN()}
	if s.Has(0) {
		box = [4]float64{s.Min[0], s.Min[1], s.Max[0], s.Max[1]}
	}
	t.exec(`INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change, min_x, min_y, max_x, max_y, srs_id)
		VALUES (?1, 'features', (SELECT ?1 WHERE ?1 NOT IN (SELECT coalesce(identifier, '') FROM gpkg_contents)), '2000-01-01T00:00:00.000Z', ?2, ?3, ?4, ?5, ?6)`,
		name, box[0], box[1], box[2], box[3], system)
	t.exec(`INSERT INTO gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id, z, m) VALUES (?, ?, ?, ?, ?, ?)`,
		name, geometry, kind, system, presence(s, geo.XYZ), presence(s, geo.XYM))
}

// presence returns the standard's code for Z or M: prohibited, mandatory or optional.
func presence(s codec.Survey, axis geo.Layout) int {
	switch {
	case s.Some&axis == 0:
		return 0
	case s.All&axis != 0:
		return 1
	}
	return 2
}

func cell(kind table.Kind, v geo.Value) any {
	switch {
	case v.IsNull():
		return nil
	case kind == table.Bool:
		return v == "true"
	case kind == table.Integer:
		return table.Int(v)
	case kind == table.Real:
		return table.Float(v)
	case kind == table.Blob:
		return table.Bytes(v)
	case kind == table.JSON:
		return string(v)
	}
	return v.Text()
}
