package gpkg

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/unlap/unlap/geo/internal/codec"
)

// chooseName returns the name of the layer to write, and that of the one which it replaces, or "".
func (db *database) chooseName(out *codec.Output) (name, replaced string) {
	name = cmp.Or(out.Layer, out.Name)
	// QGIS registers the table in which it keeps styles as if it were a layer.
	layers := db.column(`SELECT table_name FROM gpkg_contents WHERE lower(table_name) != 'layer_styles' OR data_type = 'features' ORDER BY 1`)
	features := db.column(`SELECT table_name FROM gpkg_geometry_columns`)
	if out.Layer == "" && len(layers) == 1 && len(features) == 1 {
		if !strings.EqualFold(name, features[0]) {
			out.Notes.Name("its only layer, %s, is replaced; --out-layer with another name would add one", features[0])
		}
		return features[0], features[0]
	}
	i := slices.IndexFunc(features, func(have string) bool { return strings.EqualFold(have, name) })
	switch lower := strings.ToLower(name); {
	case i >= 0 && out.Layer != "":
		return name, features[i]
	case i >= 0:
		db.fail(fmt.Errorf("it has the layers %s; give --out-layer to replace one of them or to name a new one", codec.List(layers)))
	case db.has(name) || strings.HasPrefix(lower, "gpkg_") || strings.HasPrefix(lower, "sqlite_") || strings.Contains(name, "\x00"):
		db.fail(fmt.Errorf("the name %s is taken or reserved; give --out-layer with another", codec.Quote(name)))
	case out.Layer == "" && layers != nil:
		out.Notes.Name("its layers are kept, and %s is added; --out-layer chooses the name", name)
	}
	return name, ""
}

// An oldLayer is what the rest of the file relies on in a layer that is replaced.
// The zero value stands for none.
type oldLayer struct {
	name, key, geometry string
	links               []link
	views               []string // those that worked
	// properties is a query for them, and digest sums up its rows.
	properties, digest string
}

// A link is a column of another table whose values name features by their target column.
type link struct{ table, column, target string }

// drop removes a layer, having noted what refers to it.
func (db *database) drop(layer string) (old oldLayer) {
	old = oldLayer{name: layer}
	for _, old.geometry = range db.column(`SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?`, layer) {
		db.exec(`DROP TABLE IF EXISTS ` + quote(indexName(layer, old.geometry)))
	}
	old.properties = "SELECT 0"
	db.works(func() { // a view may be broken, and can still be replaced
		for _, c := range db.texts(`SELECT name, pk FROM pragma_table_info(?)`, layer) {
			if c[1] == "1" {
				old.key = c[0]
			} else if !strings.EqualFold(c[0], old.geometry) {
				old.properties += ", +l." + quote(c[0])
			}
		}
	})
	if old.links = db.linksTo(layer, old.key); old.links != nil && old.key != "" {
		old.properties += ", l." + quote(old.key) + " FROM " + quote(layer) + " l ORDER BY l." + quote(old.key)
		old.digest = db.digest(old.properties)
	}
	for _, view := range db.column(`SELECT name FROM sqlite_master WHERE type = 'view' AND name != ? COLLATE NOCASE`, layer) {
		if db.viewWorks(view) {
			old.views = append(old.views, view)
		}
	}
	for _, kind := range db.column(`SELECT type FROM sqlite_master WHERE name = ? COLLATE NOCASE AND type IN ('table', 'view')`, layer) {
		db.exec(`DROP ` + kind + ` ` + quote(layer))
	}
	for _, table := range []string{"gpkg_geometry_columns", "gpkg_extensions", "gpkg_data_columns", "gpkg_metadata_reference", "gpkg_ogr_contents", "gpkg_contents"} {
		if db.has(table) {
			db.exec(`DELETE FROM `+table+` WHERE table_name = ? COLLATE NOCASE`, layer)
		}
	}
	return old
}

// linksTo finds SQL's foreign keys, and the relations of the Related Tables extension.
func (db *database) linksTo(layer, key string) (links []link) {
	query := `SELECT m.name, k."from", k."to" FROM sqlite_master m, pragma_foreign_key_list(m.name) k
		WHERE m.type = 'table' AND k."table" = ?1 COLLATE NOCASE AND m.name != ?1 COLLATE NOCASE`
	if db.has("gpkgext_relations") {
		query += ` UNION ALL SELECT mapping_table_name, 'base_id', base_primary_column FROM gpkgext_relations WHERE base_table_name = ?1 COLLATE NOCASE
			UNION ALL SELECT mapping_table_name, 'related_id', related_primary_column FROM gpkgext_relations WHERE related_table_name = ?1 COLLATE NOCASE`
	}
	for _, row := range db.texts(query, layer) {
		links = append(links, link{row[0], row[1], cmp.Or(row[2], key)})
	}
	return links
}

func (db *database) viewWorks(view string) bool {
	return db.works(func() { db.column(`SELECT 1 FROM pragma_table_info(?)`, view) })
}

func (db *database) digest(query string) string {
	hash := sha256.New()
	db.each(query, nil, func(cells []any) error {
		_, err := fmt.Fprintf(hash, "%#v", cells)
		return err
	})
	return string(hash.Sum(nil))
}

// checkReferences fails if the new layer cannot stand in for the old one.
// numbered says that its key merely counts its rows.
func (db *database) checkReferences(old *oldLayer, key string, numbered bool) {
	const advice = "; give --out-layer with another name, or first remove what refers to it"
	for _, l := range old.links {
		if !db.linkHolds(old, l, key, numbered) {
			db.fail(fmt.Errorf("the table %s refers to the features of %s by %s, which the new ones do not keep%s",
				codec.Quote(l.table), codec.Quote(old.name), codec.Quote(l.target), advice))
		}
	}
	for _, view := range old.views {
		if !db.viewWorks(view) {
			db.fail(fmt.Errorf("the view %s needs columns of %s that the new features lack%s", codec.Quote(view), codec.Quote(old.name), advice))
		}
	}
}

func (db *database) linkHolds(old *oldLayer, l link, key string, numbered bool) bool {
	if !db.hasColumn(old.name, l.target) {
		return false
	}
	byKey := strings.EqualFold(l.target, key)
	if !byKey && !db.works(func() {
		db.exec(fmt.Sprintf(`CREATE UNIQUE INDEX IF NOT EXISTS %s ON %s (%s)`, quote("unique_"+old.name+"_"+l.target), quote(old.name), quote(l.target)))
	}) {
		return false
	}
	rows := fmt.Sprintf(`SELECT 1 FROM %s r WHERE r.%s NOT NULL`, quote(l.table), quote(l.column))
	if !byKey || !numbered {
		return db.column(rows+fmt.Sprintf(` AND NOT EXISTS (SELECT 1 FROM %s l WHERE l.%s = r.%s) LIMIT 1`, quote(old.name), quote(l.target), quote(l.column))) == nil
	}
	// Row numbers mean the same features only if each row still has its properties.
	same := db.column(rows+" LIMIT 1") == nil
	return same || db.works(func() { same = db.digest(old.properties) == old.digest }) && same
}
