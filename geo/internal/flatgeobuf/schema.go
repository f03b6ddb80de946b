// Package flatgeobuf reads and writes FlatGeobuf 3: a magic number, a header, an
// optional index and the features, each a FlatBuffer after its length.
package flatgeobuf

import (
	"bytes"
	"encoding/binary"

	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/unlap/unlap/geo/internal/codec"
)

// Format is a FlatGeobuf file.
var Format = &codec.Format{
	Name:       "flatgeobuf",
	Extensions: []string{".fgb"},
	Medium:     codec.Binary,
	Sniff:      sniff,
	Read:       read,
	Write:      write,
}

// magic ends in a patch version, which readers ignore.
const magic = "fgb\x03fgb\x00"

func sniff(head []byte) bool { return bytes.HasPrefix(head, []byte(magic[:7])) }

var little = binary.LittleEndian

// The slots of the tables in the format's header.fbs and feature.fbs.
const (
	headerName, headerEnvelope, headerType, headerHasZ, headerHasM, headerHasT, headerHasTM = 0, 1, 2, 3, 4, 5, 6
	headerColumns, headerCount, headerNodeSize, headerCRS, headerSlots                      = 7, 8, 9, 10, 11

	columnName, columnType, columnSlots = 0, 1, 2

	crsOrganization, crsCode, crsWKT, crsSlots = 0, 1, 4, 5

	featureGeometry, featureProperties, featureColumns, featureSlots = 0, 1, 2, 3

	geometryEnds, geometryXY, geometryZ, geometryM, geometryType, geometryParts, geometrySlots = 0, 1, 2, 3, 6, 7, 8

	defaultNodeSize = 16
)

// The types of column.
const (
	typeByte = iota
	typeUByte
	typeBool
	typeShort
	typeUShort
	typeInt
	typeUInt
	typeLong
	typeULong
	typeFloat
	typeDouble
	typeString
	typeJSON
	typeDateTime
	typeBinary
)

// columnTypes gives each type's size, or 0 if a length comes first, and the
// GeoPackage type that holds it.
var columnTypes = [...]struct {
	size int
	name string
}{
	typeByte: {1, "TINYINT"}, typeUByte: {1, "SMALLINT"}, typeBool: {1, "BOOLEAN"}, typeShort: {2, "SMALLINT"}, typeUShort: {2, "MEDIUMINT"},
	typeInt: {4, "MEDIUMINT"}, typeUInt: {4, "INTEGER"}, typeLong: {8, "INTEGER"}, typeULong: {8, "INTEGER"}, typeFloat: {4, "FLOAT"},
	typeDouble: {8, "REAL"}, typeString: {0, "TEXT"}, typeJSON: {0, "JSON"}, typeDateTime: {0, "DATETIME"}, typeBinary: {0, "BLOB"},
}

// A node is a table in a FlatBuffer. Its methods panic on an offset that points
// outside the buffer; see guarded.
type node struct{ flatbuffers.Table }

func root(data []byte) node {
	return node{flatbuffers.Table{Bytes: data, Pos: flatbuffers.GetUOffsetT(data)}}
}

func entry(slot int) flatbuffers.VOffsetT { return flatbuffers.VOffsetT(4 + 2*slot) }

func (n *node) offset(slot int) flatbuffers.UOffsetT {
	return flatbuffers.UOffsetT(n.Offset(entry(slot)))
}

func (n *node) at(position flatbuffers.UOffsetT) node {
	return node{flatbuffers.Table{Bytes: n.Bytes, Pos: n.Indirect(position)}}
}

func (n *node) child(slot int) (node, bool) {
	if offset := n.offset(slot); offset != 0 {
		return n.at(n.Pos + offset), true
	}
	return node{}, false
}

// vector returns the bytes of a string, or of a vector whose elements have a size.
func (n *node) vector(slot, size int) []byte {
	offset := n.offset(slot)
	if offset == 0 {
		return nil
	}
	return n.Bytes[n.Vector(offset):len(n.Bytes):len(n.Bytes)][:int64(n.VectorLen(offset))*int64(size)]
}

func (n *node) children(slot int) []node {
	children := make([]node, len(n.vector(slot, 4))/4)
	for i := range children {
		children[i] = n.at(n.Vector(n.offset(slot)) + flatbuffers.UOffsetT(4*i))
	}
	return children
}
