package gpkg

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/table"
)

// maxColumns is SQLite's limit, less the key and the geometry.
const maxColumns = 1998

// cellsPerInsert spreads the cost of starting a statement over several rows.
const cellsPerInsert = 128

// A target is the table being written.
type target struct {
	name, key, geometry string
	system              int
	columns             table.Columns
	// keyColumn is the column that gives the keys, or -1. Then the ids do if
	// columns.SkipIDs is set, and otherwise rows are numbered.
	keyColumn int
}

func (db *database) addLayer(out *codec.Output, layer *geo.Layer) {
	db.makeCatalogue()
	name, replaced := db.chooseName(out)
	var old oldLayer
	if replaced != "" {
		old = db.drop(replaced)
	}
	if db.err != nil {
		return
	}
	t, err := newTarget(db, name, layer, &old, out.Notes)
	if db.fail(err); db.err != nil {
		return
	}
	db.createTable(t, codec.SurveyOf(layer), out.Notes)
	db.addIndex(t.name, t.key, t.geometry, db.insertRows(t, layer, out.Notes))
	db.checkReferences(&old, t.key, t.keyColumn < 0 && !t.columns.SkipIDs)
}

// newTarget settles the columns. Those of a replaced layer keep the names by which others know them.
func newTarget(db *database, name string, layer *geo.Layer, old *oldLayer, notes *codec.Notes) (*target, error) {
	linked := slices.ContainsFunc(old.links, func(l link) bool { return strings.EqualFold(l.target, old.key) })
	// A key with a name of its own was read as a property.
	byProperty := linked && ascends(layer.Features, func(f *geo.Feature) geo.Value { return f.Properties.Get(old.key) })
	t := &target{name: name, key: "fid", keyColumn: -1, system: db.systemID(layer.CRS, notes)}
	t.columns.SkipIDs = !byProperty && ascends(layer.Features, func(f *geo.Feature) geo.Value { return f.ID })
	if err := t.columns.Infer(db.ctx, layer, notes); err != nil {
		return nil, err
	}
	if len(t.columns.List) > maxColumns {
		return nil, fmt.Errorf("the features have %d properties, and a GeoPackage holds %d; write GeoJSON or FlatGeobuf", len(t.columns.List), maxColumns)
	}
	settleTimes(&t.columns, layer.Features, notes)
	var names table.Names
	t.columns.Rename(&names, notes)
	t.geometry = names.Spare(cmp.Or(old.geometry, "geom"))
	if n := len(layer.Features); linked || isPlainKey(old.key) && old.key[0] != '_' {
		t.key = old.key
	} else if t.columns.SkipIDs && layer.Features[0].ID == "1" && table.Int(layer.Features[n-1].ID) == int64(n) {
		t.key = idColumn
	}
	if byProperty {
		t.keyColumn = slices.IndexFunc(t.columns.List, func(c table.Column) bool { return c.Name == t.key })
	}
	if t.keyColumn < 0 {
		t.key = names.Spare(t.key)
	}
	return t, nil
}

// ascends reports whether a value of the features can be the primary key, by which rows are ordered.
func ascends(features []geo.Feature, value func(*geo.Feature) geo.Value) bool {
	last := int64(-1)
	for i := range features {
		id, err := strconv.ParseInt(string(value(&features[i])), 10, 64)
		if err != nil || id <= last {
			return false
		}
		last = id
	}
	return len(features) > 0
}

func (db *database) createTable(t *target, s codec.Survey, notes *codec.Notes) {
	kind := "GEOMETRY"
	if s.Type != geo.None {
		kind = strings.ToUpper(s.Type.String())
	}
	definition := fmt.Sprintf("%s INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, %s %s", quote(t.key), quote(t.geometry), kind)
	for i, c := range t.columns.List {
		if c.Inferred {
			c.AsText(notes)
		} else if c.Kind == table.JSON {
			db.exec(schemaExtension)
			db.exec(`INSERT INTO gpkg_data_columns (table_name, column_name, mime_type) VALUES (?, ?, 'application/json')`, t.name, c.Name)
			c.Type = "TEXT"
		}
		if i != t.keyColumn {
			definition += ", " + quote(c.Name) + " " + c.Type
		}
	}
	db.exec("CREATE TABLE " + quote(t.name) + " (" + definition + ")")
	// SQLite stores NaN as null. The date is fixed so that equal input gives equal bytes.
	box := [4]float64{math.NaN(), math.NaN(), math.NaN(), math.NaN()}
	if s.Has(0) {
		box = [4]float64{s.Min[0], s.Min[1], s.Max[0], s.Max[1]}
	}
	db.exec(`INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change, min_x, min_y, max_x, max_y, srs_id)
		VALUES (?1, 'features', (SELECT ?1 WHERE ?1 NOT IN (SELECT coalesce(identifier, '') FROM gpkg_contents)), '2000-01-01T00:00:00.000Z', ?2, ?3, ?4, ?5, ?6)`,
		t.name, box[0], box[1], box[2], box[3], t.system)
	db.exec(`INSERT INTO gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id, z, m) VALUES (?, ?, ?, ?, ?, ?)`,
		t.name, t.geometry, kind, t.system, presence(s, geo.XYZ), presence(s, geo.XYM))
}

// insertRows writes the features, and returns the keys and bounds of those that have a place.
func (db *database) insertRows(t *target, layer *geo.Layer, notes *codec.Notes) (located []entry) {
	if db.err != nil {
		return nil
	}
	width := 2 + len(t.columns.List)
	if t.keyColumn >= 0 {
		width--
	}
	statement := func(rows int) string {
		return "INSERT INTO " + quote(t.name) + " VALUES " + strings.Repeat(", (?"+strings.Repeat(", ?", width-1)+")", rows)[1:]
	}
	batch := max(cellsPerInsert/width, 1)
	insert, err := db.conn.PrepareContext(db.ctx, statement(batch))
	if db.err = err; err != nil {
		return nil
	}
	located = make([]entry, 0, len(layer.Features))
	cells, key := make([]any, 0, batch*width), int64(0)
	err = t.columns.Each(db.ctx, layer, func(f *geo.Feature, row []geo.Value) error {
		if key++; t.keyColumn >= 0 {
			key = table.Int(row[t.keyColumn])
		} else if t.columns.SkipIDs {
			key = table.Int(f.ID)
		}
		box := codec.BoxOf(&f.Geometry)
		if box.Has(0) {
			located = append(located, entry{key, orb.Bound{Min: orb.Point(box.Min[:2]), Max: orb.Point(box.Max[:2])}})
		}
		blob, err := geometryCell(&f.Geometry, &box, t.system, notes)
		cells = append(cells, key, blob)
		for i, v := range row {
			if i != t.keyColumn {
				cells = append(cells, cell(&t.columns.List[i], v))
			}
		}
		if err == nil && len(cells) == batch*width {
			_, err = insert.Exec(cells...)
			cells = cells[:0]
		}
		return err
	})
	if db.err = cmp.Or(err, insert.Close()); len(cells) > 0 {
		db.exec(statement(len(cells)/width), cells...)
	}
	return located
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

func cell(c *table.Column, v geo.Value) any {
	switch kind := c.Kind; {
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
	case c.Type == "DATETIME":
		utc, _ := inUTC(v.Text()) // settleTimes has tried it
		return utc
	}
	return v.Text()
}
