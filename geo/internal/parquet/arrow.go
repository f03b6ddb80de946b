package parquet

import (
	"encoding/base64"
	"slices"

	flatbuffers "github.com/google/flatbuffers/go"
	"github.com/parquet-go/parquet-go/format"
)

// arrowKey names the metadata in which Arrow keeps what Parquet's types cannot say:
// time zones, durations and categories among them. It must list a file's very
// columns, so it is taken apart and put together again. The numbers of slots are
// those of Schema.fbs and Message.fbs in the Arrow format.
const arrowKey = "ARROW:schema"

// An arrowField describes a column to Arrow.
type arrowField struct {
	Name     string
	Nullable bool
	Type     arrowType
	// Index is the type of a categorical column's codes.
	Index    *arrowType
	Ordered  bool
	Children []arrowField
	Metadata []format.KeyValue
}

// An arrowType is a member of Arrow's union of types.
type arrowType struct {
	Kind byte
	// Slots holds its numbers, nil where one has its default.
	Slots []*int
	Zone  string
}

const (
	arrowInt         = 2
	arrowFloat       = 3
	arrowBinary      = 4
	arrowText        = 5
	arrowBool        = 6
	arrowDecimal     = 7
	arrowDate        = 8
	arrowTime        = 9
	arrowTimestamp   = 10
	arrowInterval    = 11
	arrowList        = 12
	arrowStruct      = 13
	arrowFixedBinary = 15
	arrowFixedList   = 16
	arrowMap         = 17
	arrowDuration    = 18
)

// slotSizes holds the bytes in each number of the types that have any.
var slotSizes = map[byte][]int{
	arrowInt: {4, 1}, arrowFloat: {2}, arrowDecimal: {4, 4, 4}, arrowDate: {2}, arrowTime: {2, 4}, arrowTimestamp: {2},
	arrowInterval: {2}, arrowFixedBinary: {4}, arrowFixedList: {4}, arrowMap: {1}, arrowDuration: {2},
}

func slots(numbers ...int) (all []*int) {
	for _, n := range numbers {
		all = append(all, &n)
	}
	return all
}

// arrowOf returns the field that Arrow would make of n unaided.
func arrowOf(n *node) arrowField {
	if !n.is(format.Repeated) {
		return arrowOfOne(n)
	}
	return arrowField{Name: n.Name, Type: arrowType{Kind: arrowList}, Children: []arrowField{arrowOfOne(n)}}
}

func arrowOfOne(n *node) arrowField {
	f := arrowField{Name: n.Name, Nullable: n.is(format.Optional)}
	switch {
	case n.form == leaf:
		f.Type = n.scalar.arrow
	case n.form == record:
		f.Type.Kind = arrowStruct
		for _, child := range n.children {
			f.Children = append(f.Children, arrowOf(child))
		}
	case n.form == mapping:
		f.Type.Kind, f.Children = arrowMap, []arrowField{arrowOfOne(n.children[0])}
	case n.item == nil:
		f.Type.Kind, f.Children = arrowList, []arrowField{arrowOfOne(n.children[0])}
	default:
		f.Type.Kind, f.Children = arrowList, []arrowField{arrowOf(n.item)}
	}
	return f
}

// loosen makes ordinary lists of those with a fixed size, which Arrow cannot read where one is null.
func (f *arrowField) loosen() {
	switch f.Type.Kind {
	case arrowFixedList:
		f.Type, f.Metadata = arrowType{Kind: arrowList}, nil
	case arrowStruct:
		for i := range f.Children {
			f.Children[i].loosen()
		}
	}
}

// An arrowTable is a table of FlatBuffers. budget is how many more bytes may be read, since
// the tables of a damaged file can hold each other.
type arrowTable struct {
	flatbuffers.Table
	budget *int
}

func slot(i int) flatbuffers.VOffsetT { return flatbuffers.VOffsetT(4 + 2*i) }

func (t arrowTable) spend(n int) {
	if *t.budget -= n; *t.budget < 0 {
		panic("the Arrow schema is larger than its text")
	}
}

func (t arrowTable) at(offset flatbuffers.UOffsetT) arrowTable {
	t.spend(4)
	t.Pos = t.Indirect(offset)
	return t
}

func (t arrowTable) find(i int) (offset flatbuffers.UOffsetT, ok bool) {
	o := flatbuffers.UOffsetT(t.Offset(slot(i)))
	return t.Pos + o, o != 0
}

func (t arrowTable) text(i int) string {
	offset, ok := t.find(i)
	if !ok {
		return ""
	}
	t.spend(len(t.ByteVector(offset)))
	return string(t.ByteVector(offset))
}

func (t arrowTable) tables(i int) (all []arrowTable) {
	if offset, ok := t.find(i); ok {
		for k := range flatbuffers.UOffsetT(t.VectorLen(offset - t.Pos)) {
			all = append(all, t.at(t.Vector(offset-t.Pos)+4*k))
		}
	}
	return all
}

// parseArrow returns the fields of a schema, or nil if it is damaged. The values do not depend on it.
func parseArrow(text string) (fields []arrowField) {
	defer func() {
		if recover() != nil { // FlatBuffers checks no bounds of its own
			fields = nil
		}
	}()
	data, _ := base64.StdEncoding.DecodeString(text) // what is left of it fails below
	if little.Uint32(data) == continuation {
		data = data[4:]
	}
	message := arrowTable{flatbuffers.Table{Bytes: data[4:]}, new(4 * len(data))}.at(0)
	schema, _ := message.find(2)
	for _, t := range message.at(schema).tables(1) {
		fields = append(fields, t.field(0))
	}
	return fields
}

// continuation starts a message of Arrow, before its length.
const continuation = 0xffffffff

func (t arrowTable) field(depth int) arrowField {
	if depth > maxDepth {
		panic("the Arrow schema is nested too deep")
	}
	f := arrowField{Name: t.text(0), Nullable: t.GetBoolSlot(slot(1), false), Type: t.typeAt(3, t.GetByteSlot(slot(2), 0))}
	if offset, ok := t.find(4); ok {
		dictionary := t.at(offset)
		f.Index, f.Ordered = new(dictionary.typeAt(1, arrowInt)), dictionary.GetBoolSlot(slot(2), false)
	}
	for _, child := range t.tables(5) {
		f.Children = append(f.Children, child.field(depth+1))
	}
	for _, pair := range t.tables(6) {
		f.Metadata = append(f.Metadata, format.KeyValue{Key: pair.text(0), Value: pair.text(1)})
	}
	return f
}

func (t arrowTable) typeAt(i int, kind byte) arrowType {
	offset, _ := t.find(i)
	t = t.at(offset)
	a := arrowType{Kind: kind, Slots: make([]*int, len(slotSizes[kind]))}
	for k, size := range slotSizes[kind] {
		if offset, ok := t.find(k); ok {
			var number [4]byte
			copy(number[:size], t.Bytes[offset:])
			a.Slots[k] = new(int(integer(number[:])))
		}
	}
	if kind == arrowTimestamp {
		a.Zone = t.text(1)
	}
	return a
}

type arrowBuilder struct {
	*flatbuffers.Builder
	dictionaries int64
}

// spellArrow is the reverse of parseArrow. Arrow takes a file's metadata from here too.
func spellArrow(fields []arrowField, metadata []format.KeyValue) string {
	const version5, schemaMessage = 4, 1
	b := &arrowBuilder{Builder: flatbuffers.NewBuilder(1 << 10)}
	schema := b.table(0, vector(b, fields, b.field), vector(b, metadata, b.pair))
	b.start(0, 0, schema)
	b.PrependInt16Slot(0, version5, 0)
	b.PrependByteSlot(1, schemaMessage, 0)
	b.Finish(b.EndObject())
	message := append(b.FinishedBytes(), make([]byte, -len(b.FinishedBytes())&7)...)
	return base64.StdEncoding.EncodeToString(append(little.AppendUint32(little.AppendUint32(nil, continuation), uint32(len(message))), message...))
}

// start begins a table whose slots hold these offsets, or nothing yet for 0.
func (b *arrowBuilder) start(offsets ...flatbuffers.UOffsetT) {
	b.StartObject(len(offsets))
	for i, offset := range offsets {
		b.PrependUOffsetTSlot(i, offset, 0)
	}
}

func (b *arrowBuilder) table(offsets ...flatbuffers.UOffsetT) flatbuffers.UOffsetT {
	b.start(offsets...)
	return b.EndObject()
}

func vector[T any](b *arrowBuilder, items []T, build func(T) flatbuffers.UOffsetT) flatbuffers.UOffsetT {
	var offsets []flatbuffers.UOffsetT
	for _, item := range items {
		offsets = append(offsets, build(item))
	}
	b.StartVector(4, len(offsets), 4)
	for _, offset := range slices.Backward(offsets) {
		b.PrependUOffsetT(offset)
	}
	return b.EndVector(len(offsets))
}

func (b *arrowBuilder) pair(p format.KeyValue) flatbuffers.UOffsetT {
	return b.table(b.CreateString(p.Key), b.CreateString(p.Value))
}

func (b *arrowBuilder) field(f arrowField) flatbuffers.UOffsetT {
	var dictionary flatbuffers.UOffsetT
	if f.Index != nil {
		b.start(0, b.typeOf(*f.Index), 0)
		b.PrependInt64Slot(0, b.dictionaries, 0)
		b.PrependBoolSlot(2, f.Ordered, false)
		dictionary = b.EndObject()
		b.dictionaries++
	}
	b.start(b.CreateString(f.Name), 0, 0, b.typeOf(f.Type), dictionary, vector(b, f.Children, b.field), vector(b, f.Metadata, b.pair))
	b.PrependBoolSlot(1, f.Nullable, false)
	b.PrependByteSlot(2, f.Type.Kind, 0)
	return b.EndObject()
}

func (b *arrowBuilder) typeOf(a arrowType) flatbuffers.UOffsetT {
	var zone flatbuffers.UOffsetT
	if a.Zone != "" {
		zone = b.CreateString(a.Zone)
	}
	b.start(0, zone, 0)
	for k, size := range slotSizes[a.Kind] {
		if k >= len(a.Slots) || a.Slots[k] == nil {
			continue
		}
		switch n := *a.Slots[k]; size {
		case 1:
			b.PrependByte(byte(n))
		case 2:
			b.PrependInt16(int16(n))
		default:
			b.PrependInt32(int32(n))
		}
		b.Slot(k)
	}
	return b.EndObject()
}
