// Package parquet reads and writes GeoParquet. Values pass through unlap as JSON, and
// what JSON cannot say of them travels beside them, in the Parquet members of
// geo.Layer and geo.Field.
package parquet

import (
	"bytes"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/unlap/unlap/geo/internal/codec"
)

// Format is a GeoParquet file, or a folder of them.
var Format = &codec.Format{
	Name:       "parquet",
	Extensions: []string{".parquet", ".geoparquet"},
	Medium:     codec.File,
	Sniff: func(head []byte) bool {
		// A thrift structure follows, where a table with a column PAR1 would have text.
		return len(head) > 4 && (bytes.HasPrefix(head, []byte(magic)) && head[4] == 0x15 || bytes.HasPrefix(head, []byte(encryptedMagic)) && bytes.Contains(head, []byte{0}))
	},
	Holds: func(name string) bool {
		return (strings.HasSuffix(name, ".parquet") || strings.HasSuffix(name, ".geoparquet")) && !isHidden(name)
	},
	Read:   read,
	Stream: newWriter,
}

// isHidden recognises the files and folders that Spark and Hive keep beside the parts.
func isHidden(name string) bool { return strings.HasPrefix(name, "_") || strings.HasPrefix(name, ".") }

// A columnRecord is what geo.Field.Parquet holds.
type columnRecord struct {
	// Schema is the column's part of the file's, in thrift.
	Schema []byte
	Arrow  *arrowField
	// Categories are those of a categorical column in their order, unused ones too.
	Categories [][]byte
	// Geo is the metadata of a further column of geometry.
	Geo string
}

// A fileRecord is what geo.Layer.Parquet holds.
type fileRecord struct {
	Metadata []format.KeyValue
	// Geometry names its column, and Before the properties in front of that.
	Geometry string
	Before   []string
	// Native and Spherical say that it had Parquet's own type GEOMETRY or GEOGRAPHY.
	Native, Spherical bool
	Algorithm         format.EdgeInterpolationAlgorithm
	// Geo is its metadata.
	Geo string
	// Box names the column of bounds, and SingleBox says that they were short floats.
	Box       string
	SingleBox bool
}

func pack(record any) string {
	text, _ := json.Marshal(record, jsontext.AllowInvalidUTF8(true)) // records hold nothing that JSON cannot
	return string(text)
}

// unpackRecord leaves the record empty for a layer that was never in Parquet.
func unpackRecord[T any](text string) (record T) {
	if json.Unmarshal([]byte(text), &record) != nil {
		return *new(T)
	}
	return record
}

type elementList struct {
	Elements thrift.Slice[format.SchemaElement] `thrift:"1"`
}

func (r *columnRecord) setNode(n *node) {
	r.Schema, _ = thrift.Marshal(new(thrift.CompactProtocol), &elementList{n.elements(nil)}) // it was read this way
}

// node returns nil if there is none.
func (r *columnRecord) node() *node {
	var list elementList
	if _, err := decodeThrift(r.Schema, &list); err != nil {
		return nil
	}
	n, _, _ := parseSchema(list.Elements, 0)
	return n
}
