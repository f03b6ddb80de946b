package parquet

import (
	"slices"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go/format"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/geo/internal/codec"
)

// A column learns which type holds all the values of a property.
type column struct {
	record columnRecord
	// declared are the types that the source may have meant, less those that a value has ruled out.
	declared []*node
	// exact says that the source was Parquet.
	exact bool
	// nested says that it was declared as JSON.
	nested bool
	shape  shape
	values int
}

func newColumn(field geo.Field) *column {
	c := &column{record: unpackRecord[columnRecord](field.Parquet), declared: declaredAs(field.Type), nested: field.Type == "JSON"}
	if n := c.record.node(); n != nil {
		c.declared, c.exact = []*node{n}, true
	}
	for _, n := range c.declared {
		n.place(0, 0, nil)
	}
	return c
}

// declaredAs returns the types that a type of GeoPackage may stand for.
func declaredAs(name string) []*node {
	one := func(physical format.Type, logical format.LogicalTypeValue) []*node {
		return []*node{newLeaf("", physical, logical)}
	}
	switch strings.ToUpper(name) {
	case "BOOLEAN":
		return one(format.Boolean, nil)
	case "TINYINT":
		return one(format.Int32, signed(8))
	case "SMALLINT":
		return one(format.Int32, signed(16))
	case "MEDIUMINT":
		return one(format.Int32, nil)
	case "INT", "INTEGER":
		return one(format.Int64, nil)
	case "FLOAT":
		return one(format.Float, nil)
	case "DOUBLE", "REAL":
		return one(format.Double, nil)
	case "BLOB":
		return one(format.ByteArray, nil)
	case "DATE":
		return one(format.Int32, &format.DateType{})
	case "DATETIME":
		return slices.Concat(one(format.Int64, &format.TimestampType{IsAdjustedToUTC: true, Unit: micros}),
			one(format.Int64, &format.TimestampType{Unit: micros}), declaredAs("DATE"))
	}
	return nil
}

// see takes a value that is not null.
func (c *column) see(v geo.Value, s *shredder) {
	c.values++
	c.declared = slices.DeleteFunc(c.declared, func(n *node) bool { return !s.fits(n, v) })
	c.shape.see(v, 0)
}

// settle returns the column's type. asText says that its values must be made text first.
func (c *column) settle(name string, rows int, notes *codec.Notes) (n *node, asText bool) {
	if len(c.declared) > 0 && (c.values == rows || !c.declared[0].is(format.Repeated)) {
		if n = c.declared[0]; c.values < rows {
			n.RepetitionType.Set(format.Optional) // a merged line has null where its sources disagree
		}
		if n.Name = name; c.record.Arrow != nil {
			c.record.Arrow.Name, c.record.Arrow.Nullable = name, n.is(format.Optional)
			if c.values < rows {
				c.record.Arrow.loosen()
			}
		}
		return n, false
	}
	if c.exact {
		notes.Name("the values in %s no longer fit their Parquet type, and get another", name)
		c.record, c.exact = columnRecord{}, false
	}
	// An empty result then has the type of sources that a full one has.
	if c.nested && c.values == 0 {
		return newList(name, newLeaf("element", format.Int64, nil)), false
	}
	n = c.shape.node(name, name, notes)
	if sorts := c.shape.sorts; n.form == leaf && isJSON(n) && sorts&^(arrays|objects|irregular) != 0 {
		if sorts&^numbers == 0 {
			notes.Name("numbers in %s are too long for a numeric column, and are written as text", name)
		} else {
			notes.Name("the values in %s are of mixed types, and are written as text", name)
		}
		return newLeaf(name, format.ByteArray, &format.StringType{}), true
	}
	return n, false
}

func isJSON(n *node) bool {
	_, ok := n.logical().(*format.JsonType)
	return ok
}

// A shape sums up JSON values.
type shape struct {
	sorts   sorts
	item    *shape
	names   []string
	members []*shape
}

type sorts uint16

const (
	texts sorts = 1 << iota
	bools
	arrays
	objects
	reals
	long      // a real with more digits than a double
	naturals  // integers that a double holds, from 0
	negatives // the same, below 0
	large     // other integers of 63 bits
	small     // the same, below 0
	top       // integers of 64 bits
	huge      // numbers that no 64 bits hold
	irregular // objects that make no struct

	numbers = reals | long | naturals | negatives | large | small | top | huge
)

// Objects with more names than maxMembers, such as OpenStreetMap's tags, are no records. Readers
// refuse a schema that is much deeper than maxInferredDepth.
const maxMembers, maxInferredDepth = 100, 16

func (s *shape) see(v geo.Value, depth int) {
	switch {
	case v.IsNull():
	case v[0] == '"':
		s.sorts |= texts
	case v[0] == 't' || v[0] == 'f':
		s.sorts |= bools
	case v[0] != '[' && v[0] != '{':
		s.sorts |= sortOfNumber(string(v))
	case depth == maxInferredDepth:
		s.sorts |= objects | irregular
	case v[0] == '{':
		s.seeObject(v, depth)
	default:
		if s.sorts |= arrays; s.item == nil {
			s.item = new(shape)
		}
		for _, item := range codec.Items(v) {
			s.item.see(item, depth+1)
		}
	}
}

func (s *shape) seeObject(object geo.Value, depth int) {
	s.sorts |= objects
	var met [maxMembers]bool
	for name, v := range object.All() {
		i := slices.Index(s.names, name)
		if i < 0 && len(s.names) < maxMembers {
			i, s.names, s.members = len(s.names), append(s.names, strings.Clone(name)), append(s.members, new(shape))
		}
		if i < 0 || met[i] {
			s.sorts |= irregular
			return
		}
		met[i] = true
		s.members[i].see(v, depth+1)
	}
}

func sortOfNumber(text string) sorts {
	if strings.ContainsAny(text, ".eE") {
		x, err := strconv.ParseFloat(text, 64)
		digits, _, _ := strings.Cut(strings.ToLower(text), "e")
		switch digits = strings.Trim(digits, "-0."); {
		case err != nil || x == 0 && digits != "":
			return huge
		case len(digits)-strings.Count(digits, ".") > 17:
			return reals | long
		}
		return reals
	}
	switch n, err := strconv.ParseInt(text, 10, 64); {
	case err != nil:
		if _, err := strconv.ParseUint(text, 10, 64); err != nil {
			return huge
		}
		return top
	case n >= 1<<53:
		return large
	case n <= -1<<53:
		return small
	case text[0] == '-':
		return negatives
	}
	return naturals
}

// node returns a type for the values. Where they have no one type, it is JSON text.
func (s *shape) node(name, column string, notes *codec.Notes) *node {
	only := func(allowed sorts) bool { return s.sorts&^allowed == 0 }
	switch {
	case only(texts):
		return newLeaf(name, format.ByteArray, &format.StringType{})
	case only(bools):
		return newLeaf(name, format.Boolean, nil)
	case only(naturals | negatives | large | small):
		return newLeaf(name, format.Int64, nil)
	case only(naturals | large | top):
		return newLeaf(name, format.Int64, unsigned(64))
	case only(reals | long | naturals | negatives):
		if s.sorts&long != 0 {
			notes.Name("numbers in %s are rounded to the 17 digits of a double", column)
		}
		if !only(reals | long) {
			notes.Name("integers in %s become real numbers, like the rest of their column", column)
		}
		return newLeaf(name, format.Double, nil)
	case only(arrays):
		return newList(name, s.item.node("element", column, notes))
	case only(objects) && len(s.names) > 0:
		group := newGroup(name, nil)
		for i, member := range s.members {
			group.children = append(group.children, member.node(s.names[i], column, notes))
		}
		return group
	}
	return newLeaf(name, format.ByteArray, &format.JsonType{})
}
