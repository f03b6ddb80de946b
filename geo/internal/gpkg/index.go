package gpkg

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/unlap/unlap/internal/plane"
)

func indexName(layer, geometry string) string { return "rtree_" + layer + "_" + geometry }

// An entry of an R-tree bounds a feature, or a node of the level below.
type entry struct {
	id  int64
	box orb.Bound
}

// addIndex gives a layer the standard's spatial index, and the triggers that keep it true.
func (db *database) addIndex(layer, key, geometry string, features []entry) {
	index := indexName(layer, geometry)
	db.exec(extensions)
	db.exec(`INSERT INTO gpkg_extensions VALUES (?, ?, 'gpkg_rtree_index', 'http://www.geopackage.org/spec120/#extension_rtree', 'write-only')`, layer, geometry)
	db.exec(`CREATE VIRTUAL TABLE ` + quote(index) + ` USING rtree(id, minx, maxx, miny, maxy)`)
	db.packIndex(index, features)
	names := strings.NewReplacer("$layer", quote(layer), "$key", quote(key), "$geom", quote(geometry), "$index", quote(index))
	for _, t := range triggers(db.number(`PRAGMA user_version`)) {
		db.exec("CREATE TRIGGER " + quote(index+"_"+t.name) + names.Replace(fmt.Sprintf(" AFTER %s ON $layer WHEN %s BEGIN %s END", t.event, t.when, t.action)))
	}
}

type trigger struct{ name, event, when, action string }

// triggers returns those that a version of the standard prescribes.
func triggers(version int64) []trigger {
	const (
		located   = "(NEW.$geom NOT NULL AND NOT ST_IsEmpty(NEW.$geom))"
		was       = "(OLD.$geom NOT NULL AND NOT ST_IsEmpty(OLD.$geom))"
		sameKey   = "OLD.$key = NEW.$key AND "
		otherKey  = "OLD.$key != NEW.$key AND "
		sides     = "ST_MinX(NEW.$geom), ST_MaxX(NEW.$geom), ST_MinY(NEW.$geom), ST_MaxY(NEW.$geom)"
		put       = "INSERT OR REPLACE INTO $index VALUES (NEW.$key, " + sides + ");"
		remove    = "DELETE FROM $index WHERE id = OLD.$key;"
		reshaping = "UPDATE OF $geom"
	)
	common := []trigger{
		{"insert", "INSERT", located, put},
		{"delete", "DELETE", "OLD.$geom NOT NULL", remove},
		{"update2", reshaping, sameKey + "NOT " + located, remove},
		{"update4", "UPDATE", otherKey + "NOT " + located, "DELETE FROM $index WHERE id IN (OLD.$key, NEW.$key);"},
	}
	if version < 10400 {
		return append(common, trigger{"update1", reshaping, sameKey + located, put}, trigger{"update3", "UPDATE", otherKey + located, remove + put})
	}
	return append(common,
		trigger{"update5", "UPDATE", otherKey + located, remove + put},
		trigger{"update6", reshaping, sameKey + located + " AND " + was, "UPDATE $index SET (minx, maxx, miny, maxy) = (" + sides + ") WHERE id = NEW.$key;"},
		trigger{"update7", reshaping, sameKey + located + " AND NOT " + was, put})
}

// A node of SQLite's R-tree is its height and its number of entries, and for
// each of these an id and four 32-bit floats, all big-endian.
const (
	nodeHeader = 4
	entrySize  = 8 + 4*4
	rootNode   = 1
)

// packIndex fills an empty R-tree along a Hilbert curve. It writes the tables
// behind the tree itself, since SQLite's one-by-one insertion takes several
// times as long as writing the features.
func (db *database) packIndex(index string, features []entry) {
	nodeSize := int(db.number(`SELECT length(data) FROM ` + quote(index+"_node")))
	if db.err != nil || len(features) == 0 {
		return
	}
	order := plane.HilbertOrder(len(features), func(i int32) orb.Bound { return features[i].box })
	capacity := (nodeSize - nodeHeader) / entrySize
	level, leaves, next := make([]entry, len(features)), make([]int64, len(features)), int64(rootNode+1)
	for k, i := range order {
		level[k], leaves[i] = features[i], rootNode
		if len(features) > capacity {
			leaves[i] = next + int64(k/capacity)
		}
	}
	db.insertPairs(index+"_rowid", len(features), func(i int) (int64, int64) { return features[i].id, leaves[i] })
	for height, done := 0, false; !done; height++ {
		var above []entry
		done = len(level) <= capacity
		for entries := range slices.Chunk(level, capacity) {
			node := entry{id: next}
			if next++; done {
				node.id = rootNode
			}
			var data []byte
			data, node.box = packNode(entries, height, nodeSize)
			db.exec(`INSERT OR REPLACE INTO `+quote(index+"_node")+` VALUES (?, ?)`, node.id, data)
			above = append(above, node)
		}
		if height > 0 {
			db.insertPairs(index+"_parent", len(level), func(k int) (int64, int64) { return level[k].id, above[k/capacity].id })
		}
		level = above
	}
}

func packNode(entries []entry, height, size int) (data []byte, box orb.Bound) {
	big := binary.BigEndian
	data, box = big.AppendUint16(big.AppendUint16(make([]byte, 0, size), uint16(height)), uint16(len(entries))), entries[0].box
	for _, e := range entries {
		data, box = big.AppendUint64(data, uint64(e.id)), box.Union(e.box)
		for _, side := range [...]float32{below(e.box.Min[0]), -below(-e.box.Max[0]), below(e.box.Min[1]), -below(-e.box.Max[1])} {
			data = big.AppendUint32(data, math.Float32bits(side))
		}
	}
	return data[:size], box
}

// below returns the greatest 32-bit float that is not above v.
func below(v float64) float32 {
	if near := float32(v); float64(near) <= v {
		return near
	}
	return math.Nextafter32(float32(v), float32(math.Inf(-1)))
}

// insertPairs adds n rows of two integers, many to a statement.
func (db *database) insertPairs(table string, n int, pair func(i int) (int64, int64)) {
	const perStatement = 4096
	for from := 0; from < n; from += perStatement {
		object := []byte{'{'}
		for i := from; i < min(from+perStatement, n); i++ {
			a, b := pair(i)
			object = strconv.AppendInt(append(object, '"'), a, 10)
			object = append(strconv.AppendInt(append(object, '"', ':'), b, 10), ',')
		}
		object[len(object)-1] = '}'
		db.exec(`INSERT INTO `+quote(table)+` SELECT CAST(key AS INTEGER), value FROM json_each(?)`, string(object))
	}
}
