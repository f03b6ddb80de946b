package parquet

import (
	"errors"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

// A node is a column, or a part of a nested one.
type node struct {
	format.SchemaElement
	children []*node

	// The rest is set by place.
	form form
	// def and rep are the definition level at which the node is present, and the
	// repetition level at which it repeats, as in the Dremel paper.
	def, rep uint8
	// first and end bound the numbers of its leaves.
	first, end int
	// item is the element of a list, or nil if that is the repeated child itself.
	item   *node
	scalar *scalar
}

type form uint8

const (
	leaf form = iota
	record
	list
	mapping
)

// maxDepth keeps the levels within a byte.
const maxDepth = 200

var errSchema = errors.New("its schema is damaged")

// parseSchema builds the tree that starts a list in depth-first order, and returns the rest.
func parseSchema(elements []format.SchemaElement, depth int) (n *node, rest []format.SchemaElement, err error) {
	if len(elements) == 0 || depth > maxDepth {
		return nil, nil, errSchema
	}
	n, rest = &node{SchemaElement: elements[0]}, elements[1:]
	if !n.is(format.Required) && !n.is(format.Optional) && !n.is(format.Repeated) {
		return nil, nil, errSchema
	}
	if n.NumChildren.V <= 0 {
		if !n.Type.Valid || n.Type.V != format.ByteArray && n.width() <= 0 {
			return nil, nil, errSchema
		}
		return n, rest, nil
	}
	for range n.NumChildren.V {
		var child *node
		if child, rest, err = parseSchema(rest, depth+1); err != nil {
			return nil, nil, err
		}
		n.children = append(n.children, child)
	}
	return n, rest, nil
}

// elements is the reverse of parseSchema.
func (n *node) elements(all []format.SchemaElement) []format.SchemaElement {
	all = append(all, n.SchemaElement)
	for _, child := range n.children {
		all = child.elements(all)
	}
	return all
}

// place works out the form and levels of n below those of its parent, and adds its leaves.
func (n *node) place(def, rep uint8, leaves []*node) []*node {
	if n.def, n.rep, n.first = def, rep, len(leaves); !n.is(format.Required) {
		n.def++
	}
	if n.is(format.Repeated) {
		n.rep++
	}
	for _, child := range n.children {
		leaves = child.place(n.def, n.rep, leaves)
	}
	if n.form = n.findForm(); n.form == leaf {
		n.scalar, leaves = scalarOf(n), append(leaves, n)
	}
	if n.form == list {
		// Old writers left out the middle level, and these names tell so.
		if r := n.children[0]; len(r.children) == 1 && r.Name != "array" && r.Name != n.Name+"_tuple" {
			n.item = r.children[0]
		}
	}
	n.end = len(leaves)
	return leaves
}

func (n *node) findForm() form {
	if len(n.children) == 0 {
		return leaf
	}
	if r := n.children[0]; len(n.children) == 1 && r.is(format.Repeated) {
		switch n.logical().(type) {
		case *format.ListType:
			return list
		case *format.MapType:
			if len(r.children) == 2 && r.children[0].form == leaf && r.children[0].is(format.Required) {
				return mapping
			}
			return list
		}
	}
	return record
}

func (n *node) is(repetition format.FieldRepetitionType) bool {
	return n.RepetitionType.V == repetition
}

// child returns the child that has a name, or nil.
func (n *node) child(name string) *node {
	for _, child := range n.children {
		if child.Name == name {
			return child
		}
	}
	return nil
}

// width returns the bytes in a value of a leaf, or 0 if that varies.
func (n *node) width() int {
	switch n.Type.V {
	case format.Boolean:
		return 1
	case format.Int32, format.Float:
		return 4
	case format.Int64, format.Double:
		return 8
	case format.Int96:
		return 12
	case format.FixedLenByteArray:
		return int(n.TypeLength.V)
	}
	return 0
}

var (
	millis = format.TimeUnit{Value: &format.MilliSeconds{}}
	micros = format.TimeUnit{Value: &format.MicroSeconds{}}
)

// converted holds the logical types that the annotations of old writers stand for.
var converted = map[deprecated.ConvertedType]format.LogicalTypeValue{
	deprecated.UTF8: &format.StringType{}, deprecated.Enum: &format.EnumType{}, deprecated.Json: &format.JsonType{},
	deprecated.Map: &format.MapType{}, deprecated.MapKeyValue: &format.MapType{}, deprecated.List: &format.ListType{},
	deprecated.Date:            &format.DateType{},
	deprecated.TimeMillis:      &format.TimeType{IsAdjustedToUTC: true, Unit: millis},
	deprecated.TimeMicros:      &format.TimeType{IsAdjustedToUTC: true, Unit: micros},
	deprecated.TimestampMillis: &format.TimestampType{IsAdjustedToUTC: true, Unit: millis},
	deprecated.TimestampMicros: &format.TimestampType{IsAdjustedToUTC: true, Unit: micros},
	deprecated.Int8:            signed(8), deprecated.Int16: signed(16), deprecated.Int32: signed(32), deprecated.Int64: signed(64),
	deprecated.Uint8: unsigned(8), deprecated.Uint16: unsigned(16), deprecated.Uint32: unsigned(32), deprecated.Uint64: unsigned(64),
}

func signed(bits int8) *format.IntType   { return &format.IntType{BitWidth: bits, IsSigned: true} }
func unsigned(bits int8) *format.IntType { return &format.IntType{BitWidth: bits} }

// logical returns what the bytes of n mean, or nil.
func (n *node) logical() format.LogicalTypeValue {
	switch {
	case n.LogicalType.Value != nil || !n.ConvertedType.Valid:
		return n.LogicalType.Value
	case n.ConvertedType.V == deprecated.Decimal:
		return &format.DecimalType{Scale: n.Scale.V, Precision: n.Precision.V}
	}
	return converted[n.ConvertedType.V]
}

// newLeaf returns a column that may be null. It has the old annotation too, for old readers.
func newLeaf(name string, physical format.Type, logical format.LogicalTypeValue) *node {
	n := newGroup(name, logical)
	n.Type.Set(physical)
	return n
}

func newGroup(name string, logical format.LogicalTypeValue, children ...*node) *node {
	n := &node{children: children}
	n.Name, n.LogicalType.Value = name, logical
	n.RepetitionType.Set(format.Optional)
	for old, same := range converted {
		if logical != nil && old != deprecated.MapKeyValue && same.String() == logical.String() {
			n.ConvertedType.Set(old)
		}
	}
	return n
}

func newList(name string, element *node) *node {
	repeated := newGroup("list", nil, element)
	repeated.RepetitionType.Set(format.Repeated)
	return newGroup(name, &format.ListType{}, repeated)
}
