package gpkg

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/projjson"
	"github.com/unlap/unlap/internal/crs"
)

const (
	systems   = "gpkg_spatial_ref_sys"
	undefined = "undefined"
	// wkt2Column holds WKT 2, in files with the extension for that.
	wkt2Column = "definition_12_063"
	// firstPrivate is the first id for a system that has no EPSG code.
	firstPrivate = 100_000
)

// systemColumn returns the name of a column that only an extension adds, or else NULL.
func (db *database) systemColumn(name string) string {
	if db.hasColumn(systems, name) {
		return name
	}
	return "NULL"
}

// systemOf returns the coordinate system of a layer.
func (db *database) systemOf(layer string, notes *codec.Notes) (c geo.CRS) {
	for _, row := range db.texts(`SELECT organization, organization_coordsys_id, definition, `+db.systemColumn(wkt2Column)+`, `+db.systemColumn("epoch")+`
		FROM gpkg_geometry_columns JOIN `+systems+` USING (srs_id) WHERE table_name = ?`, layer) {
		organization, code, definitions, epoch := row[0], row[1], row[2:4], row[4]
		// GDAL marks an unknown system by a local one called "Undefined ...".
		if i := slices.IndexFunc(definitions, crs.IsWKT); i >= 0 && !strings.HasPrefix(crs.System{WKT: definitions[i]}.Name(), "Undefined") {
			c = codec.FromWKT(definitions[i])
		}
		if n, err := strconv.Atoi(code); err == nil && n > 0 && strings.EqualFold(organization, "EPSG") {
			c.EPSG = n
		}
		if epoch != "" {
			notes.Add("the coordinate epoch " + codec.Quote(epoch) + " is not kept; ogr2ogr -a_coord_epoch can set it again")
		}
	}
	return c
}

// systemID returns the id of c in the file, adding it if need be.
func (db *database) systemID(c geo.CRS, notes *codec.Notes) int {
	if c.EPSG == 0 && c.WKT == "" {
		codec.LostCRS(notes, "a GeoPackage", c)
		return -1
	}
	if id := db.number(`SELECT srs_id FROM `+systems+` WHERE `+db.systemColumn("epoch")+` IS NULL AND iif(?1 > 0,
		upper(organization) = 'EPSG' AND organization_coordsys_id = ?1, ?2 IN (definition, `+db.systemColumn(wkt2Column)+`)) LIMIT 1`, c.EPSG, c.WKT); id != 0 {
		return int(id)
	}
	id, taken := cmp.Or(c.EPSG, firstPrivate), db.column(`SELECT srs_id FROM `+systems)
	for slices.Contains(taken, strconv.Itoa(id)) {
		id = max(id+1, firstPrivate)
	}
	definition, _ := codec.System(c).ClassicWKT()
	if name := (crs.System{WKT: definition}).Name(); c.EPSG != 0 {
		db.addSystem(cmp.Or(name, codec.CRSName(c)), id, "EPSG", c.EPSG, definition)
	} else {
		db.addSystem(name, id, "NONE", id, definition)
	}
	return id
}

func (db *database) addSystem(name string, id int, organization string, code int, definition string) {
	const insert = `INSERT OR IGNORE INTO ` + systems + ` (srs_name, srs_id, organization, organization_coordsys_id, definition`
	if !db.hasColumn(systems, wkt2Column) {
		db.exec(insert+`) VALUES (?, ?, ?, ?, ?)`, name, id, organization, code, cmp.Or(definition, undefined))
		return
	}
	wkt2 := undefined
	if definition == "" && id > 0 {
		// The extension forbids leaving both undefined. Readers go by the code.
		definition = cmp.Or(projjson.Parse(projjson.OfCode(code)).WKT, organization+":"+strconv.Itoa(code))
	}
	if crs.IsWKT2(definition) {
		definition, wkt2 = "", definition
	}
	db.exec(insert+`, `+wkt2Column+`) VALUES (?, ?, ?, ?, ?, ?)`, name, id, organization, code, cmp.Or(definition, undefined), wkt2)
}
