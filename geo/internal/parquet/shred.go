package parquet

import (
	"math"
	"slices"

	"github.com/go-json-experiment/json/jsontext"
	pq "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// A shredder takes values apart into their leaves, the reverse of an assembler. Its methods
// report whether the node can hold the value. rep is the level of the first value that they add.
type shredder struct {
	// leaves is nil in a shredder that only tries values.
	leaves [][]pq.Value
	data   []byte
}

// fits reports whether a column can hold v.
func (s *shredder) fits(n *node, v geo.Value) bool {
	s.data = s.data[:0]
	return s.member(n, v, 0)
}

func (s *shredder) member(n *node, v geo.Value, rep uint8) bool {
	switch {
	case n.is(format.Repeated):
		return s.list(n, nil, v, rep)
	case v.IsNull():
		s.absent(n, rep)
		return n.is(format.Optional)
	}
	return s.value(n, v, rep)
}

func (s *shredder) absent(n *node, rep uint8) {
	for i := n.first; i < n.end && s.leaves != nil; i++ {
		s.leaves[i] = append(s.leaves[i], pq.NullValue().Level(int(rep), int(n.def)-1, i))
	}
}

func (s *shredder) value(n *node, v geo.Value, rep uint8) bool {
	switch {
	case v.IsNull():
		return false
	case n.form == list:
		return s.list(n.children[0], n.item, v, rep)
	case n.form != leaf && v[0] != '{':
		return false
	case n.form == mapping:
		return s.mapping(n.children[0], v, rep)
	case n.form == record:
		return s.record(n, v, rep)
	}
	start := len(s.data)
	data, ok := n.scalar.store(s.data, v)
	if ok {
		s.data = data
		s.add(n, data[start:], rep)
	}
	return ok
}

// add takes the bytes of a value, which must stay as they are until the leaves are written.
func (s *shredder) add(n *node, value []byte, rep uint8) {
	if s.leaves == nil {
		return
	}
	var v pq.Value
	switch n.Type.V {
	case format.Boolean:
		v = pq.BooleanValue(value[0] != 0)
	case format.Int32:
		v = pq.Int32Value(int32(integer(value)))
	case format.Int64:
		v = pq.Int64Value(integer(value))
	case format.Int96:
		v = pq.Int96Value(deprecated.Int96{little.Uint32(value), little.Uint32(value[4:]), little.Uint32(value[8:])})
	case format.Float:
		v = pq.FloatValue(math.Float32frombits(little.Uint32(value)))
	case format.Double:
		v = pq.DoubleValue(float(value))
	case format.FixedLenByteArray:
		v = pq.FixedLenByteArrayValue(value)
	default:
		v = pq.ByteArrayValue(value)
	}
	s.leaves[n.first] = append(s.leaves[n.first], v.Level(int(rep), int(n.def), n.first))
}

func (s *shredder) list(r, item *node, v geo.Value, rep uint8) bool {
	items := codec.Items(v)
	if len(items) == 0 {
		s.absent(r, rep)
		return v != "" && v[0] == '['
	}
	for _, v := range items {
		if item != nil && !s.member(item, v, rep) || item == nil && !s.value(r, v, rep) {
			return false
		}
		rep = r.rep
	}
	return true
}

func (s *shredder) mapping(r *node, object geo.Value, rep uint8) bool {
	empty := true
	for name, v := range object.All() {
		// A key that is no string was spelled inside one.
		key := r.children[0]
		if !s.value(key, geo.String(name), rep) && (!jsontext.Value(name).IsValid() || !s.value(key, geo.Value(name), rep)) || !s.member(r.children[1], v, rep) {
			return false
		}
		rep, empty = r.rep, false
	}
	if empty {
		s.absent(r, rep)
	}
	return true
}

func (s *shredder) record(n *node, object geo.Value, rep uint8) bool {
	values := make([]geo.Value, len(n.children))
	for name, v := range object.All() {
		i := slices.IndexFunc(n.children, func(child *node) bool { return child.Name == name })
		if i < 0 || values[i] != "" {
			return false
		}
		values[i] = v
	}
	for i, child := range n.children {
		if !s.member(child, values[i], rep) {
			return false
		}
	}
	return true
}
