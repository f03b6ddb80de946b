package parquet

import (
	"reflect"

	pq "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding"
	"github.com/parquet-go/parquet-go/format"
)

// physicalType returns parquet-go's type for the bytes of a leaf.
func physicalType(n *node) pq.Type {
	if n.Type.V == format.FixedLenByteArray {
		return pq.FixedLenByteArrayType(n.width())
	}
	return [...]pq.Type{pq.BooleanType, pq.Int32Type, pq.Int64Type, pq.Int96Type, pq.FloatType, pq.DoubleType, pq.ByteArrayType}[n.Type.V]
}

// A libraryNode shows a node to parquet-go, whose own groups sort their columns by name,
// and whose own types cannot spell every annotation.
type libraryNode struct {
	pq.Node
	of     *node
	typ    pq.Type
	fields []pq.Field
}

// forLibrary presents n. Text is written with a dictionary, which starts with the categories.
func forLibrary(n *node, categories [][]byte) *libraryNode {
	l := &libraryNode{Node: pq.Group{}, of: n}
	for _, child := range n.children {
		l.fields = append(l.fields, forLibrary(child, nil))
	}
	if len(n.children) == 0 {
		t := physicalType(n)
		if i, ok := n.logical().(*format.IntType); ok && !i.IsSigned && (n.Type.V == format.Int32 || n.Type.V == format.Int64) {
			t = pq.Uint(8 * n.width()).Type() // for the order of its statistics
		}
		if l.Node = pq.Leaf(t); n.scalar == text || len(categories) > 0 {
			l.Node = pq.Encoded(l.Node, &pq.RLEDictionary)
		}
	}
	l.typ = libraryType{l.Node.Type(), n, categories}
	return l
}

func (l *libraryNode) Name() string       { return l.of.Name }
func (l *libraryNode) ID() int            { return int(l.of.FieldID) }
func (l *libraryNode) Type() pq.Type      { return l.typ }
func (l *libraryNode) Fields() []pq.Field { return l.fields }
func (l *libraryNode) Optional() bool     { return l.of.is(format.Optional) }
func (l *libraryNode) Repeated() bool     { return l.of.is(format.Repeated) }
func (l *libraryNode) Required() bool     { return l.of.is(format.Required) }

// Value is for writing Go structs, and is never called.
func (l *libraryNode) Value(reflect.Value) reflect.Value { return reflect.Value{} }

type libraryType struct {
	pq.Type
	of         *node
	categories [][]byte
}

func (t libraryType) LogicalType() *format.LogicalType {
	if t.of.logical() == nil {
		return nil
	}
	return &format.LogicalType{Value: t.of.logical()}
}

func (t libraryType) ConvertedType() *deprecated.ConvertedType {
	if !t.of.ConvertedType.Valid {
		return nil
	}
	return &t.of.ConvertedType.V
}

func (t libraryType) NewDictionary(column, n int, data encoding.Values) pq.Dictionary {
	d := categorical{Dictionary: t.Type.NewDictionary(column, n, data)}
	for _, category := range t.categories {
		d.categories = append(d.categories, pq.ByteArrayValue(category))
	}
	d.seed()
	return d
}

// A categorical dictionary starts each row group with the categories, since Arrow takes them from it.
type categorical struct {
	pq.Dictionary
	categories []pq.Value
}

func (d categorical) seed() {
	if len(d.categories) > 0 {
		d.Insert(make([]int32, len(d.categories)), d.categories)
	}
}

func (d categorical) Reset() {
	d.Dictionary.Reset()
	d.seed()
}

// skipBounds turns off the statistics that would be in the wrong order, or as long as a geometry.
func skipBounds(n *node, path []string) (options []pq.WriterOption) {
	path = append(path[:len(path):len(path)], n.Name)
	for _, child := range n.children {
		options = append(options, skipBounds(child, path)...)
	}
	if n.form == leaf && n.scalar != text && (n.Type.V == format.Int96 || n.Type.V >= format.ByteArray) {
		options = append(options, pq.SkipPageBounds(path...))
	}
	return options
}
